#include "verification/study/levels.hpp"

#include <algorithm>
#include <cmath>

#include "core/adaptivity/site_mesh.hpp"
#include "core/audit/jumps.hpp"
#include "core/audit/lost_data.hpp"
#include "core/audit/means.hpp"
#include "core/discretization/meshing.hpp"
#include "core/physics/make_model.hpp"

namespace lapwood {
namespace {

struct Level {
  int degree;
  int cells;
};

/// Each level has about 1.5 times the nodes of the last along an axis. The degree rises first, because smooth
/// fields then gain digits at a steady pace. The cells multiply as well, since only that helps rough fields.
constexpr std::array smooth_levels{Level{4, 4},  Level{4, 6},  Level{5, 8},  Level{6, 10}, Level{7, 12},
                                   Level{8, 16}, Level{8, 24}, Level{8, 36}, Level{8, 54}};
/// A thin bed stays one cell thick, so its error shows only if the degree rises on every level. The degree
/// starts low, since a well log may have thousands of beds. Beyond the last level all cells are halved.
constexpr std::array bedded_levels{Level{2, 8},  Level{3, 8},  Level{4, 10}, Level{5, 12},
                                   Level{6, 14}, Level{7, 16}, Level{8, 20}};
/// A laptop solves so many nodes in minutes.
constexpr double most_nodes = 600'000;
/// Edges that are nearer than this share of the side count as one.
constexpr double same_place = 1e-9;
/// Thinner cells than this share of the side would bring round-off up to the tolerance of Newton's method.
constexpr double thinnest_cell = 1e-5;

/// Returns whether heat or solute crosses a wall of the box other than its floor and roof. A part of a wall
/// that may lie on any side counts too.
bool is_driven_from_the_sides(const Problem& problem) {
  for (const Scalar& scalar : problem.scalars)
    for (std::size_t index = 0; index < problem.walls.size(); ++index) {
      const std::optional<int> side = problem.walls[index].selection.wall;
      const bool drives = !scalar.walls[index].is_neumann() || !scalar.walls[index].value.is_zero();
      if (drives && (!side || problem.domain.box.axis_of_wall(*side) != problem.dimension() - 1)) return true;
    }
  return false;
}

/// Returns the parameter b of the tanh grading. Wall cells narrow exponentially in b, and wall layers thin
/// like a power of Ra. But unless the sides drive the flow, plumes cross the interior, whose cells must not
/// grow large.
double grading_for(const Problem& problem) {
  // The constants are fitted to the side-heated square and the layer. Wall cells then shrink like Ra^-0.7.
  constexpr double per_log_rayleigh = 0.35, weakest = 0.5, strongest = 3.5, strongest_with_plumes = 1.4;
  return std::clamp(per_log_rayleigh * std::log(problem.equivalent_rayleigh() + 1), weakest,
                    is_driven_from_the_sides(problem) ? strongest : strongest_with_plumes);
}

Box graded_box(const Problem& problem, int cells) {
  Box box = problem.domain.box;
  for (int axis = 0; axis < box.dimension; ++axis) {
    const double aspect = box.size[axis] / problem.domain.shortest_side();
    // An even count keeps a vertex on the midline.
    box.cells[axis] = 2 * std::lround(cells * std::min<double>(aspect, std::numeric_limits<int>::max()) / 2);
    box.grading[axis] =
        box.periodic[axis] ? 0 : std::round(10 * grading_for(problem) / std::sqrt(aspect)) / 10;
  }
  return box;
}

/// The mesh of a site is graded towards its wells already, so each level raises the degree, shrinks the cells
/// and the cores of the wells a little, and tightens the steps.
SearchLevels levels_of_site(const RunPlan& plan) {
  // The error in time goes with the tolerance to the power 2/3, so each level gains a factor of 3. Fronts
  // make each level six times as dear as the last, so their search starts below a plain run.
  constexpr double shrinking = 0.8, tightening = 0.2, tolerance_of_flow = 5e-4, loosest_for_fronts = 1e-2;
  constexpr int lowest_degree = 2, highest_degree = 8;
  const bool has_fronts = !plan.problem.scalars.empty() && plan.solve.kind == SolveKind::transient;
  const double first_fineness = has_fronts ? 2.5 : 1.25;
  const double first_tolerance =
      has_fronts ? std::min(plan.solve.stepping.tolerance / (tightening * tightening), loosest_for_fronts)
                 : tolerance_of_flow;

  std::vector<RunPlan> all;
  for (int level = 0; lowest_degree + level <= highest_degree; ++level) {
    RunPlan next = plan;
    next.method.quadrature.reset();
    next.method.degree = lowest_degree + level;
    fit_mesh_to_site(next.problem, first_fineness * std::pow(shrinking, level));
    next.solve.stepping.tolerance =
        std::max(Stepping::tightest, first_tolerance * std::pow(tightening, level));
    if (level >= 3 && next.problem.domain.node_count(next.method.degree) > most_nodes / 4) break;
    all.push_back(std::move(next));
  }
  return {std::move(all), {}, false};
}

class Levels {
 public:
  enum class Kind {
    smooth,  ///< the degree and the cells of a graded box rise
    bedded,  ///< the same, with vertices on the edges
    halved,  ///< the case's own cells are halved, with vertices on the edges if they lack any
  };

