// Steps along a branch, and its bifurcations by test functions (Seydel 2010, chapter 5). At a fold the
// parameter's part of the tangent changes sign; at a branch point or a Hopf point, the growth rate of a mode
// does.
#include "core/drivers/continuation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/algebra/vectors.hpp"
#include "core/drivers/newton.hpp"
#include "core/drivers/steady.hpp"
#include "core/equations/linearization.hpp"
#include "core/support/interrupt.hpp"
#include "core/support/words.hpp"

namespace lapwood {
namespace {

/// A step that fails is halved, down to this share of the longest: some seventeen halvings. One that succeeds
/// grows by less, so that failures are rare.
constexpr double shortest_share = 1e-5, step_growth = 1.5;

/// A tangent may turn by 26 degrees in a step. Off a branch point the way is only guessed, so there it may
/// by 73.
constexpr double least_cosine = 0.9, least_cosine_off_branch_point = 0.3;

/// A smooth pitchfork is left by a step of the first share of the longest. Otherwise the branch leaves at a
/// steep angle, as where a law in |u| makes a corner of it, and a state is looked for within the second
/// share.
constexpr double smooth_share = 1.0 / 128, reach_off_branch_point = 0.125;

/// Places on a branch that are nearer than this are one. It is a thousand times the tolerance of each.
constexpr double same_place = 1e3 * Branch::tolerance;

/// A point a given way along the tangent of the last accepted one.
struct TrialPoint {
  BranchPoint point;
  Direction tangent{};
  double distance = 0;

  int growing_modes() const {
    if (!point.spectrum) return 0;
    const auto& modes = point.spectrum->modes;
    const auto grows = [&](const Eigenpair& mode) { return mode.value.real() > point.spectrum->resolution; };
    return static_cast<int>(std::count_if(modes.begin(), modes.end(), grows));
  }
};

class Continuation {
 public:
  Continuation(Branch& branch, const ContinuationSettings& settings, int modes, Monitor& monitor,
               const BranchObserver& observe)
      : branch_(branch), settings_(settings), modes_(modes), monitor_(monitor), observe_(observe) {}

  BranchPoint run() {
    const Serializer serialize_state = [this](Archive& archive) { serialize(archive); };
    if (!monitor_.resume(serialize_state)) start();
    while (!has_ended_ && points_ < settings_.max_points) {
      advance();
      const BranchState& at = here_.point.at;
      monitor_.offer_checkpoint({points_, has_ended_, branch_.equations_at(at.parameter).layout(),
                                 at.state.scalars, serialize_state});
    }
    if (!has_ended_)
      monitor_.warn(
          fmt::format("the continuation stopped at {} = {:.6g} after {} points; raise solve.max_points",
                      settings_.parameter, here_.point.at.parameter, settings_.max_points));
    return finish();
  }

 private:
  void advance() {
    const InterruptDelay finish_the_step;
    std::optional<TrialPoint> next;
    while (!(next = try_step(length_)))
      if ((length_ /= 2) < shortest_share * settings_.step)
        give_up("Newton's method diverges however short the step");
    const bool is_last = land_on_end(*next);
    add_spectrum(*next, modes_);
    monitor_.progress(
        fmt::format("point {}: {} = {:.6g}", ++points_, settings_.parameter, next->point.at.parameter));
    if (!is_leaving_branch_point_ && report_bifurcations(*next)) {
      length_ = settings_.step / 4;
      return;
    }
    is_leaving_branch_point_ = false;
    has_ended_ = is_last;
    here_ = std::move(*next);
    observe_(here_.point);
    length_ = std::min(step_growth * length_, settings_.step);
  }

