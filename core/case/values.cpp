#include "core/case/values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/model/breakpoints.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

const std::vector<Node>& components(const Node& node, int dimension) {
  if (!node.is_list() || std::ssize(node.children) != dimension)
    refuse(node, fmt::format("is not a list of {} components", dimension),
           fmt::format("write {}, with decimal points, and quote a component that holds a comma",
                       dimension == 2 ? "[x, z]" : "[x, y, z]"));
  return node.children;
}

/// Makes the entries (a, b) and (b, a) equal if they differ by round-off alone, and returns whether they are.
bool symmetrise(Medium& medium, int a, int b) {
  // A tensor that was rotated or inverted in single precision keeps about this many digits.
  constexpr double round_off = 1e-6;
  Expression &upper = medium.rows[b][a], &lower = medium.rows[a][b];
  if (upper == lower || !upper.is_constant() || !lower.is_constant()) return upper == lower;
  // No entry of a positive definite tensor exceeds the geometric mean of its two on the diagonal.
  const Expression diagonal = medium[a][a] * medium[b][b];
  const double size = diagonal.is_constant() ? std::sqrt(diagonal.value()) : std::abs(upper.value());
  if (std::abs(upper.value() - lower.value()) > round_off * size) return false;
  upper = lower = ((upper + lower) / 2).with_origin(upper.origin());
  return true;
}

