#include "core/algebra/form.hpp"

namespace lapwood {
namespace {

Coefficient reciprocal(const Coefficient& c) {
  if (c.is_uniform()) return {1 / c.constant};
  Vector values = *std::get<PointValues>(c.variation).values;
  for (double& value : values) value = 1 / value;
  return pointwise(std::move(values)).times(1 / c.constant);
}

}  // namespace

void Form::add_diffusion(int block, const TensorCoefficient& c) {
  for (int a = 0; a < mesh().dimension; ++a)
    for (int b = 0; b < mesh().dimension; ++b)
      if (c[a][b].constant != 0) terms.push_back({Role::diffusion, {block, a}, {block, b}, c[a][b]});
}

void Form::add_convection(int block, const VectorCoefficient& velocity) {
  for (int axis = 0; axis < mesh().dimension; ++axis)
    terms.push_back({Role::convection, {block}, {block, axis}, velocity[axis]});
}

void Form::add_divergence(int pressure_block) {
  for (int axis = 0; axis < mesh().dimension; ++axis) {
    terms.push_back({Role::constraint, {pressure_block}, {axis, axis}, {-1}});
    terms.push_back({Role::constraint, {axis, axis}, {pressure_block}, {-1}});
  }
}

Form pressure_laplacian(const Form& saddle_point) {
  const Layout pressure({saddle_point.test.space(saddle_point.test.blocks() - 1)});
  Form laplacian{pressure, pressure, saddle_point.points_per_axis};
  for (const Term& term : saddle_point.terms) {
    const Factor slope{0, term.test.block};
    if (term.role == Role::drag && term.test == term.trial)
      laplacian.terms.push_back({Role::diffusion, slope, slope, reciprocal(term.coefficient)});
  }
  return laplacian;
}

}  // namespace lapwood
