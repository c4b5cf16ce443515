#include "backends/sparse/assembler.hpp"

#include <algorithm>
#include <cmath>

#include "backends/sparse/cell_loop.hpp"
#include "backends/sparse/low_order.hpp"
#include "core/algebra/vectors.hpp"

namespace lapwood::sparse {
namespace {

/// Holds the stencil of each pair of blocks that a term couples.
class BlockStencils {
 public:
  BlockStencils(const Form& form, Stencils& stencils)
      : by_test_(form.test.blocks(), Row(form.trial.blocks())) {
    for (const auto& [role, test, trial, coefficient] : form.terms)
      by_test_[test.block][trial.block] =
          stencils.of(form.test.space(test.block), form.trial.space(trial.block));
  }

  Matrix zeros(const Form& form) const {
    Index entries = 0;
    for (const Row& row : by_test_)
      for (const auto& stencil : row) entries += stencil ? std::ssize(stencil->columns) : 0;
    require_indexable(entries);
    Matrix matrix{.column_count = form.trial.size(), .values = Vector(entries)};
    matrix.columns.reserve(entries);
    for (int test = 0; test < form.test.blocks(); ++test)
      for (Index node = 0; node < form.test.space(test)->size(); ++node) {
        for (int trial = 0; trial < form.trial.blocks(); ++trial) {
          const auto& stencil = by_test_[test][trial];
          if (!stencil) continue;
          for (int entry = stencil->offsets[node]; entry < stencil->offsets[node + 1]; ++entry)
            matrix.columns.push_back(static_cast<int>(form.trial.offset(trial)) + stencil->columns[entry]);
        }
        matrix.offsets.push_back(static_cast<int>(matrix.columns.size()));
      }
    return matrix;
  }

  void add(const Form& form, Matrix& matrix) const {
    assemble_cells(form, [&](const CellMatrix& cell) {
      const Row& stencils = by_test_[cell.test_block];
      const Stencil& own = *stencils[cell.trial_block];
      const std::uint16_t* place = own.places_of(cell.cell);
      const Index columns = std::ssize(own.trial->cell_nodes(cell.cell));
      const double* values = cell.values.data;
      for (const int node : own.test->cell_nodes(cell.cell)) {
        double* row = &matrix.values[matrix.offsets[form.test.offset(cell.test_block) + node]];
        for (int trial = 0; trial < cell.trial_block; ++trial)
          if (stencils[trial]) row += stencils[trial]->offsets[node + 1] - stencils[trial]->offsets[node];
        for (Index j = 0; j < columns; ++j) row[*place++] += values[j];
        values += cell.values.stride;
      }
    });
  }

 private:
  using Row = std::vector<std::shared_ptr<const Stencil>>;
  std::vector<Row> by_test_;
};

class MatrixOperator : public Operator {
 public:
  MatrixOperator(Form form, Stencils& stencils)
      : Operator(std::move(form)), stencils_(this->form(), stencils), matrix_(stencils_.zeros(this->form())) {
    assemble();
  }

  const Matrix& matrix() const { return matrix_; }

 private:
  /// A part holds some terms, and the matrix entries of their sum.
  struct Part {
    std::vector<Term> terms;
    Vector values;
  };

  void apply_on_own_cells(View x, MutableView y) const override { matrix_.multiply(x, y); }
  void reassemble() override { assemble(); }

  void add_terms(std::vector<Term> terms) {
    Form some = form();
    some.terms = std::move(terms);
    stencils_.add(some, matrix_);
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
    for (const auto& [row, column, value, side] : *form().wall_entries)
      matrix_.values[matrix_.place_of(row, column)] += value;
  }

  BlockStencils stencils_;
  Matrix matrix_;
  Part storage_, lasting_;
};

}  // namespace

std::unique_ptr<Operator> MatrixAssembler::assemble(Form form) const {
  return std::make_unique<MatrixOperator>(std::move(form), stencils_);
}

const Matrix& matrix_of(const Operator& assembled) {
  return dynamic_cast<const MatrixOperator&>(assembled).matrix();
}

bool has_entries(const Operator& matrix) { return dynamic_cast<const MatrixOperator*>(&matrix) != nullptr; }

void remove_null_space(Matrix& laplacian, const Communicator& communicator) {
  const Index rows = laplacian.row_count();
  if (communicator.min(rows > 0 ? communicator.rank() : communicator.ranks()) != communicator.rank()) return;
  // Doubling a diagonal entry ties its node to zero, and the stiffest node of the middle third holds best.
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
  Matrix laplacian = form.test.space(0)->degree() == 1 ? matrix_of(*MatrixAssembler().assemble(form))
                                                       : low_order_matrix(form);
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
