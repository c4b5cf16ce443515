#pragma once

#include <map>
#include <optional>

#include "core/model/calendar.hpp"
#include "core/model/grid.hpp"
#include "core/tables/nulls.hpp"

namespace lapwood {

/// The options are what a case says of how to read a table.
struct TableOptions {
  /// The file is given by its path, and the origin is where the case names it.
  std::string file;
  Origin origin{};
  std::optional<std::string> column{};

  /// These are the headings of x, y, z, depth, t or fields. If there are any, no other column is a
  /// coordinate.
  std::map<std::string, std::string> coordinates{};
  Nulls nulls{};

  /// So many equal cells along each axis fill the box round the domain, whose extent is in the case's units.
  std::vector<int> cells{};
  Origin cells_origin{};
  std::vector<Interval> box{{0, 1}, {0, 1}};

  /// In an SI case, coordinates in other units are converted to metres and seconds.
  bool is_si = false;

  /// The column of the time may hold dates. Their format is that of strftime, or empty for ISO 8601.
  std::optional<Calendar> calendar{};
  std::string date_format{};
};

/// Returns whether an axis of a table is a field, and not the position or the time.
inline bool is_field_axis(const std::string& axis) {
  return axis != "x" && axis != "y" && axis != "z" && axis != "depth" && axis != "t";
}

/// This is a field that was read from a table. Its axes are named x, y, z, depth, t or by a field.
struct TableData {
  /// Nulls are NaN until close_gaps takes them out.
  Grid grid;

  /// Each value has the number of its line in the file.
  std::vector<int> lines{};
  std::vector<std::string> warnings{};

  /// The coordinates of a table of cells are the middles of those cells.
  bool is_of_cells = false;

  /// These are the units that the file states for its values, and for those of its axes that are fields.
  std::string unit{};
  std::map<std::string, std::string> units_of_fields{};
};

}  // namespace lapwood
