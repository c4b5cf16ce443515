#pragma once

#include <limits>

#include "core/case/choices.hpp"
#include "core/case/conversions.hpp"
#include "core/model/parser.hpp"
#include "core/yaml/document.hpp"

namespace lapwood {

/// Throws InputError at the node, quoting it before the cause.
[[noreturn]] void refuse(const Node& node, const std::string& cause, const std::string& remedy);

/// Returns the node, which must be absent or a map.
const Node& section(const Node& node);

/// Returns an entry of a map, and throws InputError with the example if it is missing.
const Node& required(const Node& map, const std::string& key, const std::string& example);

/// Returns the one of several exclusive keys that a map has, or a null node. Throws InputError if it has two.
const Node& one_of(const Node& map, const std::vector<std::string>& keys);

/// Gives each node a fresh record of its usage, which read_string and ValueReader fill in.
void track_usage(Node& node);

/// Records that a tracked node has no effect on this run, even if it was read.
void set_aside(const Node& node, const std::string& cause, const std::string& remedy);

/// Returns whether any value in a tracked node was read, and not set aside.
bool is_used(const Node& node);

std::string read_string(const Node& node);

/// Returns the position of the node's word among the choices, in any letter case.
int read_choice(const Node& node, const std::vector<std::string>& choices);

/// Returns the items of a list, or a single value as a list of one.
std::vector<Node> items_of(const Node& node);

/// This class reads numbers and formulas, all by the one grammar of expressions. A wrong value goes to the
/// list of errors and is replaced by a harmless one, so that reading can go on and find the others.
class ValueReader {
 public:
  explicit ValueReader(ErrorList& errors) : errors_(&errors) {}

  /// Defines a name for numbers and formulas. The value must be uniform.
  void define(const std::string& name, const Expression& value) { constants_[name] = value; }
  bool knows(const std::string& name) const { return constants_.contains(name); }
  bool knows_field(const std::string& name) const {
    return fields_.contains(name) || vocabulary_.vectors.contains(name) || tables_of_fields_.contains(name);
  }

  /// Defines a name that only formulas may use.
  void define_field(const std::string& name, const Expression& field) { fields_[name] = field; }
  void define_vector(const std::string& name, const VectorExpression& vector) {
    vocabulary_.vectors[name] = {vector.begin(), vector.begin() + dimension()};
  }

  /// Defines a table that has fields among its axes, for the formulas that may name those fields. The
  /// coordinate of such an axis is left empty, since the scales of the fields may not yet be known.
  struct TableOfFields {
    std::shared_ptr<const Grid> grid;
    std::vector<std::optional<Expression>> coordinates;
  };
  void define_table(const std::string& name, const TableOfFields& table) { tables_of_fields_[name] = table; }
  const std::map<std::string, TableOfFields>& tables_of_fields() const { return tables_of_fields_; }

  Conversions& conversions() { return conversions_; }
  const Conversions& conversions() const { return conversions_; }

  void set_calendar(const Calendar& calendar) { vocabulary_.calendar = calendar; }
  const std::optional<Calendar>& calendar() const { return vocabulary_.calendar; }

  /// Returns the unit of a node that is a number with a unit, a date, or a parameter or table with a unit.
  std::optional<Unit> unit_of(const Node& node) const;

  /// Returns a reader that takes every value for one of this dotted key, and so expects that key's unit.
  ValueReader as_for_key(const std::string& key) const;

  /// A value that names one of these fields, where it is not defined, is told why it may not.
  void withhold(std::vector<std::string> fields) { vocabulary_.withheld = std::move(fields); }

  /// Sets the dimension, and the units in which formulas and points are written. They are returned scaled.
  void set_frame(int dimension, const Units& units);
  int dimension() const { return dimension_; }
  const Units& units() const { return units_; }

  bool attempt(const std::function<void()>& work) const { return errors_->attempt(work); }

  /// Returns whether no error has occurred. Checks that combine values mean nothing once one was replaced.
  bool is_clean() const { return errors_->empty(); }

  template <class Choice>
  Choice choice(const Node& node, const Words<Choice>& words) const {
    auto chosen = words.begin();
    attempt([&] { chosen += read_choice(node, words.all()); });
    return chosen->first;
  }
  bool flag(const Node& node) const;

  /// Returns a reader whose formulas, like all numbers, may not depend on a Parameter.
  ValueReader without_parameters() const;

  /// Returns a reader whose errors go to another list.
  ValueReader reporting_to(ErrorList& errors) const;

  /// Returns a number that may depend on a Parameter.
  Expression uniform(const Node& node, bool must_be_positive = false) const;
  double number(const Node& node) const;
  double positive(const Node& node) const;
  int integer(const Node& node, int least, int most = std::numeric_limits<int>::max()) const;
  Point vector(const Node& node) const;
  Point point(const Node& node) const { return scaled(vector(node), 1 / units_.length); }

  /// Reads a function of position and time, and returns (value - zero)/unit.
  Expression formula(const Node& node, double unit = 1, double zero = 0) const;
  Expression value_of(const Node& node, const ScalarUnits& units) const {
    return formula(node, units.size, units.zero);
  }

  /// Reads a list of such functions, or one formula whose value is a vector.
  VectorExpression formulas(const Node& node, double unit = 1) const;

  /// Reads either a number or a vector.
  Components components_of(const Node& node) const;

  /// Reads a function of position alone.
  Expression fixed_formula(const Node& node, double unit = 1) const;

  /// Reads one function of position, one for each axis, or the rows of a symmetric tensor. A zero on the
  /// diagonal is refused, unless it `may_vanish` or a positive number is given to stand in for it.
  Medium medium(const Node& node, double unit = 1, double in_place_of_zero = 0,
                bool may_vanish = false) const;

 private:
  Components parse(const Node& node, bool is_formula, bool takes_parameters) const;
  std::optional<double> number_with_unit(const Node& node, const std::string& key) const;
  void add_tables_of_fields(Symbols& symbols, Vocabulary& vocabulary) const;
  Expression parse_number(const Node& node, bool is_formula, bool takes_parameters) const;
  double checked_number(const Node& node, double replacement, const std::function<void(double)>& check) const;

  ErrorList* errors_;
  Symbols constants_, fields_;
  std::map<std::string, TableOfFields> tables_of_fields_;
  Vocabulary vocabulary_;
  Conversions conversions_;
  std::string key_of_unit_;
  bool takes_parameters_ = true;
  int dimension_ = 2;
  Units units_;
};

}  // namespace lapwood
