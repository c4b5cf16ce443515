#include "core/discretization/discretization.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

#include "core/discretization/edges.hpp"
#include "core/discretization/lost_data.hpp"
#include "core/discretization/pressure.hpp"
#include "core/discretization/sampling.hpp"
#include "core/discretization/shear_layers.hpp"
#include "core/discretization/taylor_hood.hpp"
#include "core/fem/interpolation.hpp"
#include "core/model/survey.hpp"

namespace lapwood {
namespace {

/// Forms cannot be made of a bad medium, so all are judged first, and with them the data in the volume.
void require_sound_media(const Problem& problem, const Mesh& mesh, int points) {
  ErrorList errors;
  for (const Medium* medium : problem.media())
    errors.attempt([&] { require_positive(*medium, mesh, points); });
  for (const Limit& limit : problem.limits)
    errors.attempt([&] { require_within(limit.value, limit.allowed, mesh, points); });
  for (const Scalar& scalar : problem.scalars)
    if (errors.empty()) errors.attempt([&] { require_positive(scalar.capacity, mesh, points); });
  if (errors.empty()) return;
  for (const Scalar& scalar : problem.scalars)
    for (const Expression& data : {scalar.source, scalar.start.formula.value_or(0)})
      errors.attempt([&] { sampled(data, mesh, points); });
  errors.raise();
}

std::shared_ptr<const Spaces> spaces_for(const Problem& problem, const Method& method,
                                         const Discretization* earlier) {
  if (earlier == nullptr || !can_share_spaces(problem, earlier->problem()))
    return std::make_shared<const Spaces>(problem, method);
  if (method.degree == earlier->method().degree && method.formulation == earlier->method().formulation)
    return earlier->shared_spaces();
  return std::make_shared<const Spaces>(problem, method, &earlier->spaces());
}

}  // namespace

void Discretization::judge_data() {
  if (!spaces_->warnings.empty()) data_error_ = infinity;
  // The entries of a tensor mostly tell the same story.
  std::set<std::string> reported;
  for (const Datum& datum : spatial_data(problem_)) {
    if (reported.contains(datum.name)) continue;
    const bool is_cut = problem_.domain.is_cut_at_jumps();
    const auto edge = is_cut ? std::nullopt : edge_inside_cells(problem_, datum, mesh());
    const Vector beyond = is_cut ? shares_beyond_edges(datum, mesh()) : Vector();
    const LostData lost = lost_data(problem_, datum, mesh(), method_.form_points(), beyond);
    for (Index cell = 0; cell < std::ssize(beyond); ++cell)
      if (beyond[cell] > 0) misfits_[cell].beyond_edge = std::max(misfits_[cell].beyond_edge, beyond[cell]);
    for (const auto& [cell, share] : lost.by_cell) misfits_[cell].lost += share;
    for (const auto& warning : {lost.warning, edge})
      if (warning) warnings_.push_back(*warning);
    if (edge || lost.warning) reported.insert(datum.name);
    data_error_ += lost.error();
    if (edge) data_error_ = infinity;
  }
  std::ranges::move(idle_regions(problem_, mesh()), std::back_inserter(warnings_));
}

Discretization::Discretization(Problem problem, const Method& method, const Discretization* earlier)
    : problem_(std::move(problem)),
      method_(method),
      spaces_(spaces_for(problem_, method, earlier)),
      layout_(std::vector(problem_.scalars.size(), spaces_->scalar)),
      warnings_(spaces_->warnings) {
  assert(spaces_->scalar->degree() == method.degree);
  require_sound_media(problem_, mesh(), method.form_points());
  require_positive_viscosity(problem_, *spaces_);
  const auto skew = method.is_skew ? std::make_shared<const SkewAdvection>(problem_, *spaces_) : nullptr;
  for (const Scalar& scalar : problem_.scalars) scalars_.emplace_back(scalar, *spaces_, method, skew);
  judge_data();
  if (method.formulation == Formulation::pressure) {
    flow_ = std::make_unique<PressureFormulation>(problem_, *spaces_, method.form_points());
    for (const WallConditions& wall : problem_.walls)
      if (wall.flow.kind == FlowCondition::Kind::velocity && !problem_.exact)
        warnings_.push_back(
            fmt::format("the pressure formulation takes only the normal velocity on the wall '{}', as "
                        "Darcy's law does; use taylor-hood to fix all of it",
                        wall.name));
    return;
  }
  flow_ = std::make_unique<TaylorHood>(problem_, *spaces_, method.form_points());
  std::ranges::move(unresolved_shear_layers(problem_, mesh(), method.degree), std::back_inserter(warnings_));
  const auto jumps = [&](const Expression& entry) { return has_jump(entry, problem_.domain); };
  if (!problem_.flow.has_brinkman_term() &&
      std::ranges::any_of(problem_.flow.resistivity.leading_minors(problem_.dimension()), jumps))
    warnings_.emplace_back(
        "the resistivity jumps, but Taylor-Hood's velocity cannot, so results converge at first order only; "
        "switch to discretization.formulation: pressure");
}

Vector Discretization::stored_start(const Scalar& scalar) const {
  const StoredField& stored = *scalar.start.stored;
  Vector nodal = interpolate(*stored.space, stored.nodal, *spaces_->scalar);
  if (mesh().communicator->any(std::ranges::any_of(nodal, [](double value) { return std::isnan(value); })))
    throw InputError(stored.origin,
                     fmt::format("the field in '{}' does not cover this domain", stored.origin.text),
                     "start from a run on the same domain");
  return nodal;
}

void Discretization::check_data() const {
  ErrorList errors;
  Vector nodal(spaces_->nodes.size());
  errors.attempt([&] { flow_->data(0); });
  for (const ScalarDiscretization& each : scalars_) {
    const Start& start = each.scalar().start;
    errors.attempt([&] { each.load(0); });
    errors.attempt([&] { each.impose_walls(0, nodal); });
    errors.attempt([&] {
      if (start.formula) sampled(*start.formula, mesh(), method_.form_points());
      if (start.stored) stored_start(each.scalar());
    });
  }
  errors.raise();
}

std::string remedy_of_coarse_mesh(const Discretization& discretization) {
  const Method& method = discretization.method();
  return fmt::format(
      "raise {} or discretization.degree{}{}",
      discretization.problem().domain.is_box() ? "mesh.cells, mesh.grading" : "mesh.refine",
      method.formulation == Formulation::pressure || discretization.problem().flow.has_brinkman_term()
          ? ""
          : "; or use discretization.formulation: pressure",
      method.is_stabilised ? "" : "; or use discretization.stabilisation: streamline");
}

}  // namespace lapwood
