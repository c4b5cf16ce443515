#include "backends/sparse/assembler.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>
#include <set>

#include "backends/sparse/cell_loop.hpp"
#include "backends/sparse/low_order.hpp"
#include "core/support/error.hpp"

namespace lapwood::sparse {
namespace {

/// For each node, the cells that it belongs to.
Matrix cells_of_nodes(const Space& space) {
  Matrix incidence{space.mesh().cell_count(), std::vector<int>(space.size() + 1)};
  for (Index cell = 0; cell < incidence.column_count; ++cell)
    for (const int node : space.cell_nodes(cell)) ++incidence.offsets[node];
  std::partial_sum(incidence.offsets.begin(), incidence.offsets.end(), incidence.offsets.begin());
  incidence.columns.resize(incidence.offsets.back());
  for (Index cell = 0; cell < incidence.column_count; ++cell)
    for (const int node : space.cell_nodes(cell))
      incidence.columns[--incidence.offsets[node]] = static_cast<int>(cell);
  return incidence;
}

/// Zeros wherever a term couples two nodes of a cell.
Matrix empty_matrix(const Form& form) {
  Matrix matrix{form.trial.size()};
  std::vector<int> row;
  for (int block = 0; block < form.test.blocks(); ++block) {
    std::set<int> coupled;
    for (const Term& term : form.terms)
      if (term.test.block == block) coupled.insert(term.trial.block);
    const Matrix cells = cells_of_nodes(*form.test.space(block));
    for (Index node = 0; node < cells.row_count(); ++node) {
      for (const int other : coupled) {
        row.clear();
        for (int entry = cells.offsets[node]; entry < cells.offsets[node + 1]; ++entry)
          for (const int column : form.trial.space(other)->cell_nodes(cells.columns[entry]))
            row.push_back(static_cast<int>(form.trial.offset(other) + column));
        std::sort(row.begin(), row.end());
        matrix.columns.insert(matrix.columns.end(), row.begin(), std::unique(row.begin(), row.end()));
      }
      if (matrix.columns.size() > std::numeric_limits<int>::max())
        throw SolveError(
            "the matrix has more than 2^31 entries\n  remedy: use the tensor backend, or fewer cells");
      matrix.offsets.push_back(static_cast<int>(matrix.columns.size()));
    }
  }
  matrix.columns.shrink_to_fit();
  matrix.values.resize(matrix.columns.size());
  return matrix;
}

void add_form(const Form& form, Matrix& matrix) {
  assemble_cells(form, [&](const CellMatrix& cell) {
    const Index first_column = form.trial.offset(cell.trial_block);
    const double* value = cell.values.data();
    for (const int node : cell.rows) {
      const int row_begin = matrix.offsets[form.test.offset(cell.test_block) + node];
      // Rows are short and a cell's columns mostly ascend, so walking beats bisection.
      int entry = row_begin;
      for (const int column : cell.columns) {
        if (matrix.columns[entry] > first_column + column) entry = row_begin;
        while (matrix.columns[entry] != first_column + column) ++entry;
        matrix.values[entry] += *value++;
      }
    }
  });
}

class MatrixOperator : public Operator {
 public:
  explicit MatrixOperator(Form form) : Operator(std::move(form)), matrix_(empty_matrix(this->form())) {
    add_form(this->form(), matrix_);
  }

  const Matrix& matrix() const { return matrix_; }

 private:
  void apply_on_own_cells(View x, MutableView y) const override { matrix_.multiply(x, y); }

  void reassemble(const Form& previous) override {
    Form kept = form();
    Form changed = form();
    kept.terms.clear();
    changed.terms.clear();
    for (std::size_t i = 0; i < form().terms.size(); ++i) {
      const Term& term = form().terms[i];
      const bool is_constant_in_time = !std::holds_alternative<KnownField>(term.coefficient.variation);
      (is_constant_in_time && term == previous.terms[i] ? kept : changed).terms.push_back(term);
    }
    if (kept_values_.empty() || kept.terms != kept_terms_) {
      std::fill(matrix_.values.begin(), matrix_.values.end(), 0.0);
      add_form(kept, matrix_);
      kept_terms_ = kept.terms;
      kept_values_ = matrix_.values;
    } else {
      matrix_.values = kept_values_;
    }
    add_form(changed, matrix_);
  }

  Matrix matrix_;

  /// The terms that the last update left alone, and their sum.
  std::vector<Term> kept_terms_;
  Vector kept_values_;
};

}  // namespace

std::unique_ptr<Operator> MatrixAssembler::assemble(Form form) const {
  return std::make_unique<MatrixOperator>(std::move(form));
}

const Matrix& matrix_of(const Operator& assembled) {
  return dynamic_cast<const MatrixOperator&>(assembled).matrix();
}

Matrix schur_approximation(const Operator& darcy, const std::vector<Index>& fixed, bool floats) {
  const Form form = pressure_laplacian(darcy.form());
  Matrix laplacian =
      form.test.space(0)->degree() == 1 ? MatrixOperator(form).matrix() : low_order_matrix(form);
  if (floats) {
    // For a right side that sums to zero this changes the solution by a constant alone.
    laplacian.diagonal(laplacian.row_count() / 2) *= 2;
    return laplacian;
  }
  // A constant pressure drives flow through open walls alone. With M lumped, B M^-1 B^T 1 is that flow.
  const Layout& layout = darcy.form().test;
  const Index velocities = layout.offset(layout.blocks() - 1);
  Vector ones(layout.size());
  std::fill(ones.begin(), ones.begin() + velocities, 1.0);
  const Vector lumped_mass = darcy * ones;
  for (double& one : ones) one = 1 - one;
  Vector flow = darcy * ones;
  for (Index i = 0; i < velocities; ++i) flow[i] /= std::abs(lumped_mass[i]);
  for (const Index index : fixed) flow[index] = 0;
  const Vector leak = darcy * flow;
  for (Index row = 0; row < laplacian.row_count(); ++row)
    laplacian.diagonal(row) += std::abs(leak[velocities + row]);
  return laplacian;
}

}  // namespace lapwood::sparse