  void serialize(Archive& archive) {
    BranchPoint& point = here_.point;
    branch_.serialize(archive, point.at);
    const Discretization& discretization = branch_.equations_at(point.at.parameter).discretization();
    const Layout& layout = discretization.layout();
    serialize_scalars(archive, "tangent", discretization, here_.tangent.scalars);
    archive.number("tangent.parameter", here_.tangent.parameter);
    archive.number("kind", point.kind);
    archive.number("critical_mode", point.critical_mode);
    archive.number("branch", point.branch);
    archive.number("length", length_);
    archive.number("points", points_);
    archive.number("branch_points", branch_points_);
    archive.number("is_leaving_branch_point", is_leaving_branch_point_);
    archive.number("has_ended", has_ended_);
    if (modes_ == 0) return;
    if (!point.spectrum) point.spectrum.emplace();
    archive.number("resolution", point.spectrum->resolution);
    archive.list("mode", point.spectrum->modes, [&](const std::string& name, Eigenpair& mode) {
      Vector value{mode.value.real(), mode.value.imag()};
      archive.numbers(name + ".value", value);
      mode.value = {value.at(0), value.at(1)};
      archive.field(name + ".real", layout, mode.real);
      archive.field(name + ".imaginary", layout, mode.imaginary);
    });
  }

  [[noreturn]] void give_up(const std::string& cause) const {
    throw SolveError(
        fmt::format("the continuation lost its branch at {} = {:.6g}: {}\n  remedy: raise mesh.cells, "
                    "or lower solve.step",
                    settings_.parameter, here_.point.at.parameter, cause));
  }

  void start() {
    Equations& equations = branch_.equations_at(settings_.from);
    here_.point.at = {solve_steady(equations, modes_, monitor_).state, settings_.from};
    branch_.set_scales(equations.norm(here_.point.at.state.scalars));
    const Direction onwards{Vector(equations.layout().size()), settings_.to - settings_.from};
    here_.tangent = branch_.tangent(here_.point.at, branch_.normalised(onwards));
    add_spectrum(here_, modes_);
    observe_(here_.point);
  }

  BranchPoint finish() {
    if (settings_.switch_at != 0 && here_.point.branch == 0)
      monitor_.warn(fmt::format("solve.switch asks for branch point {}, but the branch has {} in this range",
                                std::abs(settings_.switch_at), branch_points_));
    if (settings_.to != here_.point.at.parameter && settings_.from == here_.point.at.parameter)
      monitor_.note("the branch turned back, and ends where the range begins");
    return std::move(here_.point);
  }

  std::optional<TrialPoint> trial_at(double distance) {
    auto at = branch_.step(here_.point.at, here_.tangent, distance, is_leaving_steeply() ? reach() : 0);
    if (!at) return std::nullopt;
    return TrialPoint{{.at = std::move(*at), .branch = here_.point.branch}, {}, distance};
  }

  /// Empty if the step fails, or turns so sharply that it may have jumped to another branch.
  std::optional<TrialPoint> try_step(double length) {
    // The problem may not be valid far beyond the range.
    const double bound = here_.tangent.parameter > 0 ? upper() : lower();
    const double to_bound = std::abs((bound - here_.point.at.parameter) / here_.tangent.parameter);
    auto next = trial_at(std::min(length, to_bound + same_place * length));
    try {
      if (next) next->tangent = branch_.tangent(next->point.at, here_.tangent);
    } catch (const StalledJacobian&) {
      return std::nullopt;
    }
    double least = is_leaving_branch_point_ ? least_cosine_off_branch_point : least_cosine;
    if (is_leaving_steeply()) least = 0;
    return next && branch_.dot(next->tangent, here_.tangent) > least ? std::move(next) : std::nullopt;
  }

  bool is_leaving_steeply() const {
    return is_leaving_branch_point_ && length_ < smooth_share * settings_.step;
  }
  double reach() const { return reach_off_branch_point * settings_.step; }
  double lower() const { return std::min(settings_.from, settings_.to); }
  double upper() const { return std::max(settings_.from, settings_.to); }

  /// Pulls a point beyond the range back onto its end.
  bool land_on_end(TrialPoint& next) {
    BranchState& at = next.point.at;
    const double end = std::clamp(at.parameter, lower(), upper());
    if (lower() < at.parameter && at.parameter < upper()) return false;
    const BranchState& last = here_.point.at;
    const double share = (end - last.parameter) / (at.parameter - last.parameter);
    at = branch_.between(last, at, share);
    at.parameter = end;
    next.distance *= share;
    Equations& equations = branch_.equations_at(end);
    equations.move_to_time(at.state, 0);
    if (!solve_newton(equations, at.state, {}, {}).converged)
      give_up("Newton's method diverges at the end of the range");
    return true;
  }

