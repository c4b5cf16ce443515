#include "core/adaptivity/adapted_simplices.hpp"

#include <numeric>
#include <utility>

#include "core/adaptivity/marking.hpp"
#include "core/audit/edges.hpp"
#include "core/discretization/meshing.hpp"
#include "core/mesh/partition.hpp"

namespace lapwood {
namespace {

/// Returns the corners, at which one halving gains little. A vertex counts as a corner if its cells have much
/// of the error, and more than those of its neighbours.
std::vector<int> corners_with_error(const Triangulation& cells, View errors) {
  constexpr double much = 0.05;
  Vector around(cells.vertex_count()), of_neighbours(around.size());
  for (Index cell = 0; cell < cells.cell_count(); ++cell)
    for (const int vertex : cells.corners(cell)) around[vertex] += errors[cell];
  for (Index cell = 0; cell < cells.cell_count(); ++cell)
    for (const int vertex : cells.corners(cell))
      for (const int other : cells.corners(cell))
        if (other != vertex) of_neighbours[vertex] = std::max(of_neighbours[vertex], around[other]);
  const double least = much * std::reduce(errors.begin(), errors.end());
  std::vector<int> corners;
  for (int vertex = 0; vertex < cells.vertex_count(); ++vertex)
    if (around[vertex] > std::max(least, of_neighbours[vertex])) corners.push_back(vertex);
  return corners;
}

}  // namespace

AdaptedSimplices::AdaptedSimplices(const Problem& problem, Index most_cells)
    : jumps_(problem), most_cells_(most_cells) {
  Problem root = problem;
  Domain& domain = root.domain;
  // An edge is known by its ends, which two cells along a periodic axis would share.
  for (int axis = 0; axis < domain.dimension(); ++axis)
    while (domain.box.periodic[axis] && domain.box.cells[axis] < 3) domain.box.halve(axis);
  // Walls that the cells follow are chosen once and for all, as the user saw them on these cells.
  WallParts parts;
  const auto mesh = make_mesh(root, parts);
  // The axis is no wall of the problem, and yet its vertices must stay on it.
  const bool follows_walls =
      moved_wall_edges(root, *mesh, parts).empty() && !domain.extrusion.is_axisymmetric;
  has_walls_of_problem_ = follows_walls;
  uncut_.emplace(whole_mesh(follows_walls ? *mesh : bare_mesh(domain)));
  data_ = spatial_data(problem);
  std::erase_if(data_, [](const Datum& datum) { return datum.wall || !datum.value.may_jump(); });
  if (follows_walls) jumps_.of_rims.clear();

  domain_ = domain;
  cut_and_share();
}

void AdaptedSimplices::cut_and_share() {
  Triangulation cells = *uncut_;
  const auto sides_of = [](const Expression& flip) {
    return [&flip](std::span<const Point> points, std::span<const int> zones) {
      return flip.evaluate(points, 0, zones);
    };
  };
  for (const Expression& flip : jumps_.in_volume) cells.cut(sides_of(flip), most_cells_);
  for (const auto* flips : {&jumps_.on_walls, &jumps_.of_rims})
    for (const Expression& flip : *flips) cells.cut_walls(sides_of(flip), most_cells_);
  ImportedMesh file = described_as(cells, domain_);
  file.is_cut_at_jumps = true;
  file.has_walls_of_problem = has_walls_of_problem_;
  file.piece = own_piece(cells.mesh(), world());
  // A sliver may be deeper between the rays than along them.
  constexpr double margin = 1.5;
  file.piece.insets.resize(file.piece.cell_count);
  for (const Datum& datum : data_)
    std::ranges::transform(
        file.piece.insets, shares_beyond_edges(datum, file.piece), file.piece.insets.begin(),
        [](double inset, double beyond) { return std::clamp(margin * beyond, inset, 1.0); });
  uncut_cells_.clear();
  for (Index cell = 0; cell < cells.cell_count(); ++cell) uncut_cells_.push_back(cells.uncut_cell(cell));
  domain_ = domain_.with_file(std::move(file));
}

bool AdaptedSimplices::refine(const Mesh& mesh, View errors) {
  // These settings make each level several times better. In 3D, where a bisection spreads to many neighbours,
  // they make it about twice as large.
  const bool is_flat = mesh.dimension == 2;
  const double marked_share = is_flat ? 0.8 : 0.6;
  const int bisections = is_flat ? 2 : 1;
  // Below this share of the domain a cell's points run out of digits.
  constexpr double smallest = 1e-8;
  Triangulation& cells = *uncut_;
  Vector by_cell(cells.cell_count());
  for (Index cell = 0; cell < mesh.cell_count; ++cell)
    by_cell[uncut_cells_[mesh.cell_id(cell)]] += errors[cell];
  mesh.communicator->sum_each(by_cell);
  const auto is_large =
      [&, least = smallest * std::max(length(domain_.file->lower), length(domain_.file->upper))](Index cell) {
        return cells.diameter(cell) > least;
      };
  std::vector<bool> are_large(cells.cell_count());
  for (Index cell = 0; cell < cells.cell_count(); ++cell) are_large[cell] = is_large(cell);
  std::vector<Index> marked = bulk_of(by_cell, marked_share, are_large);
  if (marked.empty()) return false;
  const std::vector<int> corners = corners_with_error(cells, by_cell);
  cells.bisect(std::exchange(marked, {}), bisections);
  for (Index cell = 0; cell < cells.cell_count(); ++cell)
    if (std::ranges::find_first_of(corners, cells.corners(cell)) != corners.end() && is_large(cell))
      marked.push_back(cell);
  cells.bisect(marked, bisections);
  cut_and_share();
  return true;
}

}  // namespace lapwood
