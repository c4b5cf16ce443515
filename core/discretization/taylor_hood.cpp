#include "core/discretization/taylor_hood.hpp"

#include <numeric>

#include "core/algebra/vectors.hpp"
#include "core/discretization/sampled_law.hpp"
#include "core/discretization/sampling.hpp"
#include "core/physics/brinkman.hpp"
#include "core/physics/darcy.hpp"

namespace lapwood {
namespace {

Layout flow_layout(const SpacePointer& velocity, const SpacePointer& pressure) {
  std::vector spaces(velocity->mesh().dimension, velocity);
  spaces.push_back(pressure);
  return Layout(spaces);
}

}  // namespace

TaylorHood::TaylorHood(const Problem& problem, const Spaces& spaces, int points_per_axis)
    : FlowDiscretization(problem, spaces, flow_layout(spaces.scalar, spaces.pressure), points_per_axis,
                         false),
      lasting_{layout(), layout(), points_per_axis},
      walls_(problem, layout()) {
  Law law = darcy_law(problem.flow, problem.dimension());
  std::erase_if(law, [](const LawTerm& term) { return term.role == Role::drag; });
  std::ranges::copy(brinkman_law(problem.flow, problem.dimension()), std::back_inserter(law));
  lasting_.terms = SampledLaw(law, layout().mesh(), points_per_axis).terms();
  if (layout().mesh().is_box()) return;
  std::vector<MatrixEntry> entries = leak_entries();
  if (problem.flow.has_brinkman_term()) add_slip_entries(entries);
  lasting_.wall_entries = std::make_shared<const std::vector<MatrixEntry>>(std::move(entries));
}

/// Left to itself the viscous term gives a sliding fluid no normal derivative, which on a curved wall is a
/// shear. <v_a, Da n_b du_b/dx_a>, with the derivative along the wall, makes the stress vanish instead.
void TaylorHood::add_slip_entries(std::vector<MatrixEntry>& entries) const {
  const Space& space = *layout().space(0);
  const int dimension = problem().dimension();
  for (std::size_t index = 0; index < problem().walls.size(); ++index) {
    if (problem().walls[index].flow != FlowCondition{}) continue;
    Mapping mapping(space.mesh(), points_per_axis());
    Basis basis(space, mapping);
    for (const Facet& facet : space.mesh().walls[index].outer_facets()) {
      mapping.move_to(facet);
      const int points = mapping.size();
      const Vector darcy_number = problem().flow.darcy_number.evaluate(
          mapping.inner_points(), 0, std::vector(points, space.mesh().zone(facet.cell)));
      std::array<Vector, 3> slopes;
      for (int axis = 0; axis < dimension; ++axis) slopes[axis] = basis.shape_derivatives(axis);
      const std::vector<int>& on_side = space.element(facet.cell).nodes_on_side(facet.side);
      for (const int i : on_side)
        for (const int j : on_side) {
          std::array<Point, 3> integrals{};
          for (int q = 0; q < points; ++q) {
            const Point normal = mapping.normal(q);
            Point along{slopes[0][j * points + q], slopes[1][j * points + q],
                        dimension == 3 ? slopes[2][j * points + q] : 0};
            move_by(along, -dot(along, normal), normal);
            const double weight =
                mapping.weights()[q] * darcy_number[q] * basis.shape_values()[i * points + q];
            for (int a = 0; a < dimension; ++a) move_by(integrals[a], weight * along[a], normal);
          }
          for (int a = 0; a < dimension; ++a)
            for (int b = 0; b < dimension; ++b)
              entries.push_back({layout().offset(a) + space.cell_nodes(facet.cell)[i],
                                 layout().offset(b) + space.cell_nodes(facet.cell)[j], integrals[a][b]});
        }
    }
  }
}

std::vector<MatrixEntry> TaylorHood::leak_entries() const {
  const Space& velocity = *layout().space(0);
  const Space& pressure = *layout().space(pressure_block());
  std::vector<MatrixEntry> entries;
  Mapping mapping(velocity.mesh(), points_per_axis());
  Basis velocity_basis(velocity, mapping), pressure_basis(pressure, mapping);
  for (std::size_t index = 0; index < problem().walls.size(); ++index) {
    if (problem().walls[index].flow.is_open()) continue;
    for (const auto& [cell, side] : velocity.mesh().walls[index].outer_facets()) {
      mapping.move_to({cell, side});
      const int points = mapping.size();
      for (const int i : velocity.element(cell).nodes_on_side(side))
        for (const int j : pressure.element(cell).nodes_on_side(side)) {
          Point integral{};
          for (int q = 0; q < points; ++q)
            move_by(integral,
                    mapping.weights()[q] * velocity_basis.shape_values()[i * points + q] *
                        pressure_basis.shape_values()[j * points + q],
                    mapping.normal(q));
          const Index p = layout().offset(pressure_block()) + pressure.cell_nodes(cell)[j];
          for (int axis = 0; axis < pressure_block(); ++axis) {
            const Index u = layout().offset(axis) + velocity.cell_nodes(cell)[i];
            entries.insert(entries.end(), {{u, p, integral[axis]}, {p, u, integral[axis]}});
          }
        }
    }
  }
  return entries;
}

Form TaylorHood::form(const LinearDrag& drag) const {
  Form form{layout(), layout(), points_per_axis(), {}, lasting_.wall_entries};
  // The slip entries need a place between the components, even where the drag has none.
  const bool needs_all = problem().flow.has_brinkman_term() && !layout().mesh().is_box();
  for (int a = 0; a < pressure_block(); ++a)
    for (int b = 0; b < pressure_block(); ++b)
      if (needs_all || drag.tensor[a][b].constant != 0)
        form.terms.push_back({Role::drag, {a}, {b}, drag.tensor[a][b]});
  form.terms.insert(form.terms.end(), lasting_.terms.begin(), lasting_.terms.end());
  return form;
}

LinearSystem TaylorHood::linear_system() const {
  LinearSystem system{.name = "Darcy",
                      .structure = LinearSystem::Structure::saddle_point,
                      .has_null_space = problem().is_closed(),
                      .has_viscous_term = problem().flow.has_brinkman_term()};
  walls_.add_conditions(system);
  return system;
}

Form TaylorHood::drive_form(const FlowTangent& tangent) const {
  Form form{layout(), drive_layout(tangent), points_per_axis()};
  for (int drive = 0; drive < std::ssize(tangent.forces); ++drive)
    for (int axis = 0; axis < pressure_block(); ++axis)
      form.add({Role::coupling, {axis}, {drive}, tangent.forces[drive][axis]});
  return form;
}

Vector TaylorHood::load_of(const LinearDrag& /*drag*/, const VectorCoefficient& force) const {
  Vector load(layout().size());
  add_moments(force, [&](Basis& basis, int axis, View values) {
    basis.add_moments(values, layout().mutable_block(load, axis));
  });
  layout().sum_shared(load);
  return load;
}

Couplings<Form> TaylorHood::transport_forms(const std::vector<VelocityResponse>& responses,
                                            const FlowTangent& /*tangent*/) const {
  Form form{scalar_layout(), layout(), points_per_axis()};
  for (const auto& [test, weights] : responses)
    for (int axis = 0; axis < pressure_block(); ++axis)
      form.terms.push_back({Role::coupling, test, {axis}, weights[axis]});
  return {form, Form{scalar_layout(), scalar_layout()}};
}

VectorCoefficient TaylorHood::velocity_of(const SharedVector& unknowns, const LinearDrag& /*drag*/,
                                          const VectorCoefficient& /*force*/) const {
  return velocity_of({unknowns});
}

VectorCoefficient TaylorHood::velocity_of(const Flow& flow) const {
  VectorCoefficient velocity;
  for (int axis = 0; axis < pressure_block(); ++axis)
    velocity[axis] = {1, KnownField{layout().space(axis), flow.unknowns, layout().offset(axis)}};
  return velocity;
}

VelocityReader TaylorHood::velocity_reader(const Flow& flow, const Mapping& mapping) const {
  return [this, &flow, &mapping, basis = Basis(*layout().space(0), mapping)]() mutable {
    std::vector<Point> velocity(mapping.size());
    for (int axis = 0; axis < pressure_block(); ++axis) {
      const Vector& component = basis.values(layout().block(*flow.unknowns, axis));
      for (int q = 0; q < mapping.size(); ++q) velocity[q][axis] = component[q];
    }
    return velocity;
  };
}

void TaylorHood::add_wall_pressures(double time, MutableView load) const {
  for (std::size_t index = 0; index < problem().walls.size(); ++index) {
    const FlowCondition& condition = problem().walls[index].flow;
    if (!condition.is_open()) continue;
    const auto add_facet = [&](const Mapping& mapping, Basis& basis) {
      const Vector pressure = sample(condition.value, mapping.points(), time, mapping.dimension());
      Vector push(mapping.size());
      for (int axis = 0; axis < pressure_block(); ++axis) {
        for (int q = 0; q < mapping.size(); ++q) push[q] = -pressure[q] * mapping.normal(q)[axis];
        basis.add_moments(push, layout().mutable_block(load, axis));
      }
    };
    layout().communicator().together([&] {
      for_each_facet(*layout().space(0), layout().mesh().walls[index], points_per_axis(), add_facet);
    });
  }
}

double TaylorHood::interpolated_inflow(const std::map<Index, double>& given) const {
  Vector unknowns(layout().size());
  for (const auto& [index, value] : given) unknowns[index] = value;
  const Flow flow{share(std::move(unknowns))};
  Mapping mapping(layout().mesh(), points_per_axis());
  const VelocityReader read = velocity_reader(flow, mapping);
  double net = 0;
  for (const Wall& wall : layout().mesh().walls)
    for (const Facet& facet : wall.facets) {
      mapping.move_to(facet);
      const std::vector<Point> velocity = read();
      for (int q = 0; q < mapping.size(); ++q)
        net -= mapping.weights()[q] * dot(velocity[q], mapping.normal(q));
    }
  return layout().communicator().sum(net);
}

TaylorHood::Data TaylorHood::data(double time) const {
  Data data{Vector(layout().size()), walls_.given(time)};
  for (int axis = 0; axis < pressure_block() && problem().flow.is_linear(); ++axis)
    add_volume_load(*layout().space(0), points_per_axis(), problem().flow.force[axis], time,
                    layout().mutable_block(data.load, axis));
  add_wall_pressures(time, data.load);
  const MutableView mass_rows = layout().mutable_block(data.load, pressure_block());
  const bool is_box = layout().mesh().is_box();
  if (!is_box) add_given_inflow(time, mass_rows);
  const double weak_inflow = layout().communicator().sum(std::reduce(mass_rows.begin(), mass_rows.end()));
  scale(mass_rows, -1);
  layout().sum_shared(data.load);
  const auto moves = [](const WallConditions& wall) { return wall.flow.lets_fluid_cross(); };
  if (problem().is_closed() && std::ranges::any_of(problem().walls, moves))
    spread_net_inflow(is_box ? interpolated_inflow(data.given) : weak_inflow, time, 1, mass_rows);
  return data;
}

}  // namespace lapwood