  Levels(const RunPlan& plan, double target)
      : plan_(plan), problem_(plan.problem), data_(spatial_data(problem_)) {
    if (!problem_.domain.is_box()) {
      choose_formulation(true);
      return;
    }
    if (plan.solve.kind == SolveKind::transient)
      std::ranges::move(start_data(problem_), std::back_inserter(data_));
    for (int axis = 0; axis < problem_.dimension(); ++axis) find_edges(axis);

    const auto is_part = [](const WallConditions& wall) { return wall.selection.where.has_value(); };
    const auto jumps = [](const Datum& datum) { return datum.value.may_jump(); };
    const auto jumps_on_wall = [&](const Datum& datum) { return datum.wall && jumps(datum); };
    const bool has_parts =
        std::ranges::any_of(problem_.walls, is_part) || std::ranges::any_of(data_, jumps_on_wall);
    const bool medium_jumps = problem_.flow.resistivity.mean(problem_.dimension()).may_jump();
    const bool is_rough = has_parts || std::ranges::any_of(data_, jumps);
    choose_formulation(is_rough);
    // The grid lines that a case lists are kept.
    if (problem_.domain.box.is_fitted()) return;
    if (is_rough ? has_vertices_on_edges() : are_kinks_negligible(target)) {
      if (!is_rough || plan.solve.kind == SolveKind::transient) edges_ = {};
      kind_ = is_rough ? Kind::halved : Kind::smooth;
      return;
    }
    // Only halvings at one degree give a geometric series at a corner, or at a jump that the velocity cannot
    // make.
    const bool is_singular = has_parts || jumping_axes_ > 1 || Jumps(problem_).are_slanted() ||
                             (medium_jumps && plan_.method.formulation == Formulation::taylor_hood);
    kind_ = is_singular ? Kind::halved : Kind::bedded;
  }

  SearchLevels levels() const {
    const double allowed_nodes =
        kind_ == Kind::halved ? most_nodes / (problem_.dimension() == 2 ? 2 : 4) : most_nodes;
    std::vector<RunPlan> all;
    for (std::size_t level = 0; level < smooth_levels.size(); ++level) {
      RunPlan next = plan_at(level);
      if (level >= 3 && next.problem.domain.node_count(next.method.degree) > allowed_nodes) break;
      all.push_back(std::move(next));
    }
    // The first level must resolve the flow well enough to choose the right branch.
    const double rayleigh =
        plan_.solve.kind == SolveKind::onset || kind_ == Kind::halved ? 0 : problem_.equivalent_rayleigh();
    // The first and the second level resolve these Rayleigh numbers, as trials on the bundled cases show.
    constexpr double first_resolves = 120, second_resolves = 600;
    const Index too_coarse = rayleigh <= first_resolves ? 0 : rayleigh <= second_resolves ? 1 : 3;
    all.erase(all.begin(), all.begin() + std::min(too_coarse, std::ssize(all) - 3));
    return {std::move(all), edges_, kind_ == Kind::halved};
  }

 private:
  void choose_formulation(bool is_rough) {
    if (plan_.names_formulation || plan_.method.formulation == Formulation::pressure) return;
    const bool takes_pressure = is_rough && !needs_whole_velocity(problem_);
    if (takes_pressure) plan_.method.formulation = Formulation::pressure;
    plan_.notes.emplace_back(
        takes_pressure
            ? "the search chose the pressure formulation, which suits jumps, corners and meshes from files"
        : is_rough ? "the search chose the taylor-hood formulation, since a wall or a viscous stress needs "
                     "the whole velocity"
                   : "the search chose the taylor-hood formulation, which suits a smooth box");
  }

