#pragma once

#include "core/case/table_data.hpp"

namespace lapwood {

/// Eclipse's grid files: keywords, each with values up to a slash, in which 3*1.5 repeats and -- opens a
/// comment.
bool is_grdecl(std::string_view text);

/// One keyword's values as equal cells that fill the box. Throws InputError where the file says that they
/// are not that: for cells of several sizes, inactive ones, and values that another keyword changes.
TableData read_grdecl(std::string_view text, const TableOptions& options);

}  // namespace lapwood
