// The search perturbs each state that it finds along its growing modes, both ways. It perturbs conduction by
// rows of cells too, since a branch need not be joined to it. From each such start pseudo-time stepping finds
// the state that attracts it, and deflation finds one that need not attract.
#include "core/drivers/states.hpp"

#include <fmt/format.h>

#include <deque>

#include "core/algebra/vectors.hpp"
#include "core/equations/invariants.hpp"
#include "core/equations/patterns.hpp"
#include "core/equations/scales.hpp"
#include "core/equations/start.hpp"

namespace lapwood {
namespace {

/// The amplitudes are shares of the range. `full_amplitude` is about that of a developed pattern, and
/// `slight_amplitude` is so small that pseudo-time stepping stays on the unstable manifold.
constexpr double full_amplitude = 0.25, slight_amplitude = 0.03;

class StateSearch {
 public:
  StateSearch(Equations& equations, int modes, const Plausibility& is_plausible, Monitor& monitor)
      : equations_(equations), modes_(modes), is_plausible_(is_plausible), monitor_(monitor) {}

  std::vector<SteadyResult> run() {
    const State conduction = conduction_state(equations_);
    range_ = equations_.norm(conduction.scalars).largest_scale();
    if (auto state = follow_conduction(equations_, monitor_)) consider(std::move(*state));
    if (equations_.problem().has_start() || found_.empty()) evolve_from(initial_state(equations_).scalars);
    explore();
    const std::vector<Pattern> patterns = patterns_of_cells(equations_, conduction);
    for (const Pattern& pattern : patterns)
      leave(conduction.scalars, shape_of(pattern, equations_), full_amplitude);
    // Isotherms that lean by more drive a flow of their own, which sweeps a row of cells away.
    constexpr double sweeping_tilt = 0.1;
    if (scales_of(equations_, conduction).tilt > sweeping_tilt)
      evolve_from_mixed(conduction.scalars, patterns);
    try_between_stable_states();
    explore();
    if (found_.empty())
      throw SolveError(
          fmt::format("no steady state was found\n  remedy: if the mesh is too coarse for this Rayleigh "
                      "number, {}. If the flow is unsteady, use solve.kind: transient",
                      remedy_of_coarse_mesh(equations_.discretization())));
    tell_limits();
    std::ranges::stable_sort(found_, std::greater{}, [](const Found& one) {
      return std::pair(one.result.is_stable(), one.invariants.dissipation[0]);
    });
    std::vector<SteadyResult> states;
    for (Found& one : found_) states.push_back(std::move(one.result));
    return states;
  }

 private:
  struct Found {
    SteadyResult result;
    Invariants invariants;
  };

  /// Beyond `most_explored` states, unstable ones only lead to more of their kind. A run in pseudo-time that
  /// never settles costs as much as thirty that do.
  static constexpr std::size_t most_explored = 12;
  static constexpr int most_unsettled_runs = 3;

  void consider(State state) {
    // Newton's method leaves a far smaller error than this.
    constexpr double same_state = 1e-5;
    const Norm norm = equations_.norm(state.scalars);
    if (std::ranges::any_of(
            roots_, [&](const Vector& root) { return norm.distance(root, state.scalars) < same_state; }))
      return;
    roots_.push_back(state.scalars);
    Invariants invariants = invariants_of(equations_, state);
    if (std::ranges::any_of(found_, [&](const Found& one) {
          return are_images(one.invariants, invariants, equations_.problem().domain);
        }))
      return;
    monitor_.progress(fmt::format("the stability of state {}", found_.size() + 1));
    const auto analyse = [&](const State& steady) {
      return linear_stability(equations_, steady, modes_, true);
    };
    found_.push_back({with_spectrum(std::move(state), analyse), std::move(invariants)});
  }

  void evolve_from(Vector start) {
    std::optional<State> state;
    try {
      if (unsettled_runs_ < most_unsettled_runs)
        state = evolve_to_steady(equations_, std::move(start), monitor_);
    } catch (const SolveError&) {
      ++unsettled_runs_;
    }
    if (state) consider(std::move(*state));
  }

  void leave(const Vector& scalars, const Vector& shape, double evolving_amplitude) {
    const double unit = range_ / equations_.layout().max_abs(shape);
    for (const double sign : {1, -1}) {
      evolve_from(combination(1, scalars, sign * unit * evolving_amplitude, shape));
      for (const double amplitude : {full_amplitude, full_amplitude / 2})
        solve_from(combination(1, scalars, sign * unit * amplitude, shape));
    }
  }

