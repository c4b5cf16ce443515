#include "backends/sparse/assembler.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>
#include <set>

#include "backends/sparse/cell_loop.hpp"
#include "backends/sparse/low_order.hpp"
#include "core/algebra/vectors.hpp"
#include "core/support/error.hpp"

namespace lapwood::sparse {
namespace {

/// For each node, the cells that it belongs to.
Matrix cells_of_nodes(const Space& space) {
  Matrix incidence{space.mesh().cell_count, std::vector<int>(space.size() + 1)};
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
    assemble();
  }

  const Matrix& matrix() const { return matrix_; }

 private:
  /// Terms, and their sum.
  struct Part {
    std::vector<Term> terms;
    Vector values;
  };

  void apply_on_own_cells(View x, MutableView y) const override { matrix_.multiply(x, y); }
  void reassemble() override { assemble(); }

  void add_terms(std::vector<Term> terms) {
    Form some = form();
    some.terms = std::move(terms);
    add_form(some, matrix_);
  }

  void integrate(Part& part, const std::vector<Term>& terms) {
    if (!part.values.empty() && terms == part.terms) return;
    std::ranges::fill(matrix_.values, 0.0);
    add_terms(terms);
    part = {terms, matrix_.values};
  }

  /// The convection changes with every step and the weight of the storage with every step size, so the sums
  /// of the other terms are kept. They are added in one order, so the matrix depends on the form alone and
  /// not on those before it.
  void assemble() {
    std::vector<Term> storage, lasting, rest;
    const bool convects = std::ranges::count(form().terms, Role::convection, &Term::role) > 0;
    for (const Term& term : form().terms) {
      const bool lasts = term.role == Role::diffusion || term.role == Role::reaction;
      (convects && term.role == Role::storage ? storage : convects && lasts ? lasting : rest).push_back(term);
    }
    std::erase_if(storage, [](const Term& term) { return term.coefficient.constant == 0; });
    const double weight = storage.empty() ? 0 : storage[0].coefficient.constant;
    for (Term& term : storage) term.coefficient.constant /= weight;
    if (weight != 0) integrate(storage_, storage);
    if (convects) {
      integrate(lasting_, lasting);
      matrix_.values = lasting_.values;
    } else {
      std::ranges::fill(matrix_.values, 0.0);
    }
    if (weight != 0) add_scaled(matrix_.values, weight, storage_.values);
    add_terms(rest);
    for (const auto& [row, column, value] : *form().wall_entries)
      matrix_.values[matrix_.place_of(row, column)] += value;
  }

  Matrix matrix_;
  Part storage_, lasting_;
};

}  // namespace

std::unique_ptr<Operator> MatrixAssembler::assemble(Form form) const {
  return std::make_unique<MatrixOperator>(std::move(form));
}

const Matrix& matrix_of(const Operator& assembled) {
  return dynamic_cast<const MatrixOperator&>(assembled).matrix();
}

void remove_null_space(Matrix& laplacian, const Communicator& communicator) {
  const Index rows = laplacian.row_count();
  if (communicator.min(rows > 0 ? communicator.rank() : communicator.ranks()) != communicator.rank()) return;
  // The stiffest node of the middle third holds best.
  // Only a clear lead counts, so that round-off does not choose among equals.
  constexpr double lead = 1.5;
  Index chosen = rows / 2;
  for (Index row = rows / 3; row < 2 * rows / 3; ++row)
    if (laplacian.values[laplacian.place_of(row, row)] >
        lead * laplacian.values[laplacian.place_of(chosen, chosen)])
      chosen = row;
  laplacian.values[laplacian.place_of(chosen, chosen)] *= 2;
}

Matrix schur_approximation(const Operator& saddle_point, const LinearSolver& solver) {
  const Form form = pressure_laplacian(saddle_point.form());
  Matrix laplacian =
      form.test.space(0)->degree() == 1 ? MatrixOperator(form).matrix() : low_order_matrix(form);
  const Layout& layout = saddle_point.form().test;
  if (solver.system().has_null_space) {
    remove_null_space(laplacian, layout.communicator());
    return laplacian;
  }
  // A constant pressure drives flow through open walls alone. With the diagonal for M, B M^-1 B^T 1 is that
  // flow.
  const Matrix& whole = matrix_of(saddle_point);
  const Index velocities = layout.offset(layout.blocks() - 1);
  Vector mass(layout.size()), pressure(layout.size());
  for (Index i = 0; i < velocities; ++i) mass[i] = whole.values[whole.place_of(i, i)];
  layout.sum_shared(mass);
  std::fill(pressure.begin() + velocities, pressure.end(), 1.0);
  Vector flow = saddle_point * pressure;
  for (Index i = 0; i < velocities; ++i) flow[i] /= mass[i];
  solver.zero_fixed(flow);
  Vector leak = saddle_point * flow;
  layout.zero_ghosts(leak);
  for (Index row = 0; row < laplacian.row_count(); ++row)
    laplacian.values[laplacian.place_of(row, row)] += std::abs(leak[velocities + row]);
  return laplacian;
}

}  // namespace lapwood::sparse
