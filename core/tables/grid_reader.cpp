#include "core/tables/grid_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/model/dates.hpp"
#include "core/support/text.hpp"
#include "core/tables/well_depths.hpp"

namespace lapwood {
namespace {

using Headings = std::vector<Sheet::Heading>;

const char* const naming_remedy = "name those that are meant, as in 'coordinates: {depth: DEPTH}'";

std::vector<std::string> texts_of(const Headings& headings, bool with_coordinates) {
  std::vector<std::string> texts;
  for (const Sheet::Heading& heading : headings)
    if (!heading.name.empty() && (with_coordinates || heading.axis.empty())) texts.push_back(heading.text);
  return texts;
}

/// Finds a column by its exact spelling, or else in any letter case and without its unit.
Sheet::Heading& find_column(Headings& headings, const std::string& wanted, const Origin& origin) {
  for (const auto& [part, text] :
       {std::pair{&Sheet::Heading::text, wanted}, {&Sheet::Heading::name, parse_heading(wanted, {}).name}})
    if (std::ranges::count(headings, text, part) == 1) return *std::ranges::find(headings, text, part);
  throw InputError(origin, fmt::format("the table has no single column '{}'", wanted),
                   suggest(wanted, texts_of(headings, true)));
}

/// Applies what the case says of the columns, and returns the index of the column of values.
std::size_t assign_columns(Headings& headings, const TableOptions& options) {
  for (Sheet::Heading& heading : headings)
    if (!options.coordinates.empty()) heading.axis.clear();
  for (const auto& [axis, name] : options.coordinates)
    find_column(headings, name, options.origin).axis = axis;
  if (options.column) {
    Sheet::Heading& values = find_column(headings, *options.column, options.origin);
    values.axis.clear();
    return &values - headings.data();
  }
  std::vector<std::string> choices = texts_of(headings, false);
  // A vertical depth is the table's value only if nothing else can be.
  for (const Sheet::Heading& heading : headings)
    if (choices.size() > 1 && is_vertical_position(heading)) std::erase(choices, heading.text);
  if (choices.size() == 1) return &find_column(headings, choices[0], options.origin) - headings.data();
  throw InputError(
      options.origin, fmt::format("the table has {} columns of values", choices.size()),
      "name one with 'column': " + suggest("", choices.empty() ? texts_of(headings, true) : choices));
}

struct CoordinateColumn {
  const Sheet::Heading* heading;
  bool has_dates = false;
  Vector numbers{}, ticks{};
};

/// Returns whether a column holds dates. Numbers under the heading "date", such as 20210302, are no seconds.
bool holds_dates(const Sheet& sheet, const Sheet::Heading& heading, const TableOptions& options) {
  if (heading.axis != "t") return false;
  const std::string_view first = sheet.rows().front().text(sheet.column_of(heading));
  const bool is_date = parse_number(first)
                           ? options.calendar && heading.name == "date" && heading.unit.empty()
                           : options.calendar || !date_at(first, 0).empty();
  return is_date || !options.date_format.empty();
}

double read_coordinate_cell(Sheet& sheet, const CsvFile::Row& row, const CoordinateColumn& column,
                            const TableOptions& options) {
  const std::size_t cell = sheet.column_of(*column.heading);
  if (!column.has_dates) return sheet.nulls.read(sheet.file, row, cell);
  const Origin origin = sheet.file.origin(row, cell);
  if (!options.calendar)
    throw InputError(origin, fmt::format("'{:.60}' is a date, but the case has no start date", origin.text),
                     remedy_of_no_start_date);
  return options.calendar->time_of(origin.text, origin, options.date_format);
}

/// Returns the unit of a column of values. The end of a name such as k_h is none, though it would be in a
/// coordinate.
std::string stated_unit(const Sheet::Heading& heading) {
  const bool is_end_of_name = heading.text.find_first_of("([") == std::string::npos &&
                              parse_heading(heading.text, {}).unit == heading.unit;
  return is_end_of_name ? "" : heading.unit;
}

void warn_of_capital_t(const std::vector<CoordinateColumn>& columns, const TableOptions& options,
                       std::vector<std::string>& warnings) {
  for (const CoordinateColumn& column : columns)
    if (const Sheet::Heading& heading = *column.heading;
        options.coordinates.empty() && heading.text == "T" && heading.unit.empty() && !column.has_dates)
      warnings.push_back(
          fmt::format("{}:{}: the column 'T' is taken for the time; say what it is with 'coordinates: {{t: "
                      "T}}' or 'coordinates: {{temperature: T}}'",
                      options.file, heading.origin.line));
}

void convert_to_si(CoordinateColumn& column, const TableOptions& options,
                   std::vector<std::string>& warnings) {
  const Sheet::Heading& heading = *column.heading;
  const std::string unit = heading.unit.empty() ? unit_in_name(heading) : heading.unit;
  if (!options.is_si || unit.empty()) return;
  const std::optional<double> size = size_of_unit(unit, heading.axis);
  if (!size)
    warnings.push_back(fmt::format("{}:{}: the unit '{}' of '{}' is not known, and is taken for {}",
                                   options.file, heading.origin.line, heading.unit, heading.text,
                                   heading.axis == "t" ? "seconds" : "metres"));
  for (double& number : column.numbers) number *= size.value_or(1);
}

/// A column that never changes, such as the position of a well, is no axis.
void drop_all_but_axes(std::vector<CoordinateColumn>& columns) {
  for (CoordinateColumn& column : columns) {
    column.ticks = column.numbers;
    std::ranges::sort(column.ticks);
    column.ticks.erase(std::unique(column.ticks.begin(), column.ticks.end()), column.ticks.end());
  }
  const auto is_constant = [](const CoordinateColumn& column) { return column.ticks.size() == 1; };
  if (std::ranges::all_of(columns, is_constant))
    columns.erase(columns.begin(), columns.end() - 1);
  else
    std::erase_if(columns, is_constant);
  const auto direction = [](const CoordinateColumn& column) {
    return column.heading->axis == "depth" ? "z" : column.heading->axis;
  };
  // Logs that were merged each bring their own column of depths.
  const auto repeats = [](const CoordinateColumn& a, const CoordinateColumn& b) {
    return a.heading->axis == b.heading->axis && a.numbers == b.numbers;
  };
  columns.erase(std::unique(columns.begin(), columns.end(), repeats), columns.end());
  if (columns.size() > 3)
    throw InputError(columns[3].heading->origin, "the header has too many coordinates: more than three",
                     naming_remedy);
  for (const CoordinateColumn& column : columns)
    if (const auto first = std::ranges::find(columns, direction(column), direction); &*first != &column)
      throw InputError(column.heading->origin,
                       fmt::format("the header has too many coordinates: '{}' and '{}' give the same one",
                                   first->heading->text, column.heading->text),
                       naming_remedy);
}

void arrange(TableData& table, const std::vector<CoordinateColumn>& columns, const Vector& values,
             const std::vector<int>& lines, const std::string& file) {
  std::vector<std::string> names;
  double points = 1;
  for (const CoordinateColumn& column : columns) {
    table.grid.axes.push_back(column.ticks);
    table.grid.axis_names.push_back(column.heading->axis);
    names.push_back("'" + column.heading->text + "'");
    points *= static_cast<double>(column.ticks.size());
  }
  if (points > static_cast<double>(values.size()))
    throw InputError(columns[0].heading->origin,
                     fmt::format("the {} rows do not fill their grid in {}, which has {:.0f} points",
                                 values.size(), join(names), points),
                     fmt::format("give one row for each combination, and round them alike; if not all of "
                                 "these are coordinates, {}",
                                 naming_remedy));
  table.grid.values.resize(values.size());
  table.lines.resize(values.size());
  for (std::size_t row = 0; row < values.size(); ++row) {
    Index place = 0;
    Index stride = 1;
    for (const auto& column : columns) {
      place += stride * (std::ranges::lower_bound(column.ticks, column.numbers[row]) - column.ticks.begin());
      stride *= std::ssize(column.ticks);
    }
    if (table.lines[place] > 0)
      throw InputError({file, lines[row], 1},
                       fmt::format("this point is given on line {} too", table.lines[place]),
                       "remove one of the two; for layers with jumps use 'interpolation: step'");
    table.lines[place] = lines[row];
    table.grid.values[place] = values[row];
  }
}

}  // namespace

TableData read_grid(Sheet sheet, const TableOptions& options) {
  const std::size_t value_column = assign_columns(sheet.headings, options);
  std::vector<CoordinateColumn> columns;
  for (const Sheet::Heading& heading : sheet.headings)
    if (!heading.axis.empty()) columns.push_back({&heading, holds_dates(sheet, heading, options)});
  if (columns.empty())
    throw InputError(sheet.headings[0].origin, "no column is known to be a coordinate", naming_remedy);

  Vector values;
  std::vector<int> lines;
  for (const CsvFile::Row& row : sheet.rows()) {
    values.push_back(sheet.nulls.read(sheet.file, row, value_column));
    lines.push_back(row.line());
    for (CoordinateColumn& column : columns) {
      const std::size_t cell = sheet.column_of(*column.heading);
      if (std::isnan(column.numbers.emplace_back(read_coordinate_cell(sheet, row, column, options))))
        throw InputError(sheet.file.origin(row, cell),
                         fmt::format("the row has a null for its '{}'", column.heading->text),
                         "fill it in or remove the row; if that column is not meant as a coordinate, " +
                             std::string(naming_remedy));
    }
  }
  sheet.file.require_clear_marks();
  sheet.nulls.refuse_lookalikes(values, lines, options.file);
  TableData table;
  for (CoordinateColumn& column : columns) {
    orient_vertical_axis(sheet, *column.heading, column.numbers, table.warnings);
    if (is_field_axis(column.heading->axis))
      table.units_of_fields[column.heading->axis] = column.heading->unit;
    else if (!column.has_dates)
      convert_to_si(column, options, table.warnings);
  }
  table.unit = stated_unit(sheet.headings[value_column]);
  drop_all_but_axes(columns);
  warn_of_capital_t(columns, options, table.warnings);
  // Where the case names no coordinates, only the user knows which depth of a leaning well is meant.
  const auto axis_of = [](const CoordinateColumn& column) { return column.heading->axis; };
  const auto has_axis = [&](const char* axis) { return std::ranges::count(columns, axis, axis_of) > 0; };
  if (options.coordinates.empty() && has_axis("depth") && !has_axis("x") && !has_axis("y"))
    require_upright_well(sheet, *std::ranges::find(columns, "depth", axis_of)->heading,
                         sheet.headings[value_column]);
  arrange(table, columns, values, lines, options.file);
  return table;
}

}  // namespace lapwood
