// Singularities lie where walls and edges of the data meet. Lines that close in on those geometrically, with
// a degree that rises, converge exponentially (Babuska and Guo 1986), and the mesh stays a box.
#include "core/adaptivity/grid_lines.hpp"

#include "core/adaptivity/marking.hpp"

namespace lapwood {

std::optional<Box> with_more_lines(Box box, const Mesh& mesh, View errors, const Cuts& edges) {
  // `ratio` is near the best for any strength of singularity. A line costs little, so nearly all of the error
  // is marked. Cells below `thinnest` of the side lose as much to round-off as they gain.
  constexpr double ratio = 0.2, marked_share = 0.9, thinnest = 1e-8;
  std::array<Index, 4> firsts{};
  for (int axis = 0; axis < box.dimension; ++axis) firsts[axis + 1] = firsts[axis] + box.cells[axis];
  Vector by_slice(firsts[box.dimension]);
  for (Index cell = 0; cell < mesh.cell_count; ++cell)
    for (Index axis = 0, rest = mesh.cell_id(cell); axis < box.dimension; rest /= box.cells[axis++])
      by_slice[firsts[axis] + rest % box.cells[axis]] += errors[cell * box.dimension + axis];
  mesh.communicator->sum_each(by_slice);

  std::vector<bool> is_wide;
  for (int axis = 0; axis < box.dimension; ++axis)
    for (Index cell = 0; cell < box.cells[axis]; ++cell)
      is_wide.push_back(ratio * (box.vertex(axis, cell + 1) - box.vertex(axis, cell)) >
                        thinnest * box.size[axis]);
  const std::vector<Index> marked = bulk_of(by_slice, marked_share, is_wide);
  if (marked.empty()) return std::nullopt;

  for (int axis = 0; axis < box.dimension; ++axis) {
    const auto is_edge = [&](Index vertex) {
      return ((vertex == 0 || vertex == box.cells[axis]) && !box.periodic[axis]) ||
             std::ranges::binary_search(edges[axis], box.vertex(axis, vertex));
    };
    Vector vertices{box.origin[axis]};
    for (Index cell = 0; cell < box.cells[axis]; ++cell) {
      const double share = is_edge(cell) == is_edge(cell + 1) ? 0.5 : is_edge(cell) ? ratio : 1 - ratio;
      if (std::ranges::binary_search(marked, firsts[axis] + cell))
        vertices.push_back(std::lerp(vertices.back(), box.vertex(axis, cell + 1), share));
      vertices.push_back(box.vertex(axis, cell + 1));
    }
    if (std::ssize(vertices) > box.cells[axis] + 1) box.set_vertices(axis, std::move(vertices));
  }
  return box;
}

}  // namespace lapwood
