#pragma once

#include "core/case/values.hpp"
#include "core/model/problem.hpp"
#include "core/tables/table_data.hpp"

namespace lapwood {

/// Parses a table, whose format it recognises by the content. Throws InputError.
TableData parse_table(const std::string& bytes, const TableOptions& options);

/// Makes each of the case's tables a name for formulas.
void read_tables(const Node& document, const Problem& problem, ValueReader& read,
                 std::vector<std::string>& warnings);

/// Warns of each table of a field that does not cover the values which the case's data give that field.
void warn_of_short_tables(const Node& document, const Problem& problem, const ValueReader& read,
                          std::vector<std::string>& warnings);

}  // namespace lapwood
