// An error estimate has three parts: the rest of the series of differences between levels (remaining_error),
// what the meshes miss or misplace of the data, and how far curved walls lie from their shape. The rules for
// giving up early only save time: they were fitted to the bundled cases, and none of them can make an
// estimate smaller.
#include "verification/accuracy/level_history.hpp"

#include <fmt/format.h>

#include "core/measures/si.hpp"
#include "core/support/text.hpp"
#include "verification/checks/convergence.hpp"

namespace lapwood {
namespace {

/// Returns what a site is run for: the values in its wells and at its probes. Without those it is the flows
/// through its open walls.
std::vector<Quantity> wanted_of_site(const RunPlan& plan) {
  using enum Quantity::Kind;
  const Problem& problem = plan.problem;
  std::vector<Quantity> all;
  for (const Well& well : problem.wells) {
    all.push_back(
        {.kind = well.control == Well::Control::pressure ? well_rate : pressure, .well = well.name});
    for (const Scalar& each : problem.scalars)
      all.push_back({.kind = scalar, .scalar = each.names, .well = well.name});
  }
  for (const Probe& probe : plan.output.probes) {
    if (problem.scalars.empty()) all.push_back({.kind = pressure, .probe = probe.name});
    for (const Scalar& each : problem.scalars)
      all.push_back({.kind = scalar, .scalar = each.names, .probe = probe.name});
  }
  for (const NamedIntegral& each : problem.integrals) all.push_back({integral, each.name});
  const bool has_any = !all.empty();
  for (const WallConditions& wall : problem.walls)
    if (!has_any && wall.flow.is_open()) all.push_back({volume_flow, wall.name});
  if (all.empty()) all.push_back({max_speed});
  return all;
}

std::vector<Quantity> wanted_quantities(const RunPlan& plan, const AccuracyGoal& goal) {
  using Kind = Quantity::Kind;
  std::vector<Quantity> all;
  std::ranges::transform(goal.quantities, std::back_inserter(all), Quantity::named);
  if (!all.empty()) return all;
  if (plan.solve.kind == SolveKind::onset) return {{Kind::critical_rayleigh}};
  const Problem& problem = plan.problem;
  if (!problem.wells.empty() || problem.scalars.empty()) return wanted_of_site(plan);
  for (const Scalar& scalar : problem.scalars) {
    if (scalar.is_pure_neumann()) all.push_back({Kind::mean, "", scalar.names});
    for (std::size_t wall = 0; wall < problem.walls.size(); ++wall)
      if (!scalar.walls[wall].is_neumann())
        all.push_back({scalar.walls[wall].is_inflow() ? Kind::wall_carried
                       : scalar.names.is_declared()   ? Kind::wall_flow
                                                      : Kind::transfer_number,
                       problem.walls[wall].name, scalar.names});
  }
  // A mean that the case itself fixes says nothing of the error.
  if (plan.method.is_steady && std::ranges::all_of(problem.scalars, &Scalar::is_pure_neumann)) {
    all.push_back({Kind::max_speed});
    for (const Probe& probe : plan.output.probes)
      all.push_back({.kind = Kind::scalar, .scalar = problem.scalars[0].names, .probe = probe.name});
  }
  for (const NamedIntegral& integral : problem.integrals) all.push_back({Kind::integral, integral.name});
  return all;
}

/// Returns a hundredth of the largest flow of the same scalar through any wall, in the unit of the quantity,
/// or 0 if the quantity is no flow through a wall. A flow that is negligible beside those through the other
/// walls has no digits to ask for.
double least_size_of(const Quantity& wanted, const Quantities& quantities) {
  using enum Quantity::Kind;
  constexpr double negligible = 1e-2;
  if (!without_units(wanted).is({transfer_number, transfer_gradient, wall_flux, wall_flow, wall_carried}))
    return 0;
  const Quantity own_flow{wanted.kind == wall_carried ? wall_carried : wall_flow, wanted.which,
                          wanted.scalar};
  const double own = quantities.find(own_flow.name()).value_or(0);
  double largest = 0;
  for (const auto& [what, name, value] : quantities)
    if (what.is({wall_flow, wall_carried}) && what.scalar == wanted.scalar)
      largest = std::max(largest, std::abs(value));
  return own == 0 ? 0 : negligible * largest * std::abs(quantities.find(wanted.name()).value_or(0) / own);
}

/// Returns the size below which a value at a site is not judged against itself. A scalar is judged against
/// its contrast, since its zero is arbitrary. Other values are judged against a tenth of the largest of their
/// kind.
double least_size_at_site(const Quantity& wanted, const Quantities& quantities) {
  using enum Quantity::Kind;
  constexpr double share = 0.1;
  if (wanted.is({scalar})) return wanted.scalar.is_declared() ? 0 : 1;
  double largest = 0;
  for (const auto& [what, name, value] : quantities)
    if (wanted.is({pressure, well_rate, volume_flow}) && what.is({wanted.kind}))
      largest = std::max(largest, std::abs(value));
  return share * largest;
}

/// The sensitivities amplify a relative error in the data into one in a result. Just above onset Nu rises
/// twice as fast as Ra, and a bed where the flow is fastest counts four times its share. A speed rises like
/// sqrt(Ra - Ra_c), so its factor holds from 4 % above onset.
constexpr double sensitivity_of_transfer = 8, sensitivity_of_others = 50;

}  // namespace

LevelHistory::LevelHistory(const RunPlan& plan, const AccuracyGoal& goal, double displacement)
    : wanted_(wanted_quantities(plan, goal)),
      tracks_(wanted_.size()),
      target_(goal.target),
      is_site_(plan.problem.mesh_needs.has_value()),
      displacement_(displacement),
      steepness_(1 / plan.problem.domain.shortest_side()) {
  for (const Quantity& quantity : wanted_) sizes_.push_back(unit_size(plan.problem, quantity));
}

void LevelHistory::set_indicators(const std::vector<Indicators>& indicators) {
  using enum Quantity::Kind;
  for (std::size_t i = 0; i < indicators.size(); ++i) {
    const Quantity plain = without_units(wanted_[i]);
    const auto& [by_cell, total, misplaced, is_estimate] = indicators[i];
    // An eigenvalue errs by the square of its mode's error.
    const bool is_squared = is_estimate || plain.is({critical_rayleigh, growth_rate, frequency});
    tracks_[i].indicators.resize(levels(), infinity);
    tracks_[i].indicators.push_back(is_squared ? total : std::sqrt(total));
    tracks_[i].misplaced = misplaced;
    tracks_[i].has_estimates = indicators[i].is_estimate;
    tracks_[i].enriched.reset();
  }
}

void LevelHistory::set_enriched(const Quantities& quantities, const EnrichedEstimate& enriched) {
  LevelHistory longer = *this;
  longer.add(quantities);
  longer.set_indicators(enriched.indicators);
  longer.add(enriched.quantities);
  for (std::size_t i = 0; i < tracks_.size(); ++i) {
    const View last = View(longer.tracks_[i].values).last(2);
    tracks_[i].enriched = {std::abs(last[1] - last[0]), longer.bound_on(i).value_or(infinity)};
  }
}

void LevelHistory::add(const Quantities& quantities) {
  for (const auto& [what, name, value] : quantities)
    if (what.is({Quantity::Kind::transfer_number})) steepness_ = std::max(steepness_, value);
  for (std::size_t i = 0; i < wanted_.size(); ++i) {
    const auto value = quantities.find(wanted_[i].name());
    if (!value)
      throw InputError({.key = "study.accuracy.quantities"},
                       fmt::format("there is no quantity '{}'", wanted_[i].name()),
                       suggest(wanted_[i].name(), quantities.names()));
    tracks_[i].values.push_back(*value / sizes_[i]);
    tracks_[i].least_size = is_site_ ? least_size_at_site(without_units(wanted_[i]), quantities) : 0;
    if (tracks_[i].least_size == 0) tracks_[i].least_size = least_size_of(wanted_[i], quantities) / sizes_[i];
  }
}

void LevelHistory::forget(bool keeps_estimates) {
  for (Track& track : tracks_) {
    const auto rest = keeps_estimates ? track.rest(track.values.size()) : std::nullopt;
    track =
        rest ? Track{.known = Interval{track.values.back() - *rest, track.values.back() + *rest}} : Track{};
  }
}

std::optional<double> LevelHistory::Track::rest(std::size_t levels) const {
  const View own = View(values).first(levels);
  const auto found = indicators.empty() ? remaining_error(own)
                                        : remaining_error(own, View(indicators).first(levels), has_estimates);
  if (found || !known || own.empty()) return found;
  return std::max(known->upper - own.back(), own.back() - known->lower);
}

std::optional<double> LevelHistory::bound_on(std::size_t quantity) const {
  using enum Quantity::Kind;
  const bool is_of_transfer = wanted_[quantity].is(
      {transfer_number, transfer_gradient, wall_flux, wall_flow, wall_carried, imbalance, critical_rayleigh});
  const Track& track = tracks_[quantity];
  auto bound = track.rest(levels());
  // The errors of a site's cells and steps may cancel on any level, though both fall ninefold over three.
  // Three such levels that lie well within the target therefore need show no trend.
  if (constexpr double safety = 3; !bound && is_site_ && track.values.size() >= 3) {
    const auto [lowest, highest] = std::ranges::minmax(View(track.values).last(3));
    if (safety * (highest - lowest) <= target_ * track.size()) bound = safety * (highest - lowest);
  }
  const double share = share_of_shift(displacement_) +
                       (is_of_transfer ? sensitivity_of_transfer : sensitivity_of_others) * data_error_;
  if (!bound) return std::nullopt;
  const double size = std::abs(track.values.back());
  // Where misplaced rock adds to the other errors, the differences between levels show it. But it may cancel
  // them, so the estimate is at least the error from that rock.
  const double own = std::max(*bound, track.misplaced * (track.has_estimates ? 1 : size)) + share * size;
  if (!track.enriched) return own;
  // By the triangle inequality the error is at most `distance` + `beyond`. The level's own estimate stands if
  // it is smaller, unless the distance contradicts it. The margin is Roache's safety factor, since `beyond`
  // may fall short too.
  constexpr double margin = 1.25;
  const auto [distance, beyond] = *track.enriched;
  return std::min(margin * distance + beyond, std::max(own, 2 * distance));
}

Quantities LevelHistory::uncertainties() const {
  Quantities bounds;
  for (std::size_t i = 0; i < wanted_.size(); ++i)
    if (const auto bound = bound_on(i))
      bounds.set(wanted_[i].with(&Quantity::is_uncertainty), sizes_[i] * *bound);
  return bounds;
}

bool LevelHistory::is_met(std::size_t quantity, double slack) const {
  // A quantity that vanishes has no relative error, so a tenth of the solver's tolerance is enough.
  const auto bound = bound_on(quantity);
  return bound && *bound <= std::max(slack * target_ * tracks_[quantity].size(), solver_tolerance / 10);
}

std::vector<std::string> LevelHistory::shortfalls() const {
  std::vector<std::string> all;
  for (std::size_t i = 0; i < wanted_.size() && levels() > 0; ++i) {
    if (is_met(i)) continue;
    const double value = sizes_[i] * tracks_[i].values.back();
    const auto bound = bound_on(i);
    all.push_back(
        bound ? fmt::format("{} = {:.9g} +- {:.1e}, a relative {:.1e}", wanted_[i].name(), value,
                            sizes_[i] * *bound, sizes_[i] * *bound / std::abs(value))
              : fmt::format("{} = {:.9g}, which has not begun to converge", wanted_[i].name(), value));
  }
  return all;
}

bool LevelHistory::lacks_any(const Quantities& quantities) const {
  return std::ranges::any_of(wanted_, [&](const Quantity& one) { return !quantities.find(one.name()); });
}

bool LevelHistory::lacks_modes(const Quantities& quantities) const {
  using enum Quantity::Kind;
  const auto is_of_modes = [](const Quantity& one) {
    return without_units(one).is({growth_rate, frequency});
  };
  return std::ranges::any_of(wanted_, is_of_modes) && !quantities.find(Quantity{frequency}.name());
}

bool LevelHistory::would_meet(const Quantities& quantities, double slack) const {
  LevelHistory longer = *this;
  longer.add(quantities);
  for (std::size_t i = 0; i < wanted_.size(); ++i)
    if (!longer.is_met(i, slack)) return false;
  return true;
}

bool LevelHistory::is_limited_by_data() const {
  constexpr double least_gain = 0.8;
  return levels() > levels_for_bound && data_error_ > target_ / sensitivity_of_transfer &&
         data_error_ > least_gain * earlier_data_error_;
}

bool LevelHistory::is_hopeless(double levels_left, double speed_up) const {
  for (std::size_t i = 0; i < tracks_.size() && levels() >= levels_for_bound + 2; ++i) {
    const Track& track = tracks_[i];
    const auto now = track.rest(levels());
    // Indicators fall more evenly than error estimates do.
    const double gain = track.indicators.empty()
                            ? now.value_or(0) / track.rest(levels() - 2).value_or(infinity)
                            : track.indicators.back() / track.indicators[levels() - 3];
    if (now && !is_met(i) && *now * std::pow(gain / speed_up, levels_left) > target_ * track.size())
      return true;
  }
  return false;
}

std::optional<std::string> LevelHistory::without_limit() const {
  for (std::size_t i = 0; i < wanted_.size(); ++i)
    if (!tracks_[i].has_estimates && grows_without_limit(tracks_[i].values)) return wanted_[i].name();
  return std::nullopt;
}

}  // namespace lapwood
