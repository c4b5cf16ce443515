#include "core/case/table_reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "core/case/domain_reader.hpp"
#include "core/case/input_files.hpp"
#include "core/case/table_units.hpp"
#include "core/io/files.hpp"
#include "core/model/interval.hpp"
#include "core/support/text.hpp"
#include "core/tables/cell_arrays.hpp"
#include "core/tables/deck.hpp"
#include "core/tables/gaps.hpp"
#include "core/tables/grdecl.hpp"
#include "core/tables/grid_reader.hpp"
#include "core/tables/las.hpp"

namespace lapwood {
namespace {

constexpr std::size_t largest_table_file = 200'000'000;

TableOptions read_options(const Node& table, const Node& document, const Domain& domain,
                          const ValueReader& read) {
  const Node& name = required(table, "file", "log.csv");
  TableOptions options{.file = path_of(name, document).string(),
                       .origin = name.origin,
                       .cells_origin = table["cells"].origin,
                       .box = {},
                       .is_si = read.units().is_si,
                       .calendar = read.calendar()};
  if (table["date_format"]) options.date_format = read_string(table["date_format"]);
  if (table["column"]) options.column = read_string(table["column"]);
  for (const Node& axis : section(table["coordinates"]).children)
    if (axis) options.coordinates[axis.name] = read_string(axis);
  if (table["missing"]) {
    std::vector<std::string> marks;
    for (const Node& mark : items_of(table["missing"])) marks.push_back(mark ? read_string(mark) : "null");
    options.nulls = Nulls(marks);
  }
  for (int axis = 0; axis < domain.dimension(); ++axis) {
    const auto [lower, upper] = domain.along(axis);
    options.box.push_back({read.units().length * lower, read.units().length * upper});
    if (table["cells"])
      options.cells.push_back(read.integer(along(table["cells"], axis, domain.dimension()), 1));
  }
  return options;
}

/// The end time only tells how far a table must reach, which does not count as a use of the key.
double end_time_of(const Node& document, const ValueReader& read) {
  Node end = document["solve"]["end_time"];
  end.usage.reset();
  return end ? read.number(end) : HUGE_VAL;
}

/// Returns the range of a table's axis in which the case looks values up.
Interval needed_range(const std::string& axis, const TableOptions& options, double top, double end_time) {
  if (is_field_axis(axis)) return {-infinity, infinity};
  if (axis == "t") return {0, end_time};
  if (axis == "depth") return {top, top + options.box.back().width()};
  return axis == "z" ? options.box.back() : options.box[axis == "x" ? 0 : 1];
}

/// Refuses a table with two vertical axes. In a 2D section y is another name for z.
void require_one_vertical_axis(const Grid& grid, const TableOptions& options) {
  const auto is_vertical = [](const std::string& axis) {
    return axis == "y" || axis == "z" || axis == "depth";
  };
  if (std::ranges::count_if(grid.axis_names, is_vertical) > 1)
    throw InputError(options.origin,
                     fmt::format("'{}' varies along {}, but a section has only x and z", options.origin.text,
                                 join(grid.axis_names)),
                     "cut one section out of the table, or give mesh.size three sides");
}

/// Refuses an axis that names no field of the case. A parameter or a table hides a field of its own name.
void require_fields_of_axes(const Node& table, const Node& document, const std::vector<Scalar>& scalars) {
  for (const Node& axis : table["coordinates"].children) {
    if (!axis || !is_field_axis(axis.name)) continue;
    if (axis.name != "pressure" &&
        std::ranges::none_of(scalars, [&](const Scalar& scalar) { return scalar.names.field == axis.name; }))
      refuse(axis, fmt::format("is a column of the {0}, but the case has no {0}", axis.name),
             "give that field a value on a wall, or remove the table");
    if (document["parameters"][axis.name] || document["tables"][axis.name])
      refuse(
          axis,
          fmt::format("is a column of the field '{}', but a parameter or a table has that name", axis.name),
          "give the parameter or the table another name");
  }
}

std::shared_ptr<const TableData> load_table(const Node& table, const TableOptions& options, double top,
                                            const Node& document, const Domain& domain,
                                            const ValueReader& read) {
  const double end_time = end_time_of(document, read);
  const std::string way_of_reading =
      fmt::format("{} {} {} {} {} {} {} {} {} {} {}", table.name, to_flow_text(table), options.cells, top,
                  end_time, options.is_si, read.units().length, domain.lower(), domain.size(),
                  document["solve"]["start_date"].origin.text, read.conversions().zero_of_temperatures);
  return cached_file<TableData>(options.file, options.origin, way_of_reading, [&] {
    TableData result = parse_table(read_bytes(options.file, largest_table_file), options);
    Grid& grid = result.grid;
    grid.name = table.name;
    convert_table(table, read.conversions(), result);
    // Newton's method needs coefficients that are continuous in the fields.
    const bool is_smooth = grid.axes.size() == 1 || std::ranges::any_of(grid.axis_names, is_field_axis);
    grid.interpolation = is_smooth ? Grid::Interpolation::linear : Grid::Interpolation::nearest;
    if (table["interpolation"]) grid.interpolation = read.choice(table["interpolation"], interpolations);
    // A cell's value holds from its side, and not from its middle.
    if (result.is_of_cells && grid.interpolation == Grid::Interpolation::step)
      grid.interpolation = Grid::Interpolation::nearest;
    if (domain.dimension() == 2) require_one_vertical_axis(grid, options);
    std::vector<Interval> needed;
    for (const std::string& axis : grid.axis_names)
      needed.push_back(needed_range(axis, options, top, end_time));
    close_gaps(result, needed, options);
    return result;
  });
}

void define_table(const Node& table, const Node& document, const Domain& domain, ValueReader& read,
                  std::vector<std::string>& warnings) {
  const TableOptions options = read_options(table, document, domain, read);
  const double top = table["top"] ? read.number(table["top"]) : 0;
  const auto data = load_table(table, options, top, document, domain, read);
  warnings.insert(warnings.end(), data->warnings.begin(), data->warnings.end());
  note_units_of_table(table, *data, read.conversions());

  ValueReader::TableOfFields lookup{{data, &data->grid}, {}};
  std::vector<Expression> coordinates;
  for (const std::string& axis : data->grid.axis_names) {
    lookup.coordinates.emplace_back();
    if (is_field_axis(axis)) continue;
    const Expression coordinate = read.formula(Node::scalar(axis == "depth" ? "z" : axis));
    lookup.coordinates.back() =
        coordinates.emplace_back(axis == "depth" ? options.box.back().upper + top - coordinate : coordinate);
  }
  if (coordinates.size() < lookup.coordinates.size())
    read.define_table(table.name, lookup);
  else
    read.define_field(table.name, Expression::lookup(lookup.grid, coordinates));
}

/// Returns values that the walls, the wells and the start give a field, in the case's units. A wall's
/// function of position is left out, since it need not hold away from that wall.
Vector data_of_field(const std::string& field, const Problem& problem, double end_time) {
  Vector values;
  const auto add = [&](const Expression& datum, double zero, double size) {
    if (datum.depends_on_position() || datum.depends_on_fields()) return;
    const Interval range = Enclosure(datum)({Interval{}, {}, {}, {0, end_time}, {}});
    if (std::isfinite(range.width()))
      values.insert(values.end(), {zero + size * range.lower, zero + size * range.upper});
  };
  if (field == "pressure") {
    for (const WallConditions& wall : problem.walls)
      if (wall.flow.is_open()) add(wall.flow.value, 0, problem.units.value_or(Units{}).pressure);
    return values.empty() ? Vector{0} : values;
  }
  for (std::size_t index = 0; index < problem.scalars.size(); ++index) {
    const Scalar& scalar = problem.scalars[index];
    if (scalar.names.field != field) continue;
    std::vector<Expression> data;
    for (const ScalarCondition& wall : scalar.walls)
      if (!wall.is_neumann()) data.push_back(wall.value);
    for (const Well& well : problem.wells)
      if (const auto& injected = well.injected[index]) data.push_back(*injected);
    if (const auto& start = scalar.start.formula)
      for (const Point& point : problem.domain.landmarks()) data.emplace_back((*start)(point));
    for (const Expression& datum : data) add(datum, scalar.units.zero, scalar.units.size);
  }
  return values;
}

}  // namespace

TableData parse_table(const std::string& bytes, const TableOptions& options) {
  const char* const remedy =
      "save a spreadsheet as CSV, a log as LAS 2.0 and a raster as an ESRI ASCII grid; unpack an archive";
  const std::string text =
      replace_all(replace_all(decode_text(bytes, options.file, remedy), "\u2212", "-"), "\u00a0", " ");
  if (is_las(text)) return read_grid(read_las(text, options), options);
  if (is_esri_grid(text)) return read_esri_grid(text, options);
  if (is_deck(text)) return read_grdecl(text, options);
  return options.cells.empty() ? read_grid(read_csv_sheet(text, options), options)
                               : read_bare_array(text, options);
}

void read_tables(const Node& document, const Problem& problem, ValueReader& read,
                 std::vector<std::string>& warnings) {
  for (const Node& table : section(document["tables"]).children) {
    const bool is_read = read.attempt([&] {
      if (!is_free_name(table.name) || read.knows(table.name))
        throw InputError(
            table.origin, fmt::format("'{}' cannot name a table", table.name),
            "use letters, digits and '_', and not the name of a parameter, coordinate or function");
      require_fields_of_axes(table, document, problem.scalars);
      define_table(table, document, problem.domain, read, warnings);
    });
    if (!is_read) read.define_field(table.name, 1);
  }
}

void warn_of_short_tables(const Node& document, const Problem& problem, const ValueReader& read,
                          std::vector<std::string>& warnings) {
  // The data may differ from the end of a table by the round-off of their scaling.
  constexpr double round_off = 1e-9;
  for (const auto& [name, table] : read.tables_of_fields())
    for (std::size_t axis = 0; axis < table.coordinates.size(); ++axis) {
      const std::string& field = table.grid->axis_names[axis];
      const Vector &ticks = table.grid->axes[axis],
                   data = is_field_axis(field)
                              ? data_of_field(field, problem, end_time_of(document, read) / read.units().time)
                              : Vector();
      if (data.empty()) continue;
      const auto [lowest, highest] = std::ranges::minmax(data);
      const double slack = round_off * (ticks.back() - ticks.front());
      if (lowest < ticks.front() - slack || highest > ticks.back() + slack)
        warnings.push_back(
            fmt::format("the table '{}' has the {} from {:.6g} to {:.6g}, and the case's data from {:.6g} to "
                        "{:.6g}; beyond its ends the outermost values hold",
                        name, field, ticks.front(), ticks.back(), lowest, highest));
    }
}

}  // namespace lapwood
