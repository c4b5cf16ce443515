#include "core/discretization/scalar.hpp"

#include <fmt/format.h>

#include "core/discretization/sampling.hpp"

namespace lapwood {

HeatDiscretization::HeatDiscretization(const Problem& problem, const SpacePointer& space, int points_per_axis,
                                       bool is_stabilised)
    : problem_(&problem),
      layout_({space}),
      points_per_axis_(points_per_axis),
      is_stabilised_(is_stabilised),
      nodal_volumes_(lapwood::nodal_volumes(*space)) {
  const Mesh& mesh = space->mesh();
  diffusivity_ = sampled(problem.scalars[0].diffusivity, mesh, points_per_axis);
  if (!mesh.is_box()) nodal_weights_ = lapwood::nodal_weights(*space);
  for (std::size_t wall = 0; wall < problem.walls.size(); ++wall)
    if (const ScalarCondition& condition = problem.scalars[0].walls[wall]; condition.is_dirichlet())
      wall_temperatures_.add(*space, mesh.walls[wall], condition.value);
  mesh.communicator->together(
      [&] { transfer_ = std::make_shared<const std::vector<MatrixEntry>>(transfer_entries()); });
}

std::vector<MatrixEntry> HeatDiscretization::transfer_entries() const {
  std::vector<MatrixEntry> entries;
  for (std::size_t wall = 0; wall < problem_->walls.size(); ++wall) {
    const Expression& transfer = problem_->scalars[0].walls[wall].transfer;
    if (transfer.is_zero()) continue;
    for_each_facet(
        space(), layout_.mesh().walls[wall], points_per_axis_, [&](const Mapping& mapping, Basis& basis) {
          const Vector values = sample(transfer, mapping.points(), 0, mapping.dimension());
          if (std::ranges::min(values) < 0)
            throw InputError(transfer.origin(),
                             fmt::format("'{}' is negative on the wall", transfer.origin().text),
                             "give a coefficient of zero or more");
          const int points = mapping.size();
          const Vector& shapes = basis.shape_values();
          const auto nodes = space().cell_nodes(mapping.cell());
          const std::vector<int>& on_side = space().element(mapping.cell()).nodes_on_side(mapping.side());
          for (const int i : on_side)
            for (const int j : on_side) {
              double integral = 0;
              for (int q = 0; q < points; ++q)
                integral +=
                    mapping.weights()[q] * values[q] * shapes[i * points + q] * shapes[j * points + q];
              entries.push_back({nodes[i], nodes[j], integral});
            }
        });
  }
  return entries;
}

Form HeatDiscretization::mass_form() const {
  Form form{layout_, layout_, points_per_axis_};
  form.terms.push_back({Role::storage, {}, {}, {1}});
  return form;
}

const Streamline* HeatDiscretization::stabilisation(const VectorCoefficient& velocity) const {
  if (!is_stabilised_) return nullptr;
  if (!streamline_ || !streamline_->is_for(velocity))
    streamline_.emplace(*problem_, layout_, points_per_axis_, diffusivity_, velocity);
  return &*streamline_;
}

Form HeatDiscretization::form(double mass_weight, const VectorCoefficient& velocity) const {
  Form form{layout_, layout_, points_per_axis_, {}, transfer_};
  form.terms.push_back({Role::storage, {}, {}, {mass_weight}});
  form.add_diffusion(0, diffusivity_);
  form.add_convection(0, velocity);
  if (const Streamline* streamline = stabilisation(velocity)) streamline->add_terms(form, mass_weight);
  return form;
}

std::vector<VelocityResponse> HeatDiscretization::responses(const VectorCoefficient& velocity,
                                                            const Streamline::Parts& state) const {
  std::vector<VelocityResponse> all;
  if (const Streamline* streamline = stabilisation(velocity)) all = streamline->responses(state);
  const SharedVector theta = share({state.temperature->begin(), state.temperature->end()});
  VelocityResponse& galerkin = all.emplace_back();
  for (int axis = 0; axis < problem_->dimension(); ++axis)
    galerkin.weights[axis] = {1, KnownField{layout_.space(0), theta, 0, axis}};
  return all;
}

LinearSystem HeatDiscretization::linear_system() const {
  return {.name = "heat", .fixed = wall_temperatures_.nodes()};
}

Vector HeatDiscretization::load(double time) const {
  Vector load(layout_.size());
  add_volume_load(space(), points_per_axis_, problem_->scalars[0].source, time, load);
  for (std::size_t wall = 0; wall < problem_->walls.size(); ++wall) {
    const ScalarCondition& condition = problem_->scalars[0].walls[wall];
    if (condition.is_dirichlet()) continue;
    const Expression flux = condition.sets_level()
                                ? (condition.transfer * condition.value).with_origin(condition.value.origin())
                                : condition.value;
    add_wall_load(space(), layout_.mesh().walls[wall], points_per_axis_, flux, time, load);
  }
  layout_.sum_shared(load);
  return load;
}

void HeatDiscretization::impose_walls(double time, MutableView temperature) const {
  for (const auto& [node, value] : wall_temperatures_.at(time)) temperature[node] = value;
}

}  // namespace lapwood
