#include "core/discretization/supg.hpp"

namespace lapwood {

Supg::Supg(const GaussPoints& points, const Space& space) : degree_(space.degree()) {
  const Mesh& mesh = points.mesh();
  for (int a = 0; a < mesh.dimension; ++a)
    for (int b = mesh.is_box() ? a : 0; b <= a; ++b) {
      Vector entry(points.size());
      for_each_cell(space, points.per_axis(), [&](const Mapping& mapping, Basis&, Index first) {
        const CellShape shape = mesh.shape(mapping.cell());
        for (int q = 0; q < mapping.size(); ++q)
          for (int side = 0; side < shape.sides(); ++side) {
            const Point across = combine({mapping.reference_gradient(q, 0), mapping.reference_gradient(q, 1),
                                          mapping.reference_gradient(q, 2)},
                                         shape.normal(side));
            entry[first + q] += across[a] * across[b] / 2;
          }
      });
      metric_.rows[a][b] = metric_.rows[b][a] = Symbol::auxiliary(static_cast<int>(entries_.size()));
      entries_.push_back(pointwise(std::move(entry)));
    }
}

Integrals Supg::integrals(Model model, int scalar) const {
  using enum Operation;
  const Expression at_unit_speed = model.diffusivity(scalar)[0][0].substituted([](const Symbol& symbol) {
    return symbol.kind == Symbol::Kind::velocity ? std::optional<Expression>(symbol.index == 0 ? 1 : 0)
                                                 : std::nullopt;
  });
  for (Expression& component : model.balances[scalar].flux) component = at_rest(component);
  const Medium diffusivity = model.diffusivity(scalar);
  const Expression length = at_unit_speed == diffusivity[0][0] ? 0 : at_unit_speed - diffusivity[0][0];

  const VectorExpression u = model.velocity();
  const double k2 = degree_ * degree_;
  Expression diffusion;
  for (int a = 0; a < model.dimension; ++a)
    diffusion = diffusion + k2 * (k2 + 11) * dot(metric_[a], diffusivity[a]);
  const Expression unresolved =
      Expression::apply(max, {0, 1 - 2 * length * root_of(k2 * metric_.mean(model.dimension))});
  Expression in_cores;
  for (const Feature& feature : model.features) in_cores = in_cores + feature.weight;
  const Expression is_in_core = Expression::apply(less, {0, in_cores});
  const Expression tau =
      unresolved / Expression::apply(sqrt, {4 * k2 * dot(u, metric_ * u) + diffusion * diffusion});
  const Expression residual = model.scalar_residual(scalar);
  Integrals all;
  for (int axis = 0; axis < model.dimension; ++axis)
    all.push_back({.test = Symbol::scalar(scalar).along(axis),
                   .integrand = Expression::apply(
                       select, {is_in_core, tau * dot(u, u) * Symbol::scalar(scalar).along(axis),
                                tau * u[axis] * residual}),
                   .role = Role::correction});
  return all;
}

Bindings Supg::with_metric(Bindings bindings) const {
  for (int index = 0; const Coefficient& entry : entries_) bindings.bind(Symbol::auxiliary(index++), entry);
  return bindings;
}

}  // namespace lapwood
