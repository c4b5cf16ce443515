#pragma once

#include "core/case/conversions.hpp"
#include "core/tables/table_data.hpp"

namespace lapwood {

/// Converts the values of a table, and those of its axes that are fields, into the case's units. Adds a
/// warning if the file states another unit for values that the case leaves as they are. Throws InputError.
void convert_table(const Node& table, const Conversions& conversions, TableData& data);

/// Records the units of a table that was converted, so that the keys which name it can be checked.
void note_units_of_table(const Node& table, const TableData& data, Conversions& conversions);

}  // namespace lapwood
