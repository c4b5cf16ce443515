#include "core/discretization/supg.hpp"

#include "core/discretization/sampling.hpp"

namespace lapwood {

Supg::Supg(Form diffusion, std::vector<Term> strong, Expression source, VectorCoefficient velocity,
           Coefficient dispersivity)
    : layout_(std::move(diffusion.test)),
      points_per_axis_(diffusion.points_per_axis),
      points_(layout_.mesh().cell_count * points_per_cell(layout_.mesh(), points_per_axis_)),
      source_(std::move(source)),
      velocity_(std::move(velocity)),
      strong_(std::move(strong)),
      dispersivity_(std::move(dispersivity)) {
  for (const Term& term : diffusion.terms)
    diffusivity_[term.test.derivative][term.trial.derivative] = term.coefficient;
  Vector times(points_);
  for_each_cell(*layout_.space(0), points_per_axis_, [&](const Mapping& mapping, Basis&, Index first) {
    for (int q = 0; q < mapping.size(); ++q) times[first + q] = time_scale(mapping, q, first + q).first;
  });
  const Coefficient tau = pointwise(std::move(times));
  for (int a = 0; a < layout_.mesh().dimension; ++a) {
    tau_velocity_[a] = product(tau, velocity_[a], points_per_axis_);
    for (const Term& term : strong_)
      tested_.push_back(
          {term.role, {0, a}, term.trial, product(tau_velocity_[a], term.coefficient, points_per_axis_)});
  }
}

std::pair<double, Point> Supg::time_scale(const Mapping& mapping, int q, Index point) const {
  // The cell's metric is half the sum of g g^T, with g across each side and as long as 1 over the height
  // there.
  const CellShape shape = mapping.mesh().shape(mapping.cell());
  const std::array gradients{mapping.reference_gradient(q, 0), mapping.reference_gradient(q, 1),
                             mapping.reference_gradient(q, 2)};
  const Point velocity = value_at(velocity_, point);
  Point metric_velocity{};
  double diffusion = 0, trace = 0;
  for (int side = 0; side < shape.sides(); ++side) {
    const Point across = combine(gradients, shape.normal(side));
    move_by(metric_velocity, dot(across, velocity) / 2, across);
    trace += dot(across, across) / 2;
    for (int axis = 0; axis < shape.dimension; ++axis)
      diffusion += across[axis] * dot(value_at(diffusivity_[axis], point), across) / 2;
  }
  const double k2 = std::pow(layout_.space(0)->degree(), 2);
  const double squared =
      1 / (4 * k2 * dot(velocity, metric_velocity) + std::pow(k2 * (k2 + 11) * diffusion, 2));
  const double unresolved =
      std::max(0.0, 1 - 2 * dispersivity_[point] * std::sqrt(k2 * trace / shape.dimension));
  return {unresolved * std::sqrt(squared), scaled(metric_velocity, -4 * k2 * squared)};
}

void Supg::add_terms(Form& form, double mass_weight) const {
  for (const auto& [role, test, trial, coefficient] : tested_)
    form.terms.push_back(
        {Role::correction, test, trial, coefficient.times(role == Role::storage ? mass_weight : 1)});
}

Vector Supg::residual(const Parts& parts) const {
  const Coefficient source = parts.source_time
                                 ? sampled(source_, layout_.mesh(), points_per_axis_, *parts.source_time)
                                 : Coefficient{};
  Vector residual(points_);
  for_each_cell(*layout_.space(0), points_per_axis_, [&](const Mapping& mapping, Basis& basis, Index first) {
    for (int q = 0; q < mapping.size(); ++q) residual[first + q] = -source[first + q];
    for (const auto& [role, test, trial, coefficient] : strong_) {
      const std::optional<View>& nodal = role == Role::storage ? parts.rate : parts.values;
      if (!nodal) continue;
      const Vector& values = trial.is_value()
                                 ? basis.values(*nodal)
                                 : basis.derivatives(*nodal, trial.derivative, trial.second_derivative);
      for (int q = 0; q < mapping.size(); ++q) residual[first + q] += coefficient[first + q] * values[q];
    }
  });
  return residual;
}

Vector Supg::weighted_residual(const Parts& parts) const {
  const Vector values = residual(parts);
  Mapping mapping(layout_.mesh(), points_per_axis_);
  Basis basis(*layout_.space(0), mapping);
  Vector moments(layout_.size()), density;
  for (Index cell = 0; cell < layout_.mesh().cell_count; ++cell) {
    mapping.move_to(cell);
    for (int a = 0; a < mapping.dimension(); ++a) {
      density.clear();
      for (Index i = cell * mapping.size(); i < (cell + 1) * mapping.size(); ++i)
        density.push_back(tau_velocity_[a][i] * values[i]);
      basis.add_moments(density, moments, a);
    }
  }
  layout_.sum_shared(moments);
  return moments;
}

std::vector<VelocityResponse> Supg::responses(const Parts& parts) const {
  const int dimension = layout_.mesh().dimension;
  const Vector values = residual(parts);
  std::vector weights(static_cast<std::size_t>(dimension) * dimension, Vector(points_));
  for_each_cell(*layout_.space(0), points_per_axis_, [&](const Mapping& mapping, Basis& basis, Index first) {
    const std::vector<Point>& slopes = basis.gradients(*parts.values);
    for (int q = 0; q < mapping.size(); ++q) {
      const Index i = first + q;
      const auto [tau, growth] = time_scale(mapping, q, i);
      for (int a = 0; a < dimension; ++a)
        for (int b = 0; b < dimension; ++b)
          weights[a * dimension + b][i] =
              tau_velocity_[a][i] * (slopes[q][b] + growth[b] * values[i]) + (a == b ? tau * values[i] : 0);
    }
  });
  std::vector<VelocityResponse> all;
  for (int a = 0; a < dimension; ++a) {
    all.push_back({{0, a}, {}});
    for (int b = 0; b < dimension; ++b)
      all.back().weights[b] = pointwise(std::move(weights[a * dimension + b]));
  }
  return all;
}

}  // namespace lapwood
