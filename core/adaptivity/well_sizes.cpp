#include "core/adaptivity/well_sizes.hpp"

#include <fmt/format.h>

#include <numbers>

#include "core/model/breakpoints.hpp"
#include "core/physics/data.hpp"
#include "core/physics/make_model.hpp"
#include "core/physics/wells.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

/// Lines cost little about an axis, more in a plane, and most in 3D, and the sizes are chosen to match.
struct Budget {
  /// Cells grow by this share of their distance from the well, and at a front by no less than `at_front`.
  double growth, at_front;

  /// The screen has at least so many cells along it.
  double along_screen;

  /// The core is this many cells wide along its radius.
  double in_core;

  /// A probe or another well has a front resolved down to this share of the plume's radius.
  double nearest_front;
};

Budget budget_for(const Domain& domain) {
  if (domain.extrusion.is_axisymmetric) return {0.5, 0.05, 6, 2, 0.02};
  return domain.dimension() == 2 ? Budget{0.6, 0.15, 0, 2, 0.1} : Budget{1.1, 0.45, 2.5, 1.5, 0.1};
}

/// Returns points spread evenly over each segment of a screen, each with its segment.
std::vector<std::pair<Point, std::size_t>> stations_of(const Well& well, int per_segment) {
  if (well.screen.size() == 1) return {{well.screen[0], 0}};
  std::vector<std::pair<Point, std::size_t>> stations;
  for (std::size_t segment = 0; segment + 1 < well.screen.size(); ++segment)
    for (int i = 0; i < per_segment; ++i)
      stations.emplace_back(
          point_between(well.screen[segment], well.screen[segment + 1], (i + 0.5) / per_segment), segment);
  return stations;
}

/// Cells only approximate a curved wall, and a well on it may miss its cell by this share.
double allowed_miss(const Problem& problem) { return problem.domain.is_box() ? 1e-9 : 0.05; }

void require_inside(const Problem& problem, const Well& well, const Locator& locator) {
  constexpr int per_segment = 64;
  std::vector<Point> points = well.screen;
  for (const auto& [point, segment] : stations_of(well, per_segment)) points.push_back(point);
  for (const Point& point : points) {
    if (locator.find(point, allowed_miss(problem))) continue;
    const auto in_words = [&](const Point& place) {
      return describe_point(place, problem.dimension(), problem.case_units());
    };
    Point upper = problem.domain.lower();
    move_by(upper, 1, problem.domain.size());
    throw InputError(well.origin,
                     fmt::format("the well '{}' lies outside the mesh, at {}", well.name, in_words(point)),
                     fmt::format("give points in the mesh, which lies between {} and {}{}",
                                 in_words(problem.domain.lower()), in_words(upper),
                                 problem.domain.extrusion.is_axisymmetric
                                     ? "; let it begin at the axis, since the well has its own radius"
                                     : ""));
  }
}

/// Returns the mean resistance of the rock at a point, which is infinite outside the mesh.
double resistance_at(const Point& point, const Problem& problem, const Mesh& mesh, const Locator& locator) {
  const auto at = locator.find(point, 0);
  if (!at) return infinity;
  const int zone = mesh.zone(at->cell);
  return resistance_of(problem).mean(problem.dimension()).evaluate({&point, 1}, 0, {&zone, 1})[0];
}

/// Returns whether a screen has an end with neither a wall nor a far tighter rock beyond it.
bool ends_in_open_rock(const Problem& problem, const Well& well, const Mesh& mesh, const Locator& locator) {
  constexpr double tight = 100, hair = 1e-3;
  const auto is_open = [&](const Point& end, const Point& next) {
    return resistance_at(point_between(end, next, -hair), problem, mesh, locator) <
           tight * resistance_at(point_between(end, next, hair), problem, mesh, locator);
  };
  const std::vector<Point>& screen = well.screen;
  return screen.size() > 1 &&
         (is_open(screen[0], screen[1]) || is_open(screen.back(), screen[screen.size() - 2]));
}

/// Returns whether the rock and the walls look the same at this distance from the screen as right beside it.
bool is_radial_within(double radius, const Problem& problem, const Well& well, const Mesh& mesh,
                      const Locator& locator) {
  // A slanted screen crosses beds, so a few of its rays may end in other rock.
  constexpr int per_segment = 7, rays = 8;
  constexpr double same_rock = 1.05, few = 0.12;

  double differing = 0, count = 0;
  for (const auto& [station, segment] : stations_of(well, per_segment))
    for (int ray = 0; ray < rays; ++ray, ++count) {
      const std::array axes = axes_across(well, segment, problem.domain);
      const double angle = 2 * std::numbers::pi * (ray + 0.5) / rays;
      const auto rock_at = [&, centre = station](double distance) {
        Point point = centre;
        move_by(point, distance * std::cos(angle), axes[0]);
        move_by(point, distance * std::sin(angle), axes[1]);
        return resistance_at(point, problem, mesh, locator);
      };
      const double beside = rock_at(well.radius), far = rock_at(radius);
      if (far > same_rock * beside || beside > same_rock * far) ++differing;
    }
  return differing < few * count;
}

