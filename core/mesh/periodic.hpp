#pragma once

#include <array>

#include "core/mesh/mesh.hpp"
#include "core/support/error.hpp"

namespace lapwood {

/// Two facets of the boundary, the second shifted from the first.
struct FacetPair {
  std::array<Facet, 2> facets;
  Point shift;
};

/// The facets whose corners are images of each other. Others, such as rotated ones, are left out.
std::vector<FacetPair> pair_facets(const Mesh& mesh, const std::vector<Facet>& boundary,
                                   const std::vector<std::array<int, 2>>& images);

/// Gives the corners of paired facets the same ids. Throws InputError if cells could then not be told apart.
void join_facets(Mesh& mesh, const std::vector<FacetPair>& pairs, const Origin& origin);

/// Whether some facets, such as a wall's, map onto themselves under any shift along a periodic axis.
bool runs_along(const Mesh& mesh, const std::vector<Facet>& facets, int axis);

}  // namespace lapwood
