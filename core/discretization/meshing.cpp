#include "core/discretization/meshing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include <functional>
#include "core/discretization/sampling.hpp"
#include "core/fem/refinement.hpp"
#include "core/model/breakpoints.hpp"

namespace lapwood {
namespace {

/// Applies the condition that selects a part of a wall to some facets. A facet is taken if its middle meets
/// the condition, or all its corners do, since on a curved wall only the corners lie on the true curve.
std::vector<FacetChoice> choose_facets(const Mesh& mesh, const Box& box, const Expression& where,
                                       const std::vector<Facet>& facets) {
  const bool may_follow_curve = !mesh.is_box() && !jumps_along_axes_only(where);
  Mapping middle(mesh, 1);
  std::vector<FacetChoice> choices;
  for (const Facet& facet : facets) {
    const auto misses = [&](std::vector<Point> points) {
      for (Point& point : points) point = off_ends(point, box, facet);
      return std::ranges::count(sample(where, points, 0, mesh.dimension), 0.0);
    };
    middle.move_to(facet);
    std::vector<Point> corners, near_corners;
    for (const int corner : mesh.corners(facet)) {
      corners.push_back(mesh.vertices[corner]);
      move_by(near_corners.emplace_back(corners.back()), near_corner,
              difference(middle.points()[0], corners.back()));
    }
    const Index near_misses = misses(near_corners);
    const bool has_corners = misses(corners) == 0 && (may_follow_curve || near_misses == 0);
    const bool is_taken = has_corners || misses(middle.points()) == 0;
    choices.push_back({.facet = facet,
                       .is_taken = is_taken,
                       .is_divided = near_misses % std::ssize(corners) != 0,
                       .is_chord = may_follow_curve && is_taken && (has_corners || near_misses == 0)});
  }
  return choices;
}

bool lies_on_axis(const Mesh& mesh, const Facet& facet) {
  return mesh.extrusion.is_axisymmetric &&
         mesh.centre(facet.cell, facet.side)[0] <= near_corner * near_corner * mesh.centre(facet.cell)[0];
}

}  // namespace

Point off_ends(Point point, const Box& box, const Facet& facet) {
  for (int axis = 0; axis < box.dimension && box.is_fitted(); ++axis)
    if (axis != facet.side / 2)
      point[axis] = std::clamp(point[axis], box.origin[axis] + end_of_side * box.size[axis],
                               box.origin[axis] + (1 - end_of_side) * box.size[axis]);
  return point;
}

Mesh bare_mesh(const Domain& domain) {
  Mesh mesh = domain.is_box() ? make_box_mesh(domain.box, world()) : domain.file->piece;
  for (Point& vertex : mesh.vertices) vertex = scaled(vertex, domain.scale);
  for (int level = 0; level < domain.refinements; ++level)
    mesh = refine(std::make_shared<const Mesh>(std::move(mesh)));
  mesh.extrusion = domain.extrusion;
  return mesh;
}

std::shared_ptr<const Mesh> make_mesh(const Problem& problem, WallParts& parts) {
  Mesh mesh = bare_mesh(problem.domain);
  if (problem.domain.file && problem.domain.file->has_walls_of_problem)
    return std::make_shared<const Mesh>(std::move(mesh));
  const Communicator& communicator = *mesh.communicator;
  const std::vector<Group> groups = problem.domain.walls();
  std::set<Facet> inner;
  for (std::size_t wall = 0; wall < groups.size(); ++wall)
    if (groups[wall].is_inner) inner.insert(mesh.walls[wall].facets.begin(), mesh.walls[wall].facets.end());
  std::map<Facet, std::size_t> owners;
  for (std::size_t index = 0; index < problem.walls.size(); ++index) {
    const WallSelection& selection = problem.walls[index].selection;
    std::vector<Facet> facets;
    for (int wall = 0; wall < std::ssize(groups); ++wall)
      if (selection.takes(groups, wall))
        facets.insert(facets.end(), mesh.walls[wall].facets.begin(), mesh.walls[wall].facets.end());
    const bool is_on_axis = std::erase_if(facets, std::bind_front(lies_on_axis, std::cref(mesh))) > 0;
    if (selection.origin && communicator.any(is_on_axis) && !communicator.any(!facets.empty()))
      throw InputError(*selection.origin,
                       fmt::format("'{}' is the axis, and so no wall", problem.walls[index].name),
                       "remove its conditions; a well may lie on the axis, and mesh.origin makes a ring");
    if (selection.where) {
      communicator.together(
          [&] { parts[index] = choose_facets(mesh, problem.domain.box, *selection.where, facets); });
      facets.clear();
      for (const FacetChoice& choice : parts[index])
        if (choice.is_taken) facets.push_back(choice.facet);
    }
    for (const Facet& facet : facets) {
      std::size_t& owner = owners.try_emplace(facet, index).first->second;
      if (selection.precedence > problem.walls[owner].selection.precedence) owner = index;
    }
  }
  mesh.walls.clear();
  for (const WallConditions& wall : problem.walls) mesh.walls.push_back({wall.name});
  for (const bool wants_inner : {false, true})
    for (const auto& [facet, owner] : owners) {
      if (inner.contains(facet) != wants_inner) continue;
      mesh.walls[owner].facets.push_back(facet);
      if (wants_inner) ++mesh.walls[owner].inner_count;
    }
  for (std::size_t index = 0; index < problem.walls.size(); ++index)
    if (const auto& origin = problem.walls[index].selection.origin;
        origin && !communicator.any(!mesh.walls[index].facets.empty()))
      throw InputError(
          *origin, fmt::format("no side of any cell is left for the wall '{}'", problem.walls[index].name),
          problem.walls[index].selection.where
              ? "widen its 'where', which must hold in the middle of a side, or see that no other wall "
                "covers it"
              : "other walls of the case cover the same sides; give all their conditions under one name");
  return std::make_shared<const Mesh>(std::move(mesh));
}

}  // namespace lapwood