/// Returns the most fluid that a well has in the rock at any time, and its greatest rate of injection.
std::pair<double, double> most_injected(const Expression& rate, double end) {
  constexpr int samples = 2000;
  Vector times;
  for (int i = 0; i <= samples; ++i) times.push_back(end * i / samples);
  for (const Breakpoint& point : breakpoints({rate}, Symbol::time, {0, end})) times.push_back(point.at);
  std::ranges::sort(times);
  double volume = 0, most = 0, fastest = 0;
  for (std::size_t i = 1; i < times.size(); ++i) {
    const double now = rate({}, (times[i - 1] + times[i]) / 2);
    volume = std::max(0.0, volume + now * (times[i] - times[i - 1]));
    most = std::max(most, volume);
    fastest = std::max(fastest, now);
  }
  return {most, fastest};
}

double distance_to_others(const Problem& problem, const Well& well) {
  constexpr int per_segment = 16;
  double least = infinity;
  for (const Well& other : problem.wells)
    for (const auto& [station, segment] : stations_of(well, per_segment))
      if (other.name != well.name) least = std::min(least, distance_from(other.screen, station));
  return least;
}

double distance_to_probes(const Problem& problem, const Well& well) {
  double least = infinity;
  for (const Point& probe : problem.mesh_needs.value().probes)
    least = std::min(least, distance_from(well.screen, probe));
  return least;
}

}  // namespace

double distance_from(const std::vector<Point>& polyline, const Point& point) {
  double least = length(difference(point, polyline[0]));
  for (std::size_t end = 1; end < polyline.size(); ++end) {
    const Point way = difference(polyline[end], polyline[end - 1]);
    const double share = std::clamp(dot(difference(point, polyline[end - 1]), way) / dot(way, way), 0.0, 1.0);
    least =
        std::min(least, length(difference(point, point_between(polyline[end - 1], polyline[end], share))));
  }
  return least;
}

WellSizes::WellSizes(const Problem& problem, std::size_t well, const Mesh& mesh, const Locator& locator,
                     double fineness)
    : well_(problem.wells[well]),
      fineness_(fineness),
      growth_(budget_for(problem.domain).growth),
      cells_in_core_(budget_for(problem.domain).in_core) {
  require_inside(problem, well_, locator);
  length_ = well_.screen.size() > 1 ? well_.length() : problem.domain.extrusion.thickness.value_or(1);
  along_screen_ = length_ / budget_for(problem.domain).along_screen;
  find_plume(problem);
  well_.ends_in_open_rock = ends_in_open_rock(problem, well_, mesh, locator);
  // The flow is singular at such an end, and elsewhere only heat that leaks into the beds needs the cells.
  constexpr double at_bed = 0.5, in_open_rock = 0.1;
  at_ends_ = (has_open_end() ? in_open_rock : at_bed) * along_screen_;
  choose_core(problem, mesh, locator);
}

/// A front that has reached the radius R at the time t is sqrt(2 D t/capacity) wide.
void WellSizes::find_plume(const Problem& problem) {
  // A cell of degree 2 resolves a front that is this many times narrower. The plume's radius is rounded up to
  // a power of `rounding`, so that a run which is extended a little keeps its mesh.
  constexpr double cell_per_width = 1.5, rounding = 1.25;

  // A front near the well is soon swept on, so it is resolved only from this share of the plume's radius on.
  constexpr double inner_share = 1.0 / 3;

  const auto& end = problem.mesh_needs.value().end_time;
  const bool has_volume = end && well_.control != Well::Control::pressure;
  const auto [volume, rate] = has_volume ? most_injected(well_.value, *end) : std::pair(0.0, well_.value({}));
  const Point centre = stations_of(well_, 1)[0].first;
  for (std::size_t index = 0; const Scalar& scalar : problem.scalars) {
    if (!well_.injected[index++] || (well_.control != Well::Control::pressure && !(rate > 0))) continue;
    const double capacity = problem.at_typical_state(scalar.capacity)(centre),
                 diffusivity = problem.at_typical_state(scalar.diffusivity.mean(problem.dimension()))(centre);
    const double radius = has_volume
                              ? std::sqrt(volume / (std::numbers::pi * length_ * capacity))
                              : std::min(distance_to_others(problem, well_), problem.domain.size()[0] / 4);
    plume_radius_ =
        std::max(plume_radius_, std::pow(rounding, std::ceil(std::log(radius) / std::log(rounding))));
    const double width_per_radius = well_.control == Well::Control::pressure
                                        ? 0
                                        : std::sqrt(2 * std::numbers::pi * length_ * diffusivity / rate) / 2;
    front_share_ = std::min(front_share_,
                            std::max(cell_per_width * width_per_radius, budget_for(problem.domain).at_front));
  }
  const double to_probes = distance_to_probes(problem, well_), to_others = distance_to_others(problem, well_);
  const double nearest = budget_for(problem.domain).nearest_front * plume_radius_;
  seen_radius_ = std::clamp(std::min(to_probes, to_others), nearest, plume_radius_);
  inner_radius_ = std::clamp(std::min(to_probes, to_others) / 2, nearest, inner_share * plume_radius_);
}

