#include "core/fem/basis.hpp"

#include <algorithm>

namespace lapwood {

Basis::Basis(const Space& space, const Mapping& mapping)
    : space_(&space),
      mapping_(&mapping),
      table_(space.element().tabulate(mapping.rule().points)),
      values_(table_.points),
      gradients_(table_.points),
      derivatives_(table_.points) {}

void Basis::combine(const Vector& shapes, View nodal) {
  const auto nodes = space_->cell_nodes(mapping_->cell());
  const Index points = table_.points;
  // Four points at a time stay in one register over the whole sum.
  constexpr Index width = 4;
  Index q = 0;
  for (; q + width <= points; q += width) {
    std::array<double, width> sums{};
    for (Index i = 0; i < table_.functions; ++i)
      for (Index j = 0; j < width; ++j) sums[j] += nodal[nodes[i]] * shapes[i * points + q + j];
    std::copy(sums.begin(), sums.end(), values_.begin() + q);
  }
  for (; q < points; ++q) {
    double sum = 0;
    for (Index i = 0; i < table_.functions; ++i) sum += nodal[nodes[i]] * shapes[i * points + q];
    values_[q] = sum;
  }
}

const Vector& Basis::values(View nodal) {
  combine(table_.values, nodal);
  return values_;
}

/// On a box only one reference coordinate varies along each axis, which saves most of the chain rule.
bool Basis::varies_along(int reference, int axis) const {
  for (int q = 0; q < table_.points; ++q)
    if (mapping_->reference_gradient(q, reference)[axis] != 0) return true;
  return false;
}

const Vector& Basis::derivatives(View nodal, int axis) {
  std::fill(derivatives_.begin(), derivatives_.end(), 0.0);
  for (int reference = 0; reference < mapping_->dimension(); ++reference) {
    if (!varies_along(reference, axis)) continue;
    combine(table_.derivatives[reference], nodal);
    for (int q = 0; q < table_.points; ++q)
      derivatives_[q] += values_[q] * mapping_->reference_gradient(q, reference)[axis];
  }
  return derivatives_;
}

const std::vector<Point>& Basis::gradients(View nodal) {
  for (int axis = 0; axis < mapping_->dimension(); ++axis) {
    derivatives(nodal, axis);
    for (int q = 0; q < table_.points; ++q) gradients_[q][axis] = derivatives_[q];
  }
  return gradients_;
}

const Vector& Basis::shape_derivatives(int axis) {
  const Index points = table_.points;
  shape_derivatives_.assign(table_.values.size(), 0.0);
  for (int reference = 0; reference < mapping_->dimension(); ++reference) {
    if (!varies_along(reference, axis)) continue;
    for (int q = 0; q < points; ++q) values_[q] = mapping_->reference_gradient(q, reference)[axis];
    for (Index i = 0; i < table_.functions; ++i)
      for (Index q = 0; q < points; ++q)
        shape_derivatives_[i * points + q] += values_[q] * table_.derivatives[reference][i * points + q];
  }
  return shape_derivatives_;
}

void Basis::add_moments(View density, MutableView nodal) const {
  const auto nodes = space_->cell_nodes(mapping_->cell());
  for (Index i = 0; i < table_.functions; ++i) {
    double moment = 0;
    for (Index q = 0; q < table_.points; ++q)
      moment += mapping_->weights()[q] * density[q] * table_.values[i * table_.points + q];
    nodal[nodes[i]] += moment;
  }
}

void for_each_facet(const Space& space, const Wall& wall, int points_per_axis,
                    const std::function<void(const Mapping&, Basis&)>& visit) {
  const Mesh& mesh = space.mesh();
  for (int side = 0; side < 2 * mesh.dimension(); ++side) {
    const auto on_side = [side](const Facet& facet) { return facet.side == side; };
    if (std::none_of(wall.facets.begin(), wall.facets.end(), on_side)) continue;
    Mapping mapping(mesh, side_quadrature(mesh.shape, side, points_per_axis));
    Basis basis(space, mapping);
    for (const Facet& facet : wall.facets) {
      if (!on_side(facet)) continue;
      mapping.move_to(facet.cell);
      visit(mapping, basis);
    }
  }
}

}  // namespace lapwood