/// Returns whether a key's value may be a point in time, and so a date.
bool is_key_of_instant(const std::string& key) {
  const std::string lowered = lower_case(key);
  return lowered == "solve.end_time" || lowered == "output.average" || lowered.starts_with("parameters.");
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

const Node& one_of(const Node& map, const std::vector<std::string>& keys) {
  const Node* found = &map[keys[0]];
  for (const std::string& key : keys) {
    if (!map[key] || found == &map[key]) continue;
    if (*found)
      throw InputError(map[key].origin,
                       fmt::format("'{}' has both '{}' and '{}'", map.name, found->name, key),
                       "keep one of them");
    found = &map[key];
  }
  return *found;
}

void track_usage(Node& node) {
  node.usage = std::make_shared<Usage>();
  for (Node& child : node.children) track_usage(child);
}

void set_aside(const Node& node, const std::string& cause, const std::string& remedy) {
  if (node.usage) std::tie(node.usage->cause, node.usage->remedy) = std::tie(cause, remedy);
  for (const Node& child : node.children) set_aside(child, cause, remedy);
}

bool is_used(const Node& node) {
  if (!node.usage->cause.empty()) return false;
  // A null or an empty map acts by being there.
  return node.children.empty() ? node.usage->is_read || !node.is_scalar()
                               : std::ranges::any_of(node.children, is_used);
}

std::string read_string(const Node& node) {
  if (!node.is_scalar()) refuse(node, "is not a single value", "give one, in quotes if it holds ',' or ':'");
  if (node.usage) node.usage->is_read = true;
  return node.origin.text;
}

int read_choice(const Node& node, const std::vector<std::string>& choices) {
  const auto found = std::ranges::find(choices, lower_case(read_string(node)));
  if (found == choices.end()) refuse(node, "is not a choice here", suggest(node.origin.text, choices));
  return static_cast<int>(found - choices.begin());
}

std::vector<Node> items_of(const Node& node) {
  if (node.is_null()) return {};
  return node.is_list() ? node.children : std::vector{node};
}

void ValueReader::set_frame(int dimension, const Units& units) {
  dimension_ = vocabulary_.dimension = dimension;
  vocabulary_.length = units.length;
  units_ = units;
  for (const auto& [name, variable] : with_coordinates({}, dimension))
    fields_[name] = (name == "t" ? units.time * (1 - time_lag) : units.length) * variable;
}

bool ValueReader::flag(const Node& node) const {
  return choice<bool>(
      node, {{true, "true"}, {false, "false"}, {true, "yes"}, {false, "no"}, {true, "on"}, {false, "off"}});
}

std::optional<Unit> ValueReader::unit_of(const Node& node) const {
  const std::string& text = node.origin.text;
  if (const Unit* const named = conversions_.unit_of_name(text)) return *named;
  if (calendar() && !text.empty() && iso_date_opening(text) == text)
    return Unit{.text = "s", .dimension = "s"};
  std::optional<Unit> unit;
  if (const auto given = split_off_unit(text))
    ErrorList().attempt([&] { unit = parse_unit(given->unit, node.origin); });
  return unit;
}

ValueReader ValueReader::as_for_key(const std::string& key) const {
  ValueReader other = *this;
  other.key_of_unit_ = key;
  return other;
}

std::optional<double> ValueReader::number_with_unit(const Node& node, const std::string& key) const {
  const auto given = split_off_unit(node.origin.text);
  if (!given) return std::nullopt;
  // The constants of an SI case mean the same as the units of their names.
  const auto is_name = [&](const std::string& word) {
    return (knows(word) || knows_field(word)) && word != "day" && word != "year" && word != "darcy";
  };
  const std::vector<std::string> words = words_in(given->unit);
  const bool may_be_product = !words.empty() && std::ranges::all_of(words, is_name);
  if ((may_be_product || !conversions_.is_si) && !unit_of(node)) return std::nullopt;
  if (may_be_product)
    refuse(node, "may have a unit, or else an operator is missing before a name of this case",
           "write a product with '*'; for a unit write its full name, such as 'metre' or 'hour'");
  return conversions_.convert(node, key, given->number, parse_unit(given->unit, node.origin));
}

void ValueReader::add_tables_of_fields(Symbols& symbols, Vocabulary& vocabulary) const {
  for (const auto& [name, table] : tables_of_fields_) {
    std::vector<Expression> coordinates;
    for (std::size_t axis = 0; axis < table.coordinates.size(); ++axis)
      if (const std::optional<Expression>& coordinate = table.coordinates[axis])
        coordinates.push_back(*coordinate);
      else if (const auto field = symbols.find(table.grid->axis_names[axis]); field != symbols.end())
        coordinates.push_back(field->second);
    if (coordinates.size() == table.coordinates.size())
      symbols[name] = Expression::lookup(table.grid, coordinates);
    else
      vocabulary.withheld.push_back(name);
  }
}

Components ValueReader::parse(const Node& node, bool is_formula, bool takes_parameters) const {
  const std::string text = lower_case(read_string(node));
  if (node.usage) node.usage->is_formula = true;
  Symbols symbols = is_formula ? fields_ : Symbols();
  symbols.insert(constants_.begin(), constants_.end());
  Origin origin = node.origin;
  if (is_formula) origin.units = units_.of_case();
  const bool is_special = text == ".nan" || text == ".inf" || text == "-.inf" || text == "+.inf";
  const std::string& key = key_of_unit_.empty() ? node.origin.key : key_of_unit_;
  conversions_.check_name(node, key);
  const std::optional<double> number = is_special ? not_a_number : number_with_unit(node, key);

  Vocabulary vocabulary =
      is_formula ? vocabulary_ : Vocabulary{.withheld = vocabulary_.withheld, .calendar = calendar()};
  vocabulary.is_si = conversions_.is_si;
  vocabulary.takes_dates =
      calendar() && (is_key_of_instant(key) || std::ranges::count(words_in(origin.text), "t") > 0);
  add_tables_of_fields(symbols, vocabulary);
  Components value = number ? Components{Expression(*number).with_origin(origin)}
                            : parse_components(origin.text, symbols, origin, vocabulary);
  for (const Expression& component : value) {
    if (component.is_constant() && !std::isfinite(component.value()))
      refuse(node, "is not finite", "give a finite number");
    if (!takes_parameters && component.depends_on(Symbol::Kind::parameter))
      refuse(node, "must be a number, since the mesh or the scales depend on it", "give a number");
  }
  return value;
}

Expression ValueReader::parse_number(const Node& node, bool is_formula, bool takes_parameters) const {
  return as_number(parse(node, is_formula, takes_parameters));
}

ValueReader ValueReader::reporting_to(ErrorList& errors) const {
  ValueReader other = *this;
  other.errors_ = &errors;
  return other;
}

double ValueReader::checked_number(const Node& node, double replacement,
                                   const std::function<void(double)>& check) const {
  attempt([&] {
    const double value = parse_number(node, false, false).value();
    check(value);
    replacement = value;
  });
  return replacement;
}

ValueReader ValueReader::without_parameters() const {
  ValueReader strict = *this;
  strict.takes_parameters_ = false;
  return strict;
}

Expression ValueReader::uniform(const Node& node, bool must_be_positive) const {
  Expression value = 1;
  if (!attempt([&] { value = parse_number(node, false, true); }) || !value.is_constant()) return value;
  return must_be_positive ? positive(node) : value.value();
}

double ValueReader::number(const Node& node) const {
  return checked_number(node, 1, [](double) {});
}

double ValueReader::positive(const Node& node) const {
  return checked_number(node, 1, [&](double value) {
    if (value <= 0) refuse(node, "is not positive", "give a number above zero");
  });
}

int ValueReader::integer(const Node& node, int least, int most) const {
  return static_cast<int>(checked_number(node, least, [&](double value) {
    if (value != std::floor(value) || value < least || value > most)
      refuse(node, value != std::floor(value) ? "is not a whole number" : "is out of range",
             fmt::format("give a whole number from {} to {}", least, most));
  }));
}

Point ValueReader::vector(const Node& node) const {
  Point point{};
  attempt([&] {
    for (int axis = 0; axis < dimension_; ++axis) point[axis] = number(components(node, dimension_)[axis]);
  });
  return point;
}

Expression ValueReader::formula(const Node& node, double unit, double zero) const {
  Origin origin = node.origin;
  origin.units = units_.of_case();
  Expression expression = 1;
  attempt([&] { expression = (parse_number(node, true, takes_parameters_) - zero) / unit; });
  return expression.with_origin(origin);
}

VectorExpression ValueReader::formulas(const Node& node, double unit) const {
  VectorExpression vector;
  attempt([&] {
    const Components whole = node.is_scalar() ? parse(node, true, takes_parameters_) : Components();
    for (int axis = 0; axis < dimension_; ++axis)
      vector[axis] = whole.size() > 1 ? (whole[axis] / unit).with_origin(whole[axis].origin())
                                      : formula(components(node, dimension_)[axis], unit);
  });
  return vector;
}

Components ValueReader::components_of(const Node& node) const {
  Components value{1};
  if (!node.is_list()) {
    attempt([&] { value = parse(node, true, takes_parameters_); });
    return value;
  }
  const VectorExpression vector = formulas(node);
  return {vector.begin(), vector.begin() + dimension_};
}

Expression ValueReader::fixed_formula(const Node& node, double unit) const {
  Expression expression = formula(node, unit);
  attempt([&] {
    if (!expression.depends_on(Expression::time_variable)) return;
    refuse(node, "depends on time, but is fixed for the whole run",
           std::ranges::count(words_in(node.origin.text), "t") > 0
               ? "remove 't'"
               : "a table's column T is taken for the time; if it is a temperature, give the table "
                 "'coordinates: {temperature: T}'");
  });
  return expression;
}

Medium ValueReader::medium(const Node& node, double unit, double in_place_of_zero, bool may_vanish) const {
  const auto principal = [&](const Node& entry) {
    Expression value = fixed_formula(entry, unit);
    if (value.is_uniform() && in_place_of_zero > 0)
      value =
          Expression::apply(Operation::select, {value, value, in_place_of_zero}).with_origin(value.origin());
    attempt([&] {
      if (value.is_constant() && (value.value() < 0 || (value.is_zero() && !may_vanish)))
        refuse(entry, "is not positive", "give a value that is above zero");
    });
    return value;
  };
  if (!node.is_list()) return principal(node);
  Medium medium;
  attempt([&] {
    for (int a = 0; a < dimension_; ++a) {
      const Node& row = components(node, dimension_)[a];
      medium.rows[a][a] = principal(row.is_list() ? components(row, dimension_)[a] : row);
      for (int b = 0; b < dimension_ && row.is_list(); ++b)
        if (b != a) medium.rows[a][b] = fixed_formula(row.children[b], unit);
      for (int b = 0; b < a; ++b)
        if (!symmetrise(medium, a, b))
          refuse(node, "is not symmetric", "write the same on both sides of the diagonal");
    }
  });
  return medium;
}

}  // namespace lapwood