  /// Steps in pseudo-time from rows of cells in a fluid that was stirred until uniform within its walls.
  void evolve_from_mixed(const Vector& scalars, const std::vector<Pattern>& patterns) {
    const Spaces& spaces = equations_.discretization().spaces();
    const Layout& layout = equations_.layout();
    Vector stirring = layout.by_block([&](int block) {
      const View own = layout.block(scalars, block);
      return Vector(own.size(), spaces.mean(own));
    });
    add_scaled(stirring, -1, scalars);
    equations_.zero_fixed(stirring);
    const Vector mixed = combination(1, scalars, 1, stirring);
    for (const Pattern& pattern : patterns) {
      const Vector shape = shape_of(pattern, equations_);
      const double amplitude = full_amplitude * range_ / layout.max_abs(shape);
      for (const double sign : {1, -1}) evolve_from(combination(1, mixed, sign * amplitude, shape));
    }
  }

  /// Runs Newton's method from the start. It tries without deflation first, since poles near the start may
  /// turn it away from a new root too.
  void solve_from(const Vector& start) {
    monitor_.progress(fmt::format("deflation, with {} states so far", found_.size()));
    const std::size_t known = roots_.size();
    for (const bool deflates : {false, true}) {
      if (roots_.size() > known) return;
      auto state =
          solve_deflated(equations_, start, deflates ? roots_ : std::vector<Vector>(), is_plausible_);
      if (state) consider(std::move(*state));
    }
  }

  /// Searches between each two stable states, since an unstable one lies there.
  void try_between_stable_states() {
    std::vector<Vector> stable;
    for (const Found& one : found_)
      if (one.result.is_stable()) stable.push_back(one.result.state.scalars);
    for (std::size_t a = 0; a < stable.size(); ++a)
      for (std::size_t b = 0; b < a; ++b)
        for (const double share : {0.3, 0.7}) solve_from(combination(share, stable[a], 1 - share, stable[b]));
  }

  void explore() {
    for (; explored_ < std::min(found_.size(), most_explored); ++explored_) {
      const SteadyResult& one = found_[explored_].result;
      if (!one.spectrum) continue;
      for (const Eigenpair& mode : one.spectrum->modes)
        if (mode.value.real() > one.spectrum->resolution && mode.value.imag() >= 0)
          leave(one.state.scalars, mode.real, slight_amplitude);
    }
  }

  void tell_limits() {
    monitor_.note(
        "the states were found from each growing mode, from rows of cells and by deflation, which is no "
        "proof that there are no more; mirror images count once");
    if (found_.size() > most_explored)
      monitor_.warn(
          fmt::format("there are so many states that only the first {} were left along their modes; give "
                      "'initial' to look for a certain one",
                      most_explored));
    if (unsettled_runs_ > 0)
      monitor_.warn(
          "from some starts the flow never settled, so it may also be unsteady, and stable states may be "
          "missing; try solve.kind: transient");
    else if (std::ranges::none_of(found_, [](const Found& one) { return one.result.is_stable(); }))
      monitor_.warn("none of these states is stable, as far as is known; try solve.kind: transient");
  }

  Equations& equations_;
  int modes_;
  const Plausibility& is_plausible_;
  Monitor& monitor_;
  double range_ = 1;

  /// `found_` is a deque because it grows while its entries are in use. `roots_` includes the mirror images.
  std::deque<Found> found_;
  std::vector<Vector> roots_;
  std::size_t explored_ = 0;
  int unsettled_runs_ = 0;
};

}  // namespace

std::vector<SteadyResult> find_states(Equations& equations, int modes, const Plausibility& is_plausible,
                                      Monitor& monitor) {
  return StateSearch(equations, modes, is_plausible, monitor).run();
}

bool may_have_other_states(Equations& equations, const State& steady) {
  // A flow may turn fluid over that conduction leaves upright, so both states must be top-heavy. The steady
  // state is tested first, since it needs no solve.
  return !equations.problem().scalars.empty() && growing_patterns(equations, steady).size() > 1 &&
         growing_patterns(equations, conduction_state(equations)).size() > 1;
}

}  // namespace lapwood
