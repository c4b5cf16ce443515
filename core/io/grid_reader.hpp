#pragma once

#include "core/io/csv.hpp"
#include "core/model/grid.hpp"

namespace lapwood {

/// A field from a table, and the names of its axes: x, y, z, depth or t.
struct NamedGrid {
  Grid grid;
  std::vector<std::string> axes;
};

/// From a table with a header and one row for each point of a grid, in any order. With no `column` the values
/// are in the only other one. Throws InputError.
NamedGrid read_grid(CsvFile csv, const std::optional<std::string>& column, const Origin& origin);

/// Every number of the rows that hold numbers alone, in their order.
Vector read_numbers(CsvFile csv);

}  // namespace lapwood