  void find_edges(int axis) {
    const double start = problem_.domain.box.origin[axis], side = problem_.domain.box.size[axis];
    const std::vector<Breakpoint> found = edges_along(problem_, data_, axis);
    if (found.empty()) return;
    if (std::ranges::any_of(found, &Breakpoint::is_jump)) ++jumping_axes_;

    Vector& edges = edges_[axis] = {start};
    for (const Breakpoint& point : found)
      if (point.at > edges.back() + same_place * side) edges.push_back(point.at);
    edges.push_back(start + side);
    // Ramps are sought along three lines, two of them off any symmetry.
    for (const Datum& datum : data_)
      for (const double share : {0.5, 0.17, 0.83}) {
        Point through = problem_.domain.lower();
        move_by(through, share, problem_.domain.size());
        if (datum.is_medium && datum.value.depends_on(axis))
          edges = with_ramps_cut(datum.value, edges, axis, through, thinnest_cell * side);
      }
  }

  bool has_vertices_on_edges() const {
    const Box& box = problem_.domain.box;
    for (int axis = 0; axis < box.dimension; ++axis) {
      const double slack = same_place * box.size[axis];
      Index next = 0;
      for (const double edge : edges_[axis]) {
        while (next < box.cells[axis] && box.vertex(axis, next) < edge - slack) ++next;
        if (box.vertex(axis, next) > edge + slack) return false;
      }
    }
    return true;
  }

  /// Returns whether cells may ignore the kinks, such as those at every row of a long, smooth table.
  bool are_kinks_negligible(double target) const {
    // So few edges cost little, and are always given vertices.
    constexpr std::size_t few = 32;
    const std::size_t count = edges_[0].size() + edges_[1].size() + edges_[2].size();
    if (count <= few) return count == 0;
    const Level middle = smooth_levels[2];
    const Mesh mesh = make_box_mesh(graded_box(problem_, middle.cells));
    double share = 0;
    for (const Datum& datum : data_) share += lost_data(problem_, datum, mesh, middle.degree + 1).error();
    // With this margin the lost share, amplified as in the error estimate, is less than half of the target.
    constexpr double margin = 20;
    return share < target / margin;
  }

  RunPlan plan_at(std::size_t level) const {
    RunPlan plan = plan_;
    plan.method.quadrature.reset();
    // The error in time must fall with that in space. It goes with the tolerance to the power 2/3, so each
    // level gains a factor of 3.5.
    constexpr double first_tolerance = 1e-5, tightening = 0.15;
    plan.solve.stepping.tolerance =
        std::max(Stepping::tightest, first_tolerance * std::pow(tightening, level));
    Domain& domain = plan.problem.domain;
    std::size_t halvings = 0;
    if (kind_ == Kind::halved) {
      // Taylor-Hood is better at even degrees.
      plan.method.degree = level == 0 ? 2 : plan.method.formulation == Formulation::pressure ? 3 : 4;
      halvings = std::max<std::size_t>(level, 1) - 1;
    } else {
      const std::span<const Level> table =
          kind_ == Kind::smooth ? std::span<const Level>(smooth_levels) : bedded_levels;
      const std::size_t row = std::min(level, table.size() - 1);
      plan.method.degree = table[row].degree;
      domain.box = graded_box(problem_, table[row].cells);
      halvings = level - row;
    }
    for (int axis = 0; axis < domain.dimension(); ++axis)
      if (!edges_[axis].empty()) domain.box.fit(axis, edges_[axis]);
    domain = domain.refined(static_cast<int>(halvings));
    return plan;
  }

  RunPlan plan_;
  const Problem& problem_;
  std::vector<Datum> data_;
  /// Each axis that needs vertices in certain places lists those places and its two ends.
  Cuts edges_;
  int jumping_axes_ = 0;
  Kind kind_ = Kind::halved;
};

}  // namespace

SearchLevels levels_for(const RunPlan& plan, double target) {
  return plan.problem.mesh_needs ? levels_of_site(plan) : Levels(plan, target).levels();
}

}  // namespace lapwood
