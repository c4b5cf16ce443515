#include "core/algebra/bordered.hpp"

#include <algorithm>

#include "core/algebra/vectors.hpp"

extern "C" {
void dgetrf_(const int* m, const int* n, double* a, const int* lda, int* pivots, int* info);
void dgetrs_(const char* transpose, const int* n, const int* columns, const double* a, const int* lda,
             const int* pivots, double* b, const int* ldb, int* info, std::size_t);
}

namespace lapwood {
namespace {

LinearSystem as_regular(LinearSystem system) {
  system.has_null_space = false;
  return system;
}

}  // namespace

std::unique_ptr<Operator> Assembler::assemble_with_borders(const Form& form) const {
  if (form.test.lumped() + form.trial.lumped() == 0) return assemble(form);
  return std::make_unique<BorderedOperator>(form, *this);
}

BorderedOperator::BorderedOperator(Form form, const Assembler& assembler)
    : Operator(std::move(form)), assembler_(&assembler) {
  BorderedOperator::reassemble();
}

void BorderedOperator::reassemble() {
  Form nodal{form().test.without_lumped(), form().trial.without_lumped(), form().points_per_axis,
             form().terms};
  std::vector<MatrixEntry> entries;
  borders_.clear();
  for (const MatrixEntry& entry : *form().wall_entries)
    (entry.row < nodal.test.size() && entry.column < nodal.trial.size() ? entries : borders_)
        .push_back(entry);
  nodal.wall_entries = std::make_shared<const std::vector<MatrixEntry>>(std::move(entries));
  assembler_->assemble_into(nodal_, nodal);
}

void BorderedOperator::apply_on_own_cells(View x, MutableView y) const {
  const Form& nodal = nodal_->form();
  nodal_->apply_on_own_cells(x.first(nodal.trial.size()), y.first(nodal.test.size()));
  std::ranges::fill(y.subspan(nodal.test.size()), 0.0);
  for (const MatrixEntry& entry : borders_) y[entry.row] += entry.value * x[entry.column];
}

// The constants that LinearSolver would take out of a residual are not those of the bordered system.
BorderedSolver::BorderedSolver(const LinearSystem& system, const Backend& backend)
    : LinearSolver(as_regular(system)),
      is_singular_(system.has_null_space),
      nodal_(backend.make_solver(as_regular(system))) {}

void BorderedSolver::set_up() {
  // The Schur complement is a difference of like terms, so an iterative solver must find these digits.
  constexpr double tolerance = 1e-5;

  const Operator& nodal = dynamic_cast<const BorderedOperator&>(matrix()).nodal();
  nodal_->prepare(nodal);
  const Layout& nodes = nodal.form().test;
  responses_.assign(matrix().form().trial.lumped(), Vector(nodes.size()));
  for (const auto& [row, column, value, side] : *matrix().form().wall_entries)
    if (row < nodes.size() && column >= nodes.size()) responses_[column - nodes.size()][row] += value;
  for (Vector& response : responses_) {
    Vector column = std::exchange(response, {});
    nodes.sum_shared(column);
    if (nodes.max_abs(column) == 0) continue;
    response.resize(column.size());
    nodal_->solve(column, response, {tolerance});
  }
  update_rows(matrix().form());
}

void BorderedSolver::update_rows(const Form& form) {
  const int count = form.test.lumped();
  const Index nodes = form.test.size() - count;
  rows_.clear();
  factors_.assign(static_cast<std::size_t>(count) * count, 0.0);
  for (const MatrixEntry& entry : *form.wall_entries) {
    if (entry.row < nodes) continue;
    double* const row = &factors_[entry.row - nodes];
    if (entry.column >= nodes) {
      row[(entry.column - nodes) * count] += entry.value;
      continue;
    }
    rows_.push_back(entry);
    for (Index column = 0; column < count; ++column)
      if (!responses_[column].empty()) row[column * count] -= entry.value * responses_[column][entry.column];
  }
  form.test.communicator().sum_each(factors_);
  // Tying one unknown to zero selects one of the solutions.
  if (is_singular_) {
    double diagonal = 0;
    for (const MatrixEntry& entry : *form.wall_entries)
      if (entry.row == nodes && entry.column == nodes) diagonal += entry.value;
    factors_[0] += form.test.communicator().sum(diagonal);
  }
  pivots_.resize(count);
  int info = 0;
  dgetrf_(&count, &count, factors_.data(), &count, pivots_.data(), &info);
  if (info != 0) fail("the equations of the wells are singular");
}

void BorderedSolver::precondition(View residual, MutableView correction) {
  const int count = static_cast<int>(pivots_.size()), one = 1;
  const Index nodes = std::ssize(residual) - count;
  const MutableView nodal = correction.first(nodes), lumped = correction.subspan(nodes);
  nodal_->apply_preconditioner(residual.first(nodes), nodal);
  std::ranges::fill(lumped, 0.0);
  for (const MatrixEntry& entry : rows_) correction[entry.row] -= entry.value * nodal[entry.column];
  matrix().form().test.communicator().sum_each(lumped);
  add_scaled(lumped, 1, residual.subspan(nodes));
  int info = 0;
  dgetrs_("N", &count, &one, factors_.data(), &count, pivots_.data(), lumped.data(), &count, &info, 1);
  for (int column = 0; column < count; ++column)
    if (!responses_[column].empty()) add_scaled(nodal, -lumped[column], responses_[column]);
}

}  // namespace lapwood
