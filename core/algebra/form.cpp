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

void Form::add_mass(int test_block, int trial_block, const Coefficient& c) {
  terms.push_back({{test_block}, {trial_block}, c});
}

void Form::add_diffusion(int block, const TensorCoefficient& c) {
  for (int a = 0; a < mesh().dimension; ++a)
    for (int b = 0; b < mesh().dimension; ++b)
      if (c[a][b].constant != 0) terms.push_back({{block, a}, {block, b}, c[a][b]});
}

void Form::add_convection(int block, const VectorCoefficient& velocity) {
  for (int axis = 0; axis < mesh().dimension; ++axis)
    terms.push_back({{block}, {block, axis}, velocity[axis]});
}

void Form::add_divergence(int pressure_block) {
  for (int axis = 0; axis < mesh().dimension; ++axis) {
    terms.push_back({{pressure_block}, {axis, axis}, {-1}});
    terms.push_back({{axis, axis}, {pressure_block}, {-1}});
  }
}

Form pressure_laplacian(const Form& darcy) {
  const Layout pressure({darcy.test.space(darcy.test.blocks() - 1)});
  Form laplacian{pressure, pressure, darcy.points_per_axis};
  for (const Term& term : darcy.terms) {
    const Factor slope{0, term.test.block};
    if (term.is_mass() && term.test == term.trial)
      laplacian.terms.push_back({slope, slope, reciprocal(term.coefficient)});
  }
  return laplacian;
}

}  // namespace lapwood
