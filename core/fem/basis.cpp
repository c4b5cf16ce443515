#include "core/fem/basis.hpp"

#include <algorithm>

namespace lapwood {

const Tabulation& Basis::table() {
  Tabulation& table = tables_[mapping_->rule_number()];
  if (table.functions == 0) table = space_->element(mapping_->cell()).tabulate(mapping_->rule().points);
  return table;
}

void Basis::combine(const Vector& shapes, View nodal, Vector& values) const {
  const auto nodes = space_->cell_nodes(mapping_->cell());
  const Index functions = std::ssize(nodes);
  const Index points = mapping_->size();
  values.resize(points);
  // Four points at a time stay in one register over the whole sum.
  constexpr Index width = 4;
  Index q = 0;
  for (; q + width <= points; q += width) {
    std::array<double, width> sums{};
    for (Index i = 0; i < functions; ++i)
      for (Index j = 0; j < width; ++j) sums[j] += nodal[nodes[i]] * shapes[i * points + q + j];
    std::copy(sums.begin(), sums.end(), values.begin() + q);
  }
  for (; q < points; ++q) {
    double sum = 0;
    for (Index i = 0; i < functions; ++i) sum += nodal[nodes[i]] * shapes[i * points + q];
    values[q] = sum;
  }
}

const Vector& Basis::values(View nodal) {
  combine(table().values, nodal, values_);
  return values_;
}

/// On a box only one reference coordinate varies along each axis, which saves most of the chain rule.
bool Basis::varies_along(int reference, int axis) const {
  return reference == axis || !mapping_->mesh().is_box();
}

const Vector& Basis::derivatives(View nodal, int axis, int second_axis) {
  if (second_axis != no_derivative) {
    combine(shape_derivatives(axis, second_axis), nodal, derivatives_);
    return derivatives_;
  }
  const int points = mapping_->size();
  derivatives_.assign(points, 0.0);
  for (int reference = 0; reference < mapping_->dimension(); ++reference) {
    if (!varies_along(reference, axis)) continue;
    combine(table().derivatives[reference], nodal, scratch_);
    for (int q = 0; q < points; ++q)
      derivatives_[q] += scratch_[q] * mapping_->reference_gradient(q, reference)[axis];
  }
  return derivatives_;
}

const std::vector<Point>& Basis::gradients(View nodal) {
  const int points = mapping_->size();
  gradients_.assign(points, {});
  for (int reference = 0; reference < mapping_->dimension(); ++reference) {
    combine(table().derivatives[reference], nodal, scratch_);
    for (int q = 0; q < points; ++q)
      move_by(gradients_[q], scratch_[q], mapping_->reference_gradient(q, reference));
  }
  return gradients_;
}

void Basis::add_shapes(const Vector& shapes, const std::function<double(int)>& factor) {
  const Index points = mapping_->size();
  scratch_.resize(points);
  for (int q = 0; q < points; ++q) scratch_[q] = factor(q);
  for (Index first = 0; first < std::ssize(shapes); first += points)
    for (Index q = 0; q < points; ++q) shape_derivatives_[first + q] += scratch_[q] * shapes[first + q];
}

const Vector& Basis::shape_derivatives(int axis, int second_axis) {
  const Tabulation& shapes = table();
  const Mapping& map = *mapping_;
  shape_derivatives_.assign(shapes.values.size(), 0.0);
  Element::SecondDerivatives& second = second_derivatives_[map.rule_number()];
  if (second_axis != no_derivative && second[0][0].empty())
    second = space_->element(map.cell()).second_derivatives(shapes);
  for (int r = 0; r < map.dimension(); ++r) {
    if (!varies_along(r, axis)) continue;
    if (second_axis == no_derivative) {
      add_shapes(shapes.derivatives[r], [&](int q) { return map.reference_gradient(q, r)[axis]; });
      continue;
    }
    add_shapes(shapes.derivatives[r],
               [&](int q) { return map.reference_curvature(q, axis, second_axis)[r]; });
    for (int s = 0; s < map.dimension(); ++s)
      if (varies_along(s, second_axis))
        add_shapes(second[r][s], [&](int q) {
          return map.reference_gradient(q, r)[axis] * map.reference_gradient(q, s)[second_axis];
        });
  }
  return shape_derivatives_;
}

void Basis::add_moments(View density, MutableView nodal, int axis) {
  const double* shape = (axis == no_derivative ? shape_values() : shape_derivatives(axis)).data();
  const Vector& weights = mapping_->weights();
  for (const int node : space_->cell_nodes(mapping_->cell())) {
    double moment = 0;
    for (std::size_t q = 0; q < weights.size(); ++q) moment += weights[q] * density[q] * *shape++;
    nodal[node] += moment;
  }
}

void for_each_facet(const Space& space, const Wall& wall, int points_per_axis,
                    const std::function<void(const Mapping&, Basis&)>& visit) {
  Mapping mapping(space.mesh(), points_per_axis);
  Basis basis(space, mapping);
  for (const Facet& facet : wall.facets) {
    mapping.move_to(facet);
    visit(mapping, basis);
  }
}

}  // namespace lapwood
