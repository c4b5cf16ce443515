#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/calendar.hpp"
#include "core/model/expression.hpp"
#include "core/model/medium.hpp"

namespace lapwood {

/// The symbols are the names that an expression may use besides pi and the functions.
using Symbols = std::map<std::string, Expression, std::less<>>;

/// Adds x, y, z and t. In 2D, y is another name for z.
Symbols with_coordinates(Symbols symbols, int dimension);

/// Returns whether a user may give a constant this name, which must be an identifier with no other meaning.
bool is_free_name(std::string_view name);

/// Returns all words in an expression's text that could be names.
std::vector<std::string> words_in(std::string_view text);

/// A number has one component, and a vector has one for each axis.
using Components = std::vector<Expression>;

/// A vocabulary is what a formula may say besides its numbers.
struct Vocabulary {
  /// A formula can have vectors only if this is the dimension of a domain.
  int dimension = 0;

  /// A gradient is taken by this multiple of the coordinates.
  double length = 1;
  std::map<std::string, Components, std::less<>> vectors{};

  /// These are fields of the case that this formula may not name.
  std::vector<std::string> withheld{};

  /// A case in SI units may have a calendar. Its dates then stand for times, but only in a text that takes
  /// them.
  bool is_si = false;
  std::optional<Calendar> calendar{};
  bool takes_dates = false;
};

/// Parses an expression. All expressions have this grammar, from the loosest binding to the tightest:
///   a ? b : c     ||     &&     < <= > >= == !=     + -     * /     unary + - !     ^ **     .x .y .z
/// Powers associate to the right. Vectors are written [a, b]. They add and scale, and have grad, dot and
/// norm. Throws InputError, quoting the text.
Components parse_components(std::string_view text, const Symbols& symbols, const Origin& origin,
                            const Vocabulary& vocabulary);

/// Throws InputError if what was parsed is a vector.
Expression as_number(const Components& parsed);

inline Expression parse_expression(std::string_view text, const Symbols& symbols, const Origin& origin = {},
                                   const Vocabulary& vocabulary = {}) {
  return as_number(parse_components(text, symbols, origin, vocabulary));
}

}  // namespace lapwood
