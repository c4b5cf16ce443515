#include "core/measures/volume.hpp"

#include <numeric>

#include "core/algebra/vectors.hpp"
#include "core/discretization/sampling.hpp"
#include "core/model/derivative.hpp"

namespace lapwood {
namespace {

/// Wherever the velocity is stored: at the nodes, or at the quadrature points.
double max_speed(const Mesh& mesh, const VectorCoefficient& velocity) {
  Vector squares;
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    const auto* field = std::get_if<KnownField>(&velocity[axis].variation);
    const View speed =
        field != nullptr ? field->nodal() : View(*std::get<PointValues>(velocity[axis].variation).values);
    squares.resize(speed.size());
    for (std::size_t i = 0; i < speed.size(); ++i) squares[i] += speed[i] * speed[i];
  }
  return std::sqrt(mesh.communicator->max(local_max_abs(squares)));
}

/// A velocity at quadrature points has only a weak divergence: what each free node's function lets in.
double weak_divergence_norm(Equations& equations, Vector inflow) {
  equations.flow_solver().linear_solver().zero_fixed(inflow);
  const Vector& weights = equations.discretization().spaces().nodal_weights;
  for (std::size_t node = 0; node < inflow.size(); ++node) inflow[node] /= std::sqrt(weights[node]);
  return equations.layout().norm(inflow);
}

/// k + 1 Gauss points integrate the square of a derivative exactly.
double divergence_norm(Equations& equations, const Flow& flow) {
  const Discretization& discretization = equations.discretization();
  if (auto inflow = discretization.flow().nodal_inflow(flow))
    return weak_divergence_norm(equations, std::move(*inflow));
  const Mesh& mesh = discretization.mesh();
  const Layout& layout = discretization.flow().layout();
  Vector squares(mesh.cell_count);
  for_each_cell(*layout.space(0), discretization.method().form_points(),
                [&](const Mapping& mapping, Basis& basis, Index) {
                  Vector divergence(mapping.size());
                  for (int axis = 0; axis < mesh.dimension; ++axis)
                    std::ranges::transform(divergence,
                                           basis.derivatives(layout.block(*flow.unknowns, axis), axis),
                                           divergence.begin(), std::plus{});
                  for (int q = 0; q < mapping.size(); ++q)
                    squares[mapping.cell()] += mapping.weights()[q] * divergence[q] * divergence[q];
                });
  return std::sqrt(mesh.communicator->sum(std::reduce(squares.begin(), squares.end())));
}

double heat_imbalance(const Equations& equations, const State& state, const std::vector<WallHeat>& walls) {
  const ScalarDiscretization& heat = equations.discretization().scalar(0);
  Vector source(heat.layout().size());
  add_volume_load(*heat.layout().space(0), equations.discretization().method().form_points(),
                  equations.problem().scalars[0].source, state.time, source);
  Vector terms{heat.layout().communicator().sum(std::reduce(source.begin(), source.end())),
               state.rate_weight == 0
                   ? 0
                   : -heat.layout().dot(equations.discretization().spaces().nodal_volumes, state.rate)};
  double gross = std::transform_reduce(source.begin(), source.end(), 0.0, std::plus{},
                                       [](double part) { return std::abs(part); });
  for (const WallHeat& wall : walls) {
    terms.insert(terms.end(), {wall.conducted, wall.carried});
    for (std::size_t i = 0; i < wall.nodes->size(); ++i)
      gross += wall.nodes->is_owned(i) ? std::abs(wall.nodal_conducted[i]) : 0;
  }
  // Heat may enter and leave through one wall, or one source. Where none moves at all, the terms are
  // round-off and their ratio means nothing.
  gross = heat.layout().communicator().sum(gross);
  const double least = 1e-3 * equations.norm(state.scalars).largest_scale();
  const double largest = local_max_abs(terms) > 0.01 * gross ? local_max_abs(terms) : gross / 2;
  return std::reduce(terms.begin(), terms.end()) / std::max(largest, least);
}

}  // namespace

Quantities volume_quantities(Equations& equations, const State& state, const std::vector<WallHeat>& walls) {
  const Discretization& discretization = equations.discretization();
  Quantities quantities;
  quantities.set("mean_temperature",
                 equations.layout().dot(discretization.spaces().nodal_volumes, state.scalars) /
                     equations.discretization().spaces().volume);
  quantities.set("max_speed", max_speed(discretization.mesh(), state.flow.velocity));
  quantities.set("divergence_l2", divergence_norm(equations, state.flow));
  quantities.set("heat_imbalance", heat_imbalance(equations, state, walls));
  return quantities;
}

Quantities error_norms(const Equations& equations, const State& state) {
  const Problem& problem = equations.problem();
  if (!problem.exact) return {};
  const Discretization& discretization = equations.discretization();
  const ExactSolution& exact = *problem.exact;
  const Mesh& mesh = discretization.mesh();
  const int points = discretization.method().norm_points();
  const KnownField pressure = discretization.flow().pressure(state.flow);
  Mapping mapping(mesh, points);
  Basis basis(*discretization.spaces().scalar, mapping), pressure_basis(*pressure.space, mapping);
  const VelocityReader read_velocity = discretization.flow().velocity_reader(state.flow, mapping);

  // In a closed domain pressures compare only up to a constant.
  double offset = 0;
  for_each_sampled_cell(
      mesh, points, {exact.pressure}, state.time, [&](Index cell, const std::vector<View>& wanted) {
        mapping.move_to(cell);
        offset += local_dot(mapping.weights(),
                            combination(1, pressure_basis.values(pressure.nodal()), -1, wanted[0]));
      });
  offset =
      problem.is_closed() ? mesh.communicator->sum(offset) / equations.discretization().spaces().volume : 0;

  std::vector<Expression> fields{exact.pressure, exact.scalars[0]};
  for (int axis = 0; axis < mesh.dimension; ++axis)
    fields.insert(fields.end(), {exact.velocity[axis],
                                 derivative(exact.scalars[0], axis).with_origin(exact.scalars[0].origin())});
  // Of the errors in the pressure, the temperature, the velocity and the temperature's gradient.
  std::array<double, 4> squares{};
  for_each_sampled_cell(mesh, points, fields, state.time, [&](Index cell, const std::vector<View>& wanted) {
    mapping.move_to(cell);
    const Vector& pressures = pressure_basis.values(pressure.nodal());
    const Vector& temperatures = basis.values(state.scalars);
    const std::vector<Point>& slopes = basis.gradients(state.scalars);
    const std::vector<Point> velocity = read_velocity();
    for (int q = 0; q < mapping.size(); ++q) {
      const auto add = [&](int which, double error) {
        squares[which] += mapping.weights()[q] * error * error;
      };
      add(0, pressures[q] - wanted[0][q] - offset);
      add(1, temperatures[q] - wanted[1][q]);
      for (int axis = 0; axis < mesh.dimension; ++axis) {
        add(2, velocity[q][axis] - wanted[2 + 2 * axis][q]);
        add(3, slopes[q][axis] - wanted[3 + 2 * axis][q]);
      }
    }
  });
  mesh.communicator->sum_each(squares);
  Quantities quantities;
  quantities.set("error_l2.velocity", std::sqrt(squares[2]));
  quantities.set("error_l2.pressure", std::sqrt(squares[0]));
  quantities.set("error_l2.temperature", std::sqrt(squares[1]));
  quantities.set("error_h1.temperature", std::sqrt(squares[1] + squares[3]));
  return quantities;
}

}  // namespace lapwood
