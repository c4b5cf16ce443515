#include "core/discretization/meshing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "core/discretization/sampling.hpp"
#include "core/fem/refinement.hpp"

namespace lapwood {
namespace {

/// The facets whose middle meets the condition, or all of whose corners do: on a curved wall only those lie
/// on the curve that the user has in mind.
std::vector<Facet> facets_where(const Mesh& mesh, const Box& box, std::vector<Facet> facets,
                                const Expression& where, bool& cuts) {
  // An edge within this share of a facet from its corner is meant to be on it, as in "x < 0.333".
  constexpr double near_corner = 1e-3;
  Mapping middle(mesh, 1);
  std::erase_if(facets, [&](const Facet& facet) {
    middle.move_to(facet);
    std::vector<Point> corners, near_corners;
    for (const int corner : side_corners(mesh.shape(facet.cell), facet.side)) {
      corners.push_back(mesh.vertices[mesh.corner(facet.cell, corner)]);
      move_by(near_corners.emplace_back(corners.back()), near_corner,
              difference(middle.points()[0], corners.back()));
    }
    const auto misses = [&](std::vector<Point> points) {
      // However thin the cells at the end of a side, they are none of the wall across it.
      for (int axis = 0; axis < mesh.dimension && box.is_fitted(); ++axis)
        for (Point& point : points)
          if (axis != facet.side / 2)
            point[axis] =
                std::clamp(point[axis], end_of_side * box.size[axis], (1 - end_of_side) * box.size[axis]);
      return std::ranges::count(sample(where, points, 0, mesh.dimension), 0.0);
    };
    cuts |= misses(near_corners) % std::ssize(corners) != 0;
    return misses(middle.points()) > 0 && misses(corners) > 0;
  });
  return facets;
}

}  // namespace

Mesh bare_mesh(const Domain& domain) {
  if (domain.is_box()) return make_box_mesh(domain.box, world());
  Mesh mesh = domain.file->piece;
  for (Point& vertex : mesh.vertices) vertex = scaled(vertex, domain.scale);
  for (int level = 0; level < domain.refinements; ++level)
    mesh = refine(std::make_shared<const Mesh>(std::move(mesh)));
  return mesh;
}

std::shared_ptr<const Mesh> make_mesh(const Problem& problem, std::vector<std::string>& warnings) {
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
    if (selection.where) {
      bool cuts = false;
      communicator.together([&] {
        facets = facets_where(mesh, problem.domain.box, std::move(facets), *selection.where, cuts);
      });
      if (communicator.any(cuts) && !problem.domain.is_cut_at_jumps())
        warnings.push_back(
            fmt::format("the edge of the wall '{}' runs through cells, and is moved to their corners; "
                        "choose a mesh with vertices on it",
                        problem.walls[index].name));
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
