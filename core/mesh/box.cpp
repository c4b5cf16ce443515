#include "core/mesh/box.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

namespace lapwood {
namespace {

/// Returns the coordinate of a vertex from its number, which need not be whole. The inverse is graded_number.
double graded_vertex(const Box& box, int axis, double number) {
  const auto cells = static_cast<double>(box.cells[axis]);
  const double s = (2 * number - cells) / cells;
  const double b = box.grading[axis];
  return box.origin[axis] + box.size[axis] * (1 + (b == 0 ? s : std::tanh(b * s) / std::tanh(b))) / 2;
}

double graded_number(const Box& box, int axis, double place) {
  const double share = 2 * (place - box.origin[axis]) / box.size[axis] - 1;
  const double b = box.grading[axis];
  return static_cast<double>(box.cells[axis]) *
         (1 + (b == 0 ? share : std::atanh(share * std::tanh(b)) / b)) / 2;
}

/// Returns the numbers of pieces along the axes that give the largest piece the fewest vertices. Of equal
/// choices it takes slabs across the last axis, which keep the nodes in their order.
std::array<int, 3> rank_grid(const Box& box, int ranks) {
  std::array<int, 3> best{};
  double fewest = infinity;
  for (int a = 1; a <= ranks; ++a)
    for (int b = 1; a * b <= ranks; ++b) {
      const std::array grid{a, b, ranks / (a * b)};
      if (a * b * grid[2] != ranks || (box.dimension == 2 && grid[2] > 1)) continue;
      double vertices = 1;
      for (int axis = 0; axis < box.dimension; ++axis)
        vertices *= std::ceil(static_cast<double>(box.cells[axis]) / grid[axis]) + 1;
      if (vertices < fewest) best = grid;
      fewest = std::min(fewest, vertices);
    }
  return best;
}

void add_vertices(Mesh& mesh) {
  const Vector flat{0};
  const Vector& third = mesh.dimension == 3 ? mesh.axes[2] : flat;
  mesh.vertices.reserve(mesh.axes[0].size() * mesh.axes[1].size() * third.size());
  for (const double c : third)
    for (const double b : mesh.axes[1])
      for (const double a : mesh.axes[0]) mesh.vertices.push_back({a, b, c});
}

void add_cells_and_facets(Mesh& mesh) {
  const std::array cells{mesh.cells_along(0), mesh.cells_along(1), mesh.cells_along(2)};
  const Placement& place = mesh.placement;
  const int corners = 1 << mesh.dimension;
  mesh.cell_count = cells[0] * cells[1] * cells[2];
  mesh.connectivity.reserve(mesh.cell_count * corners);
  for (Index cell = 0; cell < mesh.cell_count; ++cell) {
    const std::array at{cell % cells[0], cell / cells[0] % cells[1], cell / cells[0] / cells[1]};
    for (int corner = 0; corner < corners; ++corner) {
      const Index row = at[1] + (corner >> 1 & 1) + (cells[1] + 1) * (at[2] + (corner >> 2));
      mesh.connectivity.push_back(static_cast<int>(at[0] + (corner & 1) + (cells[0] + 1) * row));
    }
    for (int side = 0; side < 2 * mesh.dimension; ++side)
      if (place.first_cell[side / 2] + at[side / 2] == (side % 2 == 0 ? 0 : place.whole_cells[side / 2] - 1))
        mesh.walls[side].facets.push_back({cell, side});
  }
}

}  // namespace

double Box::vertex(int axis, Index number) const {
  return fitted_vertices[axis].empty() ? graded_vertex(*this, axis, static_cast<double>(number))
                                       : fitted_vertices[axis][number];
}

Vector Box::vertices(int axis) const {
  Vector all(cells[axis] + 1);
  for (Index number = 0; number <= cells[axis]; ++number) all[number] = vertex(axis, number);
  return all;
}

double Box::longest_cell(int axis) const {
  // Grading leaves the longest cells in the middle.
  const Index middle = cells[axis] / 2;
  double longest = vertex(axis, middle + 1) - vertex(axis, middle);
  for (Index cell = 0; cell + 1 < std::ssize(fitted_vertices[axis]); ++cell)
    longest = std::max(longest, vertex(axis, cell + 1) - vertex(axis, cell));
  return longest;
}

void Box::fit(int axis, const Vector& places) {
  // A piece that is a whole number of cells but for round-off gets no extra cell.
  constexpr double round_off = 1e-6;
  Vector vertices{places[0]};
  for (std::size_t piece = 1; piece < places.size(); ++piece) {
    const double slack = round_off * (places[piece] - places[piece - 1]);
    std::ranges::copy_if(fitted_vertices[axis], std::back_inserter(vertices), [&](double given) {
      return places[piece - 1] + slack < given && given < places[piece] - slack;
    });
    const double from = graded_number(*this, axis, places[piece - 1]),
                 to = graded_number(*this, axis, places[piece]);
    const double count = std::ceil(to - from - round_off);
    for (int inner = 1; inner < count && fitted_vertices[axis].empty(); ++inner)
      vertices.push_back(graded_vertex(*this, axis, std::lerp(from, to, inner / count)));
    vertices.push_back(places[piece]);
  }
  set_vertices(axis, std::move(vertices));
}

void Box::set_vertices(int axis, Vector vertices) {
  cells[axis] = std::ssize(vertices) - 1;
  fitted_vertices[axis] = std::move(vertices);
}

void Box::halve(int axis) {
  cells[axis] *= 2;
  Vector finer;
  for (const double place : fitted_vertices[axis]) {
    if (!finer.empty()) finer.push_back((finer.back() + place) / 2);
    finer.push_back(place);
  }
  fitted_vertices[axis] = std::move(finer);
}

void Box::measure_in(double unit) {
  for (int axis = 0; axis < dimension; ++axis) {
    size[axis] /= unit;
    origin[axis] /= unit;
    for (double& place : fitted_vertices[axis]) place /= unit;
  }
}

int Box::axis_of_wall(int wall) const {
  int axis = wall / 2;
  for (int other = 0; other <= axis; ++other) axis += periodic[other] ? 1 : 0;
  return axis;
}

std::vector<std::string> box_side_names(int dimension) {
  if (dimension == 2) return {"left", "right", "bottom", "top"};
  return {"left", "right", "front", "back", "bottom", "top"};
}

Mesh make_box_mesh(const Box& box, CommunicatorPointer communicator) {
  Mesh mesh;
  mesh.dimension = box.dimension;
  mesh.placement.periodic = box.periodic;
  const std::array grid = rank_grid(box, communicator->ranks());
  for (int axis = 0, rest = communicator->rank(); axis < box.dimension; rest /= grid[axis++]) {
    const auto cut = [&](int piece) { return box.cells[axis] * piece / grid[axis]; };
    mesh.placement.whole_cells[axis] = box.cells[axis];
    mesh.placement.first_cell[axis] = cut(rest % grid[axis]);
    Vector& vertices = mesh.axes.emplace_back();
    for (Index vertex = cut(rest % grid[axis]); vertex <= cut(rest % grid[axis] + 1); ++vertex)
      vertices.push_back(box.vertex(axis, vertex));
  }
  mesh.communicator = std::move(communicator);
  for (const auto& name : box_side_names(box.dimension)) mesh.walls.push_back({name});
  add_cells_and_facets(mesh);
  if (mesh.cell_count > 0) add_vertices(mesh);
  for (Index axis = box.dimension - 1; axis >= 0; --axis)
    if (box.periodic[axis])
      mesh.walls.erase(mesh.walls.begin() + 2 * axis, mesh.walls.begin() + 2 * axis + 2);
  return mesh;
}

}  // namespace lapwood
