#include "core/io/values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/support/text.hpp"

namespace lapwood {
namespace {

const std::vector<Node>& components(const Node& node, int dimension) {
  if (!node.is_list() || std::ssize(node.children) != dimension)
    refuse(node, fmt::format("is not a list of {} components", dimension),
           fmt::format("write {}, and quote a component that holds a comma",
                       dimension == 2 ? "[x, z]" : "[x, y, z]"));
  return node.children;
}

}  // namespace

void refuse(const Node& node, const std::string& cause, const std::string& remedy) {
  throw InputError(node.origin, fmt::format("'{}' {}", to_flow_text(node), cause), remedy);
}

const Node& section(const Node& node) {
  if (node && !node.is_map()) refuse(node, "is not a map", "write {key: value}, or indent the keys below it");
  return node;
}

const Node& required(const Node& map, const std::string& key, const std::string& example) {
  if (!section(map)[key])
    throw InputError(map.origin, fmt::format("'{}' is missing", key),
                     fmt::format("add '{}: {}'", key, example));
  return map[key];
}

std::string read_string(const Node& node) {
  if (!node.is_scalar()) refuse(node, "is not a single value", "give one, in quotes if it holds ',' or ':'");
  return node.origin.text;
}

bool read_flag(const Node& node) {
  return read_choice(node, {"true", "false", "yes", "no", "on", "off"}) % 2 == 0;
}

int read_choice(const Node& node, const std::vector<std::string>& choices) {
  const auto found = std::find(choices.begin(), choices.end(), lower_case(read_string(node)));
  if (found == choices.end()) refuse(node, "is not a choice here", suggest(node.origin.text, choices));
  return static_cast<int>(found - choices.begin());
}

std::vector<Node> items_of(const Node& node) {
  if (node.is_null()) return {};
  return node.is_list() ? node.children : std::vector{node};
}

double ValueReader::number(const Node& node) const {
  const double value = parse_expression(read_string(node), constants_, node.origin).value();
  if (!std::isfinite(value)) refuse(node, "is not finite", "give a finite number");
  return value;
}

double ValueReader::positive(const Node& node) const {
  const double value = number(node);
  if (value <= 0) refuse(node, "is not positive", "give a number above zero");
  return value;
}

int ValueReader::integer(const Node& node, int least, int most) const {
  const double value = number(node);
  if (value != std::floor(value) || value < least || value > most)
    refuse(node, value != std::floor(value) ? "is not a whole number" : "is out of range",
           fmt::format("give a whole number from {} to {}", least, most));
  return static_cast<int>(value);
}

Point ValueReader::point(const Node& node, int dimension) const {
  Point point{};
  for (int axis = 0; axis < dimension; ++axis) point[axis] = number(components(node, dimension)[axis]);
  return point;
}

Expression ValueReader::formula(const Node& node, int dimension) const {
  Expression expression =
      parse_expression(read_string(node), with_coordinates(constants_, dimension), node.origin);
  if (expression.is_constant() && !std::isfinite(expression.value()))
    refuse(node, "is not finite", "give a finite value");
  return expression;
}

std::array<Expression, 3> ValueReader::formulas(const Node& node, int dimension) const {
  std::array<Expression, 3> vector;
  for (int axis = 0; axis < dimension; ++axis)
    vector[axis] = formula(components(node, dimension)[axis], dimension);
  return vector;
}

}  // namespace lapwood
