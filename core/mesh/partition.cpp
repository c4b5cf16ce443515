#include "core/mesh/partition.hpp"

#include <metis.h>

#include <algorithm>

#include "core/support/error.hpp"

namespace lapwood {
namespace {

std::vector<idx_t> ranks_of_cells(const Mesh& mesh, idx_t ranks) {
  auto cells = static_cast<idx_t>(mesh.cell_count);
  std::vector<idx_t> owners(cells);
  // METIS wants several cells for each part.
  if (ranks == 1 || cells < 4 * ranks) {
    for (idx_t cell = 0; cell < cells; ++cell) owners[cell] = cell * ranks / cells;
    return owners;
  }
  std::vector<idx_t> offsets{0}, corners, vertex_owners(mesh.vertices.size());
  for (Index cell = 0; cell < cells; ++cell) {
    for (int which = 0; which < mesh.shape(cell).corners(); ++which)
      corners.push_back(mesh.corner(cell, which));
    offsets.push_back(static_cast<idx_t>(corners.size()));
  }
  auto vertices = static_cast<idx_t>(mesh.vertices.size());
  idx_t corners_between_neighbours = mesh.dimension;
  idx_t cut = 0;
  if (METIS_PartMeshDual(&cells, &vertices, offsets.data(), corners.data(), nullptr, nullptr,
                         &corners_between_neighbours, &ranks, nullptr, nullptr, &cut, owners.data(),
                         vertex_owners.data()) != METIS_OK)
    throw SolveError("METIS could not partition the mesh\n  remedy: give each rank more memory");
  return owners;
}

/// Puts cells that lie near each other near each other in the list, by halving their box again and again. A
/// mesher's own order is nearly random, and every loop would wait for memory.
void order_by_place(std::span<Index> cells, const std::vector<Point>& centres) {
  if (cells.size() < 2) return;
  Point lower = centres[cells[0]], upper = lower;
  for (const Index cell : cells) widen(lower, upper, centres[cell]);
  const Point sides = difference(upper, lower);
  const auto longest = std::ranges::max_element(sides) - sides.begin();
  const std::size_t half = cells.size() / 2;
  std::ranges::nth_element(cells, cells.begin() + std::ssize(cells) / 2, {},
                           [&](Index cell) { return std::pair(centres[cell][longest], cell); });
  order_by_place(cells.first(half), centres);
  order_by_place(cells.subspan(half), centres);
}

/// Simplices first.
std::vector<Index> cells_of_rank(const Mesh& whole, const Communicator& communicator) {
  const std::vector<idx_t> owners = ranks_of_cells(whole, communicator.ranks());
  std::vector<Index> cells;
  std::vector<Point> centres(whole.cell_count);
  for (Index cell = 0; cell < whole.cell_count; ++cell) {
    if (owners[cell] != communicator.rank()) continue;
    cells.push_back(cell);
    centres[cell] = whole.centre(cell);
  }
  const auto others = std::ranges::lower_bound(cells, whole.simplex_count);
  order_by_place({cells.begin(), others}, centres);
  order_by_place({others, cells.end()}, centres);
  return cells;
}

}  // namespace

Mesh own_piece(const Mesh& whole, CommunicatorPointer communicator) {
  Mesh piece;
  piece.dimension = whole.dimension;
  piece.geometry_degree = whole.geometry_degree;
  std::vector<int> own_vertices(whole.vertices.size(), -1);
  std::vector<Index> own_cells(whole.cell_count, -1);
  for (const Index cell : cells_of_rank(whole, *communicator)) {
    own_cells[cell] = piece.cell_count++;
    if (whole.shape(cell).is_simplex) ++piece.simplex_count;
    piece.cell_ids.push_back(whole.cell_ids[cell]);
    piece.zones.push_back(whole.zone(cell));
    for (const int vertex : whole.cell_vertices(cell)) {
      if (own_vertices[vertex] < 0) {
        own_vertices[vertex] = static_cast<int>(piece.vertices.size());
        piece.vertices.push_back(whole.vertices[vertex]);
        piece.vertex_ids.push_back(whole.vertex_ids[vertex]);
      }
      piece.connectivity.push_back(own_vertices[vertex]);
    }
  }
  for (const Wall& wall : whole.walls) {
    piece.walls.push_back({wall.name});
    for (const auto& [cell, side] : wall.facets)
      if (own_cells[cell] >= 0) piece.walls.back().facets.push_back({own_cells[cell], side});
  }
  piece.communicator = std::move(communicator);
  return piece;
}

}  // namespace lapwood