void WellSizes::choose_core(const Problem& problem, const Mesh& mesh, const Locator& locator) {
  // The core blurs a front by the square of its share of the distances, and the ends of a screen by that
  // share.
  constexpr double of_distances = 0.02, of_screen = 0.05, of_probes = 0.25;

  const double least = least_radii_in_core * well_.radius;
  const bool is_cheap =
      problem.domain.extrusion.is_axisymmetric || (problem.dimension() == 2 && problem.scalars.empty());
  double radius =
      std::min({of_distances * distance_to_others(problem, well_),
                of_distances * length(problem.domain.size()) / 5,
                plume_radius_ > 0 ? of_distances * plume_radius_ : infinity,
                of_probes * distance_to_probes(problem, well_),
                well_.screen.size() == 1 ? infinity : (has_open_end() ? of_screen : of_probes) * length_}) *
      fineness_ * fineness_;
  while (!is_cheap && radius > least && !is_radial_within(2 * radius, problem, well_, mesh, locator))
    radius /= 2;
  // A drag that grows with the speed acts mostly within a few radii.
  well_.core_radius =
      is_cheap || !make_model(problem).is_linear_in_velocity() ? least : std::max(radius, least);

  for (const auto& [station, segment] : stations_of(well_, 1)) {
    const std::array axes = axes_across(well_, segment, problem.domain);
    const std::array reaches = reach_of_core(
        problem, well_, segment, mesh.zone(locator.find(station, allowed_miss(problem)).value().cell));
    narrowest_ = std::min({narrowest_, reaches[0], reaches[1]});
    for (int axis = 0; axis < problem.dimension(); ++axis)
      reach_[axis] = std::max(
          {reach_[axis], reaches[0] * std::abs(axes[0][axis]), reaches[1] * std::abs(axes[1][axis])});
  }
}

double WellSizes::at_distance(double distance, double core) const {
  const double of_pressure = core / cells_in_core_ + growth_ * std::max(distance - core, 0.0);
  const double of_front = front_share_ * std::clamp(distance, inner_radius_, plume_radius_) +
                          growth_ * std::max(distance - plume_radius_, 0.0);
  return fineness_ * (plume_radius_ > 0 ? std::min(of_pressure, of_front) : of_pressure);
}

double WellSizes::near(const Point& point, double slack) const {
  const double distance = std::max(distance_from(well_.screen, point) - slack, 0.0),
               widest = std::ranges::max(reach_);
  return at_distance(std::max(distance - (widest - narrowest_), 0.0), narrowest_);
}

double WellSizes::along(int axis, double place) const {
  const auto [lowest, highest] = std::ranges::minmax(landmarks(axis));
  const double outside = std::max({lowest - place, place - highest, 0.0});
  if (!runs_along(axis)) {
    // A screen that is nearly parallel to the axis changes slowly along it.
    const double slowly = std::min(
        along_screen_, reach_[axis] * length_ / std::max(length_ - (highest - lowest), reach_[axis]));
    return at_distance(outside, well_.screen.size() > 1 ? std::max(reach_[axis], slowly) : reach_[axis]);
  }
  const double from_ends = at_ends_ + growth_ * std::min(std::abs(place - lowest), std::abs(place - highest));
  return fineness_ * (outside > 0 ? from_ends : std::min(from_ends, along_screen_));
}

Vector WellSizes::landmarks(int axis) const {
  Vector places(well_.screen.size());
  std::ranges::transform(well_.screen, places.begin(), [&](const Point& point) { return point[axis]; });
  return places;
}

}  // namespace lapwood
