#pragma once

#include <limits>
#include <optional>

#include "core/io/document.hpp"
#include "core/model/parser.hpp"

namespace lapwood {

/// Throws InputError at the node, quoting it before the cause.
[[noreturn]] void refuse(const Node& node, const std::string& cause, const std::string& remedy);

/// A node that may be absent but is otherwise a map.
const Node& section(const Node& node);

/// An entry that a map must have.
const Node& required(const Node& map, const std::string& key, const std::string& example);

std::string read_string(const Node& node);
bool read_flag(const Node& node);

/// The position of the node's word among the choices, in any letter case.
int read_choice(const Node& node, const std::vector<std::string>& choices);

/// The items of a list, or a single value as a list of one.
std::vector<Node> items_of(const Node& node);

/// Reads numbers and formulas, all by the one grammar of expressions.
class ValueReader {
 public:
  explicit ValueReader(Symbols constants = {}) : constants_(std::move(constants)) {}

  void define(const std::string& name, double value) { constants_[name] = value; }

  double number(const Node& node) const;
  double positive(const Node& node) const;
  int integer(const Node& node, int least, int most = std::numeric_limits<int>::max()) const;
  Point point(const Node& node, int dimension) const;

  /// A function of position and time.
  Expression formula(const Node& node, int dimension) const;
  std::array<Expression, 3> formulas(const Node& node, int dimension) const;

 private:
  Symbols constants_;
};

}  // namespace lapwood
