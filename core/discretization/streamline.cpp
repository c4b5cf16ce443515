#include "core/discretization/streamline.hpp"

#include "core/discretization/sampling.hpp"
#include "core/model/derivative.hpp"

namespace lapwood {

Streamline::Streamline(const Problem& problem, Layout layout, int points_per_axis,
                       const TensorCoefficient& diffusivity, const VectorCoefficient& velocity)
    : problem_(&problem),
      layout_(std::move(layout)),
      points_per_axis_(points_per_axis),
      points_(layout_.mesh().cell_count * points_per_cell(layout_.mesh(), points_per_axis)),
      diffusivity_(diffusivity),
      given_velocity_(velocity),
      velocity_(at_points(velocity, points_per_axis)) {
  const int dimension = problem.dimension();
  const auto tabulated = [&](const auto& value) {
    Vector values(points_);
    for (Index i = 0; i < points_; ++i) values[i] = value(i);
    return pointwise(std::move(values));
  };
  Vector tau(points_);
  for_each_cell(*layout_.space(0), points_per_axis, [&](const Mapping& mapping, Basis&, Index first) {
    for (int q = 0; q < mapping.size(); ++q) tau[first + q] = time_scale(mapping, q, first + q).first;
  });
  for (int a = 0; a < dimension; ++a) {
    Expression divergence;
    for (int b = 0; b < dimension; ++b)
      divergence = divergence + derivative(problem.scalars[0].diffusivity[a][b], b);
    const Coefficient slope = sampled(divergence.with_origin(problem.scalars[0].diffusivity[a][a].origin()),
                                      layout_.mesh(), points_per_axis);
    lean_[a] = tabulated([&](Index i) { return tau[i] * velocity_[a][i]; });
    drift_[a] = tabulated([&](Index i) { return velocity_[a][i] - slope[i]; });
  }
  for (int a = 0; a < dimension; ++a) {
    const auto leaning = [&](const Coefficient& c) {
      return c.is_uniform() ? lean_[a].times(c.constant)
                            : tabulated([&](Index i) { return lean_[a][i] * c[i]; });
    };
    for (int b = 0; b < dimension; ++b) {
      steady_terms_.push_back({Role::correction, {0, a}, {0, b}, leaning(drift_[b])});
      for (int c = b; c < dimension; ++c)
        if (diffusivity[b][c].constant != 0)
          steady_terms_.push_back(
              {Role::correction, {0, a}, {0, b, c}, leaning(diffusivity[b][c]).times(b == c ? -1 : -2)});
    }
  }
}

std::pair<double, Point> Streamline::time_scale(const Mapping& mapping, int q, Index point) const {
  // The cell's metric is half the sum of g g^T, with g across each side and as long as 1 over the height
  // there.
  const CellShape shape = mapping.mesh().shape(mapping.cell());
  const std::array gradients{mapping.reference_gradient(q, 0), mapping.reference_gradient(q, 1),
                             mapping.reference_gradient(q, 2)};
  const Point velocity = value_at(velocity_, point);
  Point metric_velocity{};
  double diffusion = 0;
  for (int side = 0; side < shape.sides(); ++side) {
    const Point across = combine(gradients, shape.normal(side));
    move_by(metric_velocity, dot(across, velocity) / 2, across);
    for (int axis = 0; axis < shape.dimension; ++axis)
      diffusion += across[axis] * dot(value_at(diffusivity_[axis], point), across) / 2;
  }
  const double k2 = std::pow(layout_.space(0)->degree(), 2);
  const double squared =
      1 / (4 * k2 * dot(velocity, metric_velocity) + std::pow(k2 * (k2 + 11) * diffusion, 2));
  return {std::sqrt(squared), scaled(metric_velocity, -4 * k2 * squared)};
}

void Streamline::add_terms(Form& form, double mass_weight) const {
  for (int a = 0; a < problem_->dimension(); ++a)
    form.terms.push_back({Role::correction, {0, a}, {0}, lean_[a].times(mass_weight)});
  form.terms.insert(form.terms.end(), steady_terms_.begin(), steady_terms_.end());
}

Vector Streamline::residual(const Parts& parts) const {
  const Coefficient source = parts.source_time ? sampled(problem_->scalars[0].source, layout_.mesh(),
                                                         points_per_axis_, *parts.source_time)
                                               : Coefficient{};
  Vector residual(points_);
  for_each_cell(*layout_.space(0), points_per_axis_, [&](const Mapping& mapping, Basis& basis, Index first) {
    const auto add = [&](const Coefficient& factor, const Vector& values) {
      for (int q = 0; q < mapping.size(); ++q) residual[first + q] += factor[first + q] * values[q];
    };
    for (int q = 0; q < mapping.size(); ++q) residual[first + q] = -source[first + q];
    if (parts.rate) add({1}, basis.values(*parts.rate));
    for (int b = 0; b < mapping.dimension() && parts.temperature; ++b) {
      add(drift_[b], basis.derivatives(*parts.temperature, b));
      for (int c = 0; c < mapping.dimension(); ++c)
        if (diffusivity_[b][c].constant != 0)
          add(diffusivity_[b][c].times(-1), basis.derivatives(*parts.temperature, b, c));
    }
  });
  return residual;
}

Vector Streamline::weighted_residual(const Parts& parts) const {
  const Vector values = residual(parts);
  Mapping mapping(layout_.mesh(), points_per_axis_);
  Basis basis(*layout_.space(0), mapping);
  Vector moments(layout_.size()), density;
  for (Index cell = 0; cell < layout_.mesh().cell_count; ++cell) {
    mapping.move_to(cell);
    for (int a = 0; a < mapping.dimension(); ++a) {
      density.clear();
      for (Index i = cell * mapping.size(); i < (cell + 1) * mapping.size(); ++i)
        density.push_back(lean_[a][i] * values[i]);
      basis.add_moments(density, moments, a);
    }
  }
  layout_.sum_shared(moments);
  return moments;
}

std::vector<VelocityResponse> Streamline::responses(const Parts& parts) const {
  const int dimension = problem_->dimension();
  const Vector values = residual(parts);
  std::vector weights(static_cast<std::size_t>(dimension) * dimension, Vector(points_));
  for_each_cell(*layout_.space(0), points_per_axis_, [&](const Mapping& mapping, Basis& basis, Index first) {
    const std::vector<Point>& slopes = basis.gradients(*parts.temperature);
    for (int q = 0; q < mapping.size(); ++q) {
      const Index i = first + q;
      const auto [tau, growth] = time_scale(mapping, q, i);
      for (int a = 0; a < dimension; ++a)
        for (int b = 0; b < dimension; ++b)
          weights[a * dimension + b][i] =
              lean_[a][i] * (slopes[q][b] + growth[b] * values[i]) + (a == b ? tau * values[i] : 0);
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
