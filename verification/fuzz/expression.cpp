// Any text is an expression that can be evaluated and differentiated, or an InputError.
#include "core/model/derivative.hpp"
#include "core/model/parser.hpp"
#include "verification/fuzz/target.hpp"

void lapwood::fuzz::try_input(const std::string& bytes) {
  const Expression expression = parse_expression(bytes, with_coordinates({{"a", 2.0}}, 3));
  derivative(derivative(expression, 0) + expression, 2)({0.3, -1, 2}, 0.5);
}
