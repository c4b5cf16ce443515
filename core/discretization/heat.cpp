#include "core/discretization/heat.hpp"

#include <map>
#include <set>

#include "core/discretization/sampling.hpp"

namespace lapwood {

HeatDiscretization::HeatDiscretization(const Problem& problem, const SpacePointer& space, int points_per_axis)
    : problem_(&problem),
      layout_({space}),
      points_per_axis_(points_per_axis),
      diffusivity_(positive_coefficient(problem.diffusivity, space->mesh(), points_per_axis)),
      nodal_volumes_(lapwood::nodal_volumes(*space)) {
  for (std::size_t wall = 0; wall < problem.walls.size(); ++wall) {
    const HeatCondition& condition = problem.walls[wall].heat;
    if (condition.fixes_temperature())
      fixed_walls_.push_back({condition.value, space->wall_nodes(space->mesh().walls[wall])});
  }
}

Form HeatDiscretization::mass_form() const {
  Form form{layout_, layout_, points_per_axis_};
  form.add_mass(0, 0, {1});
  return form;
}

Form HeatDiscretization::form(double mass_weight, const std::vector<KnownField>& velocity) const {
  Form form{layout_, layout_, points_per_axis_};
  form.add_mass(0, 0, {mass_weight});
  form.add_diffusion(0, diffusivity_);
  form.add_convection(0, velocity);
  return form;
}

LinearSystem HeatDiscretization::linear_system() const {
  std::set<Index> fixed;
  for (const FixedWall& wall : fixed_walls_)
    for (const WallNode& node : wall.nodes) fixed.insert(node.node);
  return {"heat", LinearSystem::Structure::convection_diffusion, {fixed.begin(), fixed.end()}};
}

Vector HeatDiscretization::load(double time) const {
  Vector load(layout_.size());
  add_volume_load(space(), points_per_axis_, problem_->heat_source, time, load);
  for (std::size_t wall = 0; wall < problem_->walls.size(); ++wall) {
    const HeatCondition& condition = problem_->walls[wall].heat;
    if (!condition.fixes_temperature())
      add_wall_load(space(), layout_.mesh().walls[wall], points_per_axis_, condition.value, time, load);
  }
  layout_.sum_shared(load);
  return load;
}

void HeatDiscretization::impose_walls(double time, MutableView temperature) const {
  std::map<Index, int> visits;
  for (const FixedWall& wall : fixed_walls_) {
    const Vector values = sample(wall.temperature, positions_of(wall.nodes), time, problem_->dimension());
    for (std::size_t i = 0; i < values.size(); ++i) {
      double& mean = temperature[wall.nodes[i].node];
      const int count = ++visits[wall.nodes[i].node];
      mean = count == 1 ? values[i] : mean + (values[i] - mean) / count;
    }
  }
}

}  // namespace lapwood