  void add_spectrum(TrialPoint& trial, int modes) {
    if (modes == 0) return;
    const BranchState& at = trial.point.at;
    Equations& equations = branch_.equations_at(at.parameter);
    if (!equations.has_free_unknowns())
      throw SolveError("the branch has no modes on this mesh: the walls fix every node\n  remedy: " +
                       remedy_of_coarse_mesh(equations.discretization()));
    trial.point.spectrum = linear_stability(equations, at.state, modes, true);
  }

  /// The zero of a test function between here and `next`, by the Illinois form of regula falsi.
  TrialPoint locate(TrialPoint next, const std::function<double(TrialPoint&)>& test_function) {
    TrialPoint last = here_;
    last.distance = 0;
    double last_value = test_function(last);
    double next_value = test_function(next);
    // Even bisection would be done by then.
    constexpr int most_iterations = 30;
    for (int iteration = 0; iteration < most_iterations; ++iteration) {
      const double share = std::clamp(next_value / (next_value - last_value), 0.0, 1.0);
      const double distance = next.distance + share * (last.distance - next.distance);
      if (std::abs(distance - next.distance) < Branch::tolerance) {
        // So short a way needs no new state.
        next.point.at.parameter += (distance - next.distance) * here_.tangent.parameter;
        break;
      }
      auto middle = trial_at(distance);
      if (!middle) return interpolate_across(distance, test_function);
      const double value = test_function(*middle);
      if ((value > 0) == (next_value > 0)) {
        last_value *= std::max(0.5, 1 - value / next_value);
      } else {
        last = std::move(next);
        last_value = next_value;
      }
      next = std::move(*middle);
      next_value = value;
    }
    return next;
  }

  /// At a branch point even the bordered matrix is singular, and discretization error may tear the branch
  /// there. Newton's method then fails nearby, and the zero is interpolated from as close as it succeeds.
  TrialPoint interpolate_across(double distance, const std::function<double(TrialPoint&)>& test_function) {
    // Each is four times the last, up to a tenth of the range.
    constexpr int most_widenings = 6;
    for (int widenings = 0; widenings < most_widenings; ++widenings) {
      const double margin = std::ldexp(same_place, 2 * widenings);
      auto before = trial_at(distance - margin);
      auto after = before ? trial_at(distance + margin) : std::nullopt;
      if (!after) continue;
      const double value = test_function(*before);
      const double share = value / (value - test_function(*after));
      before->point.at = branch_.between(before->point.at, after->point.at, share);
      before->distance += 2 * margin * share;
      return std::move(*before);
    }
    give_up("Newton's method diverges near a bifurcation");
  }

  TrialPoint locate_fold(const TrialPoint& next) {
    TrialPoint fold = locate(
        next, [&](TrialPoint& trial) { return branch_.tangent(trial.point.at, here_.tangent).parameter; });
    add_spectrum(fold, modes_);
    fold.point.kind = PointKind::fold;
    return fold;
  }

  /// Where the growth rate that is `mode` from the top passes through zero.
  TrialPoint locate_crossing(const TrialPoint& next, int mode) {
    TrialPoint crossing = locate(next, [&](TrialPoint& trial) {
      if (!trial.point.spectrum || std::ssize(trial.point.spectrum->modes) <= mode)
        add_spectrum(trial, std::max(modes_, mode + 1));
      return trial.point.spectrum->modes.at(mode).value.real();
    });
    crossing.point.critical_mode = mode;
    // Two real modes that cross together split by the root of their error, and may look like a slow pair.
    constexpr double least_frequency = 1e3;
    const bool oscillates = std::abs(crossing.point.spectrum->modes[mode].value.imag()) >
                            least_frequency * crossing.point.spectrum->resolution;
    crossing.point.kind = oscillates ? PointKind::hopf : classify_branch_point(crossing.point);
    return crossing;
  }

  /// The neutral mode, less its part along the branch.
  Direction sideways(const BranchPoint& point, double sign) const {
    Direction side{point.spectrum->modes[point.critical_mode].real};
    const double along = branch_.dot(side, here_.tangent);
    side = {combination(sign, side.scalars, -sign * along, here_.tangent.scalars),
            -sign * along * here_.tangent.parameter};
    return branch_.normalised(std::move(side));
  }

