#pragma once

#include <functional>

#include "core/algebra/form.hpp"

namespace lapwood::sparse {

/// One cell's contribution to one block of a matrix. Rows and columns are nodes of the blocks' spaces, and
/// the values run along the rows.
struct CellMatrix {
  int test_block;
  int trial_block;
  std::span<const int> rows;
  std::span<const int> columns;
  View values;
};

/// Integrates the form cell by cell and hands each piece to `insert`. It knows nothing of their storage.
void assemble_cells(const Form& form, const std::function<void(const CellMatrix&)>& insert);

}  // namespace lapwood::sparse
