#include "backends/sparse/cell_loop.hpp"

#include <algorithm>
#include <map>

namespace lapwood::sparse {
namespace {

class CellIntegrator {
 public:
  explicit CellIntegrator(const Form& form)
      : form_(form),
        mapping_(form.mesh(), form.points_per_axis),
        weights_(points_per_cell(form.mesh(), form.points_per_axis)) {}

  void move_to(Index cell) { mapping_.move_to(cell); }

  /// matrix += test diag(weights) trial^T
  void add(const Term& term, MutableView matrix) {
    const Index points = mapping_.size();
    set_weights(term.coefficient);
    const Vector& trial = shapes(form_.trial, term.trial);
    const Index columns = std::ssize(trial) / points;
    weighted_.resize(trial.size());
    for (Index j = 0; j < columns; ++j)
      for (Index q = 0; q < points; ++q) weighted_[q * columns + j] = weights_[q] * trial[j * points + q];
    const Vector& test = shapes(form_.test, term.test);
    for (Index i = 0; i < std::ssize(test) / points; ++i)
      add_row(&test[i * points], points, matrix.subspan(i * columns, columns));
  }

 private:
  Basis& basis(const Space& space) { return bases_.try_emplace(&space, space, mapping_).first->second; }

  const Vector& shapes(const Layout& layout, const Factor& factor) {
    Basis& functions = basis(*layout.space(factor.block));
    return factor.is_value() ? functions.shape_values()
                             : functions.shape_derivatives(factor.derivative, factor.second_derivative);
  }

  void set_weights(const Coefficient& coefficient) {
    const double* variation = nullptr;
    if (const auto* table = std::get_if<PointValues>(&coefficient.variation))
      variation = &(*table->values)[mapping_.cell() * mapping_.size()];
    if (const auto* field = std::get_if<KnownField>(&coefficient.variation))
      variation = values_of(*field, basis(*field->space)).data();
    for (int q = 0; q < mapping_.size(); ++q)
      weights_[q] = coefficient.constant * mapping_.weights()[q] * (variation != nullptr ? variation[q] : 1);
  }

  /// Four columns at a time stay in one register over the whole sum.
  void add_row(const double* test, Index points, MutableView row) const {
    constexpr Index width = 4;
    const Index columns = std::ssize(row);
    Index j = 0;
    for (; j + width <= columns; j += width) {
      std::array<double, width> sums{};
      for (Index q = 0; q < points; ++q)
        for (Index k = 0; k < width; ++k) sums[k] += test[q] * weighted_[q * columns + j + k];
      for (Index k = 0; k < width; ++k) row[j + k] += sums[k];
    }
    for (; j < columns; ++j) {
      double sum = 0;
      for (Index q = 0; q < points; ++q) sum += test[q] * weighted_[q * columns + j];
      row[j] += sum;
    }
  }

  const Form& form_;
  Mapping mapping_;
  std::map<const Space*, Basis> bases_;
  Vector weights_;
  Vector weighted_;
};

}  // namespace

void assemble_cells(const Form& form, const std::function<void(const CellMatrix&)>& insert) {
  std::map<std::pair<int, int>, std::vector<Term>> terms_by_block;
  for (const Term& term : form.terms)
    if (term.coefficient.constant != 0) terms_by_block[{term.test.block, term.trial.block}].push_back(term);

  CellIntegrator integrator(form);
  Vector values;
  for (Index cell = 0; cell < form.mesh().cell_count && !terms_by_block.empty(); ++cell) {
    integrator.move_to(cell);
    for (const auto& [block, terms] : terms_by_block) {
      const auto rows = form.test.space(block.first)->cell_nodes(cell);
      const auto columns = form.trial.space(block.second)->cell_nodes(cell);
      values.assign(rows.size() * columns.size(), 0.0);
      for (const Term& term : terms) integrator.add(term, values);
      insert({block.first, block.second, rows, columns, values});
    }
  }
}

}  // namespace lapwood::sparse