  /// The new branch of a pitchfork lies on one side of the point; a transcritical one passes through.
  PointKind classify_branch_point(const BranchPoint& point) {
    // Along a pitchfork the parameter is even in the distance. An odd part with less than this slope, or
    // this share of the even part, counts as none.
    constexpr double least_slope = 1e-2;
    // The probes are no points of the branch, so they may lie wherever the problem is valid.
    const double to_end = std::min(point.at.parameter - lower(), upper() - point.at.parameter);
    const double room = std::max(reach(), to_end / (upper() - lower()));
    // Far enough out that a tear in the branch does not matter, if Newton's method reaches so far.
    for (const double probe : {2e-2, 4e-3, 8e-4, 1.6e-4, 3.2e-5}) {
      const auto one = branch_.step(point.at, sideways(point, 1), probe, room);
      const auto other = one ? branch_.step(point.at, sideways(point, -1), probe, room) : std::nullopt;
      if (!other) continue;
      const double odd = one->parameter - other->parameter,
                   even = one->parameter + other->parameter - 2 * point.at.parameter;
      if (std::abs(odd) < least_slope * std::max(probe * (upper() - lower()), std::abs(even)))
        return PointKind::pitchfork;
      break;
    }
    return PointKind::transcritical;
  }

  std::vector<TrialPoint> bifurcations_before(const TrialPoint& next) {
    const int fewer = std::min(here_.growing_modes(), next.growing_modes());
    const int more = std::max(here_.growing_modes(), next.growing_modes());
    std::vector<TrialPoint> found;
    if (here_.tangent.parameter * next.tangent.parameter < 0) {
      // One real mode crosses at a fold, and that needs no second look.
      found.push_back(locate_fold(next));
      found.back().point.critical_mode = fewer;
      if (more - fewer <= 1) return found;
    }
    for (int mode = fewer; mode < more; ++mode) {
      TrialPoint crossing = locate_crossing(next, mode);
      if (crossing.point.kind == PointKind::hopf) ++mode;
      const bool is_the_fold = !found.empty() && found[0].point.kind == PointKind::fold &&
                               std::abs(found[0].distance - crossing.distance) < same_place;
      if (!is_the_fold) found.push_back(std::move(crossing));
    }
    std::sort(found.begin(), found.end(),
              [](const auto& a, const auto& b) { return a.distance < b.distance; });
    return found;
  }

  /// Says whether one of them was the place to switch branches.
  bool report_bifurcations(const TrialPoint& next) {
    for (TrialPoint& found : bifurcations_before(next)) {
      const BranchPoint& point = found.point;
      observe_(point);
      monitor_.note(fmt::format("{} point at {} = {:.7g}", name_of(point.kind), settings_.parameter,
                                point.at.parameter));
      const bool is_branch_point =
          point.kind == PointKind::pitchfork || point.kind == PointKind::transcritical;
      if (!is_branch_point || ++branch_points_ != std::abs(settings_.switch_at)) continue;
      found.tangent = sideways(point, settings_.switch_at > 0 ? 1 : -1);
      here_ = std::move(found);
      here_.point.branch = 1;
      is_leaving_branch_point_ = true;
      monitor_.note("switched onto the bifurcating branch");
      return true;
    }
    return false;
  }

  Branch& branch_;
  const ContinuationSettings& settings_;
  int modes_;
  Monitor& monitor_;
  const BranchObserver& observe_;
  TrialPoint here_;
  double length_ = settings_.step;
  int points_ = 1;
  int branch_points_ = 0;
  bool has_ended_ = false;
  bool is_leaving_branch_point_ = false;
};

}  // namespace

std::string name_of(PointKind kind) {
  using enum PointKind;
  static const Words<PointKind> words{{regular, "regular"},
                                      {fold, "fold"},
                                      {pitchfork, "pitchfork"},
                                      {transcritical, "transcritical"},
                                      {hopf, "hopf"}};
  return words[kind];
}

BranchPoint continue_branch(Branch& branch, const ContinuationSettings& settings, int modes, Monitor& monitor,
                            const BranchObserver& observe) {
  return Continuation(branch, settings, modes, monitor, observe).run();
}

}  // namespace lapwood
