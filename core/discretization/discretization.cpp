#include "core/discretization/discretization.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

#include "core/discretization/edges.hpp"
#include "core/discretization/lost_data.hpp"
#include "core/discretization/meshing.hpp"
#include "core/discretization/pressure.hpp"
#include "core/discretization/sampling.hpp"
#include "core/discretization/taylor_hood.hpp"
#include "core/fem/interpolation.hpp"
#include "core/model/survey.hpp"

namespace lapwood {
namespace {

/// Forms cannot be made of a bad medium, so both are judged first, and with them the data in the volume.
std::shared_ptr<const Mesh> with_sound_media(std::shared_ptr<const Mesh> mesh, const Problem& problem,
                                             int points) {
  ErrorList errors;
  for (const Medium* medium : problem.media())
    errors.attempt([&] { require_positive(*medium, *mesh, points); });
  if (!errors.empty())
    for (const Expression& data : {problem.scalars[0].source, problem.scalars[0].start.formula.value_or(0)})
      errors.attempt([&] { sampled(data, *mesh, points); });
  errors.raise();
  return mesh;
}

}  // namespace

Discretization::Discretization(Problem problem, const Method& method)
    : problem_(std::move(problem)),
      method_(method),
      mesh_(with_sound_media(make_mesh(problem_, warnings_), problem_, method.form_points())),
      heat_(problem_, std::make_shared<const Space>(mesh_, method.degree), method.form_points(),
            method.is_stabilised) {
  // So far the warnings are those of walls whose edges run through cells.
  if (!warnings_.empty()) data_error_ = infinity;
  // The entries of a tensor mostly tell the same story.
  std::set<std::string> reported;
  for (const Datum& datum : spatial_data(problem_)) {
    if (reported.contains(datum.name)) continue;
    const auto edge = edge_inside_cells(problem_, datum, *mesh_);
    const LostData lost = lost_data(problem_, datum, *mesh_, method.form_points());
    for (const auto& warning : {lost.warning, edge})
      if (warning) warnings_.push_back(*warning);
    if (edge || lost.warning) reported.insert(datum.name);
    data_error_ += lost.error();
    if (edge) data_error_ = infinity;
  }
  std::ranges::move(idle_regions(problem_, *mesh_), std::back_inserter(warnings_));
  const SpacePointer& space = heat_.layout().space(0);
  for (const Wall& wall : mesh_->walls) wall_nodes_.emplace_back(*space, wall.facets);
  if (method.formulation == Formulation::pressure) {
    flow_ = std::make_unique<PressureFormulation>(problem_, space, method.form_points());
    for (const WallConditions& wall : problem_.walls)
      if (wall.flow.kind == FlowCondition::Kind::velocity && !problem_.exact)
        warnings_.push_back(
            fmt::format("the pressure formulation takes only the normal velocity on the wall '{}', as "
                        "Darcy's law does; use taylor-hood to fix all of it",
                        wall.name));
    return;
  }
  flow_ = std::make_unique<TaylorHood>(
      problem_, space, std::make_shared<const Space>(mesh_, method.degree - 1), method.form_points());
  const auto jumps = [&](const Expression& entry) { return has_jump(entry, problem_.domain); };
  if (std::ranges::any_of(problem_.flow.resistivity.leading_minors(problem_.dimension()), jumps))
    warnings_.emplace_back(
        "the resistivity jumps, but Taylor-Hood's velocity cannot, so results converge at first order only; "
        "switch to discretization.formulation: pressure");
}

const Locator& Discretization::locator() const {
  if (!locator_) locator_.emplace(*mesh_);
  return *locator_;
}

Vector Discretization::stored_start() const {
  const StoredField& stored = *problem_.scalars[0].start.stored;
  Vector nodal = interpolate(*stored.space, stored.nodal, heat_.space());
  if (mesh_->communicator->any(std::ranges::any_of(nodal, [](double value) { return std::isnan(value); })))
    throw InputError(stored.origin,
                     fmt::format("the field in '{}' does not cover this domain", stored.origin.text),
                     "start from a run on the same domain");
  return nodal;
}

void Discretization::check_data() const {
  ErrorList errors;
  Vector nodal(heat_.layout().size());
  errors.attempt([&] { flow_->data(0); });
  errors.attempt([&] { heat_.load(0); });
  errors.attempt([&] { heat_.impose_walls(0, nodal); });
  errors.attempt([&] {
    if (problem_.scalars[0].start.formula)
      add_volume_load(heat_.space(), method_.form_points(), *problem_.scalars[0].start.formula, 0, nodal);
    if (problem_.scalars[0].start.stored) stored_start();
  });
  errors.raise();
}

std::string remedy_of_coarse_mesh(const Discretization& discretization) {
  const Method& method = discretization.method();
  return fmt::format(
      "raise {} or discretization.degree{}{}",
      discretization.problem().domain.is_box() ? "mesh.cells, mesh.grading" : "mesh.refine",
      method.formulation == Formulation::pressure ? "" : "; or use discretization.formulation: pressure",
      method.is_stabilised ? "" : "; or use discretization.stabilisation: streamline");
}

}  // namespace lapwood
