#include "core/case/table_units.hpp"

#include <fmt/format.h>

#include "core/case/values.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

/// Returns the unit from which the case asks to convert a table's values, if it does.
std::optional<Unit> unit_of_values(const Node& table, const TableData& data, const Conversions& conversions) {
  const Node& given = table["unit"];
  if (!given) return std::nullopt;
  const std::string text = read_string(given);
  if (lower_case(text) == "none") return std::nullopt;
  conversions.require_si(given);
  if (lower_case(text) != "file") return parse_unit(text, given.origin);
  const char* const remedy = "name the unit here, as in 'unit: mD' or 'unit: degF'";
  if (data.unit.empty()) refuse(given, "asks for the unit of the values, but the file states none", remedy);
  Unit unit;
  if (!ErrorList().attempt([&] { unit = parse_unit(symbol_of_file_unit(data.unit), given.origin); }))
    refuse(given, fmt::format("asks for the file's unit '{}', which is unknown or ambiguous", data.unit),
           remedy);
  return unit;
}

/// Returns the unit that the file states for an axis. Other fields are in a unit of the user's choice.
std::optional<Unit> unit_of_axis(const Node& table, const TableData& data, const std::string& axis,
                                 const Conversions& conversions) {
  const bool is_temperature = axis == "temperature";
  if (!conversions.is_si || (!is_temperature && axis != "pressure") || !data.units_of_fields.contains(axis))
    return std::nullopt;
  const std::string& stated = data.units_of_fields.at(axis);
  if (stated.empty()) return std::nullopt;
  const Node& column = table["coordinates"][axis];
  // Elsewhere in a log, F may be the foot.
  const Unit unit =
      parse_unit(lower_case(stated) == "f" ? "degF" : symbol_of_file_unit(stated), column.origin);
  if (unit.dimension != parse_unit(is_temperature ? "K" : "Pa", column.origin).dimension)
    refuse(column, fmt::format("is in {}, which is no {}", stated, axis),
           "name another column, or correct its heading");
  return unit;
}

bool is_unit_of_case(const std::string& stated, const Conversions& conversions) {
  // A unit that is made of others has a size of 1 only to round-off.
  constexpr double round_off = 1e-12;
  Unit unit;
  return ErrorList().attempt([&] { unit = parse_unit(symbol_of_file_unit(stated), {}); }) &&
         std::abs(unit.size - 1) < round_off && !conversions.shifts(unit);
}

}  // namespace

void convert_table(const Node& table, const Conversions& conversions, TableData& data) {
  const auto convert = [&](Vector& numbers, const Unit& unit) {
    for (double& number : numbers)
      if (std::isinf(number = conversions.value_of(number, unit)))
        refuse(table["file"], "has a value that is not finite in SI units", "check its unit");
  };
  for (std::size_t axis = 0; axis < data.grid.axes.size(); ++axis)
    if (const auto unit = unit_of_axis(table, data, data.grid.axis_names[axis], conversions))
      convert(data.grid.axes[axis], *unit);
  if (const auto unit = unit_of_values(table, data, conversions)) convert(data.grid.values, *unit);
  if (conversions.is_si && !table["unit"] && !data.unit.empty() && !is_unit_of_case(data.unit, conversions))
    data.warnings.push_back(fmt::format(
        "the file of the table '{}' states the unit '{}', but its values are not converted; give the "
        "table 'unit: file' to convert them, or 'unit: none' if a formula does so",
        table.name, data.unit));
}

void note_units_of_table(const Node& table, const TableData& data, Conversions& conversions) {
  if (const auto unit = unit_of_values(table, data, conversions)) conversions.add_name(table.name, *unit);
  conversions.has_named_temperatures |= unit_of_axis(table, data, "temperature", conversions).has_value();
}

}  // namespace lapwood
