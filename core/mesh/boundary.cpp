#include "core/mesh/boundary.hpp"

#include <map>

#include "core/mesh/geometry.hpp"
#include "core/support/disjoint_sets.hpp"

namespace lapwood {

std::optional<Index> cell_behind(const Mesh& mesh, const Locator& locator, const Facet& facet) {
  // A gap narrower than this share of a side is one that rounding left, and none that was drawn.
  constexpr double widest_gap = 1e-3;
  auto [probe, normal] = middle_of(mesh, facet);
  const auto [shortest, longest] = corner_distances(mesh, mesh.corners(facet));
  move_by(probe, widest_gap * shortest, normal);
  const std::optional<CellPoint> found = locator.find(probe, 0);
  return found && found->cell != facet.cell ? std::optional(found->cell) : std::nullopt;
}

std::vector<std::vector<Facet>> rims_of_holes(const Mesh& mesh, const std::vector<Facet>& boundary) {
  DisjointSets joined(std::ssize(mesh.vertices));
  std::optional<int> outermost;
  for (const Facet& facet : boundary) {
    const std::vector<int> corners = mesh.corners(facet);
    for (const int corner : corners) {
      joined.unite(corner, corners[0]);
      if (!outermost || mesh.vertices[corner] < mesh.vertices[*outermost]) outermost = corner;
    }
  }
  std::map<Index, std::vector<Facet>> parts;
  for (const Facet& facet : boundary) parts[joined.leader(mesh.corners(facet)[0])].push_back(facet);
  if (outermost) parts.erase(joined.leader(*outermost));
  std::vector<std::vector<Facet>> rims;
  rims.reserve(parts.size());
  for (auto& [leader, facets] : parts) rims.push_back(std::move(facets));
  return rims;
}

}  // namespace lapwood
