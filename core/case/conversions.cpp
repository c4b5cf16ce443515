#include "core/case/conversions.hpp"

#include <fmt/format.h>

#include "core/case/schema.hpp"
#include "core/case/values.hpp"
#include "core/support/text.hpp"
#include "core/tables/csv.hpp"

namespace lapwood {
namespace {

constexpr std::string_view prefix_of_parameters = "parameters.";

void require_dimension(const Node& node, const Unit& unit, const std::string& wanted) {
  if (wanted == CaseKey::own_unit)
    refuse(node, "has a unit, but a concentration or a declared field is in a unit of your own choice",
           "give bare numbers, in the same unit throughout the case and in SI units otherwise");
  if (parse_unit(wanted, node.origin).dimension == unit.dimension) return;
  const bool is_per_metre = lower_case(node.origin.key).starts_with("wells.") &&
                            parse_unit(wanted + "*m", node.origin).dimension == unit.dimension;
  refuse(node,
         fmt::format("is in {}, which does not convert to {}", unit.text,
                     wanted == "1" ? "a pure number" : wanted),
         is_per_metre
             ? "in a plane mesh a rate is for each metre out of the plane; for a total give mesh.thickness"
             : fmt::format("give it in {}, or in a unit of that dimension; put a product that divides in "
                           "brackets, as in W/(m K)",
                           wanted == "1" ? "%" : wanted));
}

}  // namespace

double Conversions::value_of(double number, const Unit& unit) const {
  return unit.size * number + (unit.is_temperature() ? unit.zero - zero_of_temperatures : 0);
}

void Conversions::require_si(const Node& node) const {
  if (!is_si)
    refuse(node, "has a unit, but a case without 'physical' is dimensionless",
           "give a bare number, or describe the materials under 'physical'; write products with '*'");
}

std::string Conversions::unit_wanted_by(const std::string& key) const {
  if (lower_case(key).starts_with(prefix_of_parameters)) {
    const auto found = named.find(key.substr(prefix_of_parameters.size()));
    return found != named.end() ? found->second.text : "";
  }
  std::string unit = unit_of_key(key);
  if (has_total_flows || !lower_case(key).starts_with("wells.")) return unit;
  return unit == "m^3/s" ? "m^2/s" : unit == "kg/s" ? "kg/(m s)" : unit;
}

double Conversions::convert(const Node& node, const std::string& key, double number, const Unit& unit) const {
  require_si(node);
  const std::string wanted = unit_wanted_by(key);
  const bool is_parameter = lower_case(key).starts_with(prefix_of_parameters);
  if (wanted.empty() && !is_parameter)
    refuse(node, "has a unit, but this key takes none", "give a bare number");
  if (!wanted.empty()) require_dimension(node, unit, wanted);
  if (!unit.is_temperature() || (wanted == "K" && !is_parameter)) return unit.size * number;
  // No ground on Earth is as cold as this, so a parameter such as "10 K" is meant as a difference.
  constexpr double coldest_ground = 170;
  const double kelvins = unit.size * number + unit.zero;
  if (kelvins < 0) refuse(node, "is below absolute zero", "check the sign and the unit");
  if (is_parameter && shifts(unit) && kelvins < coldest_ground)
    refuse(node, "looks like a difference, but a parameter with such a unit is a temperature",
           "give a difference as a bare number of kelvins");
  return value_of(number, unit);
}

const Unit* Conversions::unit_of_name(const std::string& text) const {
  const auto found = named.find(trimmed(text.substr(std::min(text.find_first_not_of(" +-"), text.size()))));
  return found != named.end() ? &found->second : nullptr;
}

void Conversions::check_name(const Node& node, const std::string& key) const {
  const Unit* const unit = unit_of_name(node.origin.text);
  const std::string wanted = unit != nullptr ? unit_wanted_by(key) : "";
  if (wanted.empty()) return;
  require_dimension(node, *unit, wanted);
  if (wanted == "K" && shifts(*unit) && !lower_case(key).starts_with(prefix_of_parameters))
    refuse(node, "is a temperature, but this key takes a difference", "write the number with its unit here");
}

void Conversions::add_name(const std::string& name, const Unit& unit) {
  named.insert_or_assign(name, unit);
  has_named_temperatures |= unit.is_temperature();
}

}  // namespace lapwood
