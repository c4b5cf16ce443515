#include "core/mesh/gmsh_cells.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "core/mesh/geometry.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

int corner_count(const GmshType& type) { return type.is_simplex ? type.dimension + 1 : 1 << type.dimension; }

template <class Numbers>
SharingCandidate::Key sorted_corners(const Numbers& numbers) {
  std::array<Index, 8> all{};
  std::copy(numbers.begin(), numbers.end(), all.begin());
  std::sort(all.begin(), all.end(), std::greater{});
  // Five corners tell a hexahedron from its neighbours.
  return {all[0], all[1], all[2], all[3] ^ static_cast<Index>(static_cast<std::size_t>(all[4]) << 32U)};
}

}  // namespace

GmshCells::GmshCells(const GmshFile& file, ImportedMesh& result)
    : file_(file), result_(result), mesh_(result.piece) {
  choose_cells();
  for (const Element* element : cells_) add_cell(*element);
  lay_in_plane();
  for (Index cell = 0; cell < mesh_.cell_count; ++cell) turn_anticlockwise(cell);
  join_sides();
}

std::vector<int> GmshCells::groups_of(const Element& element) const {
  if (has_groups_) return file_.group_lists[element.groups];
  return element.entity > 0 ? std::vector{element.entity} : std::vector<int>{};
}

const GmshCells::Side* GmshCells::side_of(const Element& element) const {
  std::vector<int> corners;
  for (const Index tag : nodes_of(element, corner_count(*element.type))) {
    const std::optional<int> vertex = find_vertex(tag);
    if (!vertex) return nullptr;
    corners.push_back(*vertex);
  }
  const auto side = sides_.find(sorted_corners(corners));
  return side == sides_.end() ? nullptr : &side->second;
}

std::vector<GmshCells::Side> GmshCells::sides() const {
  std::vector<Side> all;
  all.reserve(sides_.size());
  for (const auto& [corners, side] : sides_) all.push_back(side);
  std::ranges::sort(all, [](const Side& one, const Side& other) { return one.facet < other.facet; });
  return all;
}

std::optional<int> GmshCells::find_vertex(Index tag) const {
  const auto known = vertices_.find(tag);
  return known == vertices_.end() ? std::nullopt : std::optional(known->second);
}

Point GmshCells::laid(const Point& point) const {
  return mesh_.dimension == 3 ? point
                              : Point{point[flat_axis_ == 0 ? 1 : 0], point[flat_axis_ == 2 ? 1 : 2], 0};
}

Point GmshCells::centre_of(const Element& element) const {
  const int count = corner_count(*element.type);
  Point centre{};
  for (const Index tag : nodes_of(element, count)) move_by(centre, 1.0 / count, position_of(element, tag));
  return laid(centre);
}

InputError GmshCells::error_at(Index cell, const std::string& cause, const std::string& remedy) const {
  const std::string place = describe_point(mesh_.centre(cell), mesh_.dimension);
  return {{file_.name, cells_[cell]->line, 1},
          fmt::format("element {} near {} {}", cells_[cell]->tag, place, cause),
          remedy};
}

void GmshCells::refuse(const Element& element, const std::string& cause, const std::string& remedy) const {
  throw InputError({file_.name, element.line, 1}, fmt::format("element {} {}", element.tag, cause), remedy);
}

std::span<const Index> GmshCells::nodes_of(const Element& element, std::size_t count) const {
  return std::span(file_.element_nodes).subspan(element.first_node, count);
}

const Point& GmshCells::position_of(const Element& element, Index tag) const {
  const auto node = file_.nodes.find(tag);
  if (node == file_.nodes.end())
    refuse(element, fmt::format("has the node {}, which the file lacks", tag),
           "write the mesh again with Gmsh");
  return node->second;
}

/// Lists each cell once, simplices first. MSH 2 repeats a cell for each of its groups.
void GmshCells::choose_cells() {
  mesh_.dimension = 0;
  for (const Element& element : file_.elements) {
    mesh_.dimension = std::max(mesh_.dimension, element.type->dimension);
    has_groups_ |= !file_.group_lists[element.groups].empty();
  }
  if (mesh_.dimension < 2)
    throw InputError(
        {file_.name}, "the mesh has no cells, or the file was cut off before them",
        "mesh in 2D or 3D, and add a Physical Surface or Volume: Gmsh saves only what is in a group");
  std::unordered_map<Corners, std::size_t, KeyHash> known;
  for (const bool wants_simplices : {true, false})
    for (const Element& element : file_.elements) {
      const GmshType& type = *element.type;
      if (type.dimension != mesh_.dimension || type.is_simplex != wants_simplices) continue;
      const auto [entry, is_new] =
          known.try_emplace(sorted_corners(nodes_of(element, corner_count(type))), cells_.size());
      if (is_new) cells_.push_back(&element);
      cell_groups_.resize(cells_.size());
      for (const int number : groups_of(element)) cell_groups_[entry->second].insert(number);
      if (std::ssize(type.places) > corner_count(type)) mesh_.geometry_degree = 2;
    }
}

int GmshCells::add_vertex(const Point& position) {
  mesh_.vertex_ids.push_back(std::ssize(mesh_.vertices));
  mesh_.vertices.push_back(position);
  return static_cast<int>(mesh_.vertex_ids.back());
}

int GmshCells::vertex_of(const Element& element, Index tag) {
  if (const auto known = vertices_.find(tag); known != vertices_.end()) return known->second;
  return vertices_[tag] = add_vertex(position_of(element, tag));
}

/// Returns the position of a node that the cell's type lacks, from the nodes round it. It is the middle of a
/// straight edge or of a Coons patch.
Point GmshCells::missing_node(CellShape shape, const LatticePoint& at,
                              const std::vector<int>& vertices) const {
  const auto position = [&](const LatticePoint& place) {
    const int vertex = vertices[lattice_index(shape, 2, place)];
    return vertex >= 0 ? mesh_.vertices[vertex] : missing_node(shape, place, vertices);
  };
  Point sum{};
  for (const LatticePoint& other : lattice(shape, 2)) {
    // In a simplex the ends of an edge are the corners with a share in its middle.
    if (shape.is_simplex) {
      const auto ours = corner_shares(shape, 2, at), theirs = corner_shares(shape, 2, other);
      if (std::inner_product(ours.begin(), ours.end(), theirs.begin(), 0) == 32 && other != at)
        move_by(sum, 0.5, position(other));
      continue;
    }
    double weight = -1;
    for (int axis = 0; axis < 3; ++axis) weight *= other[axis] == at[axis] ? 1 : at[axis] == 1 ? -0.5 : 0;
    if (other != at && weight != 0) move_by(sum, weight, position(other));
  }
  return sum;
}

void GmshCells::add_cell(const Element& element) {
  const CellShape shape{mesh_.dimension, element.type->is_simplex};
  const int degree = mesh_.geometry_degree;
  std::vector<int> vertices(shape.nodes(degree), -1);
  auto place = element.type->places.begin();
  for (const Index tag : nodes_of(element, element.type->places.size())) {
    LatticePoint at{};
    std::ranges::transform(*place++, at.begin(), [&](char digit) { return (digit - '0') * degree / 2; });
    vertices[lattice_index(shape, degree, at)] = vertex_of(element, tag);
  }
  for (const LatticePoint& at : lattice(shape, degree))
    if (int& vertex = vertices[lattice_index(shape, degree, at)]; vertex < 0)
      vertex = add_vertex(missing_node(shape, at, vertices));
  mesh_.connectivity.insert(mesh_.connectivity.end(), vertices.begin(), vertices.end());
  mesh_.cell_ids.push_back(mesh_.cell_count++);
  if (shape.is_simplex) ++mesh_.simplex_count;
  ++(shape.is_simplex ? result_.simplices : result_.other_cells);
}

void GmshCells::lay_in_plane() {
  Point& lower = result_.lower = mesh_.vertices[0];
  Point& upper = result_.upper = lower;
  for (const Point& vertex : mesh_.vertices) widen(lower, upper, vertex);
  if (mesh_.dimension == 3) return;
  const Point sides = difference(upper, lower);
  flat_axis_ = std::min_element(sides.rbegin(), sides.rend()).base() - sides.begin() - 1;
  // Coordinates may have passed through single precision.
  constexpr double flat = 1e-7;
  if (sides[flat_axis_] > flat * length(sides))
    throw InputError(
        {file_.name}, "the mesh is a surface that does not lie in a plane of two axes",
        "draw it in the x-y or the x-z plane; for a solid, add a Physical Volume and run gmsh -3");
  for (Point& vertex : mesh_.vertices) vertex = laid(vertex);
  lower = laid(lower);
  upper = laid(upper);
}

void GmshCells::turn_anticlockwise(Index cell) {
  const CellShape shape = mesh_.shape(cell);
  if (is_collapsed(mesh_, cell))
    throw error_at(cell, "is collapsed: two of its corners lie together",
                   "merge the two nodes (Coherence Mesh), or mesh this part with triangles or tetrahedra");
  was_turned_.push_back(map_point(mesh_, cell, shape.centre()).determinant() < 0);
  int* const vertices = &mesh_.connectivity[mesh_.cell_vertices(cell).data() - mesh_.connectivity.data()];
  const auto index = [&](const LatticePoint& at) { return lattice_index(shape, mesh_.geometry_degree, at); };
  for (const LatticePoint& at : lattice(shape, mesh_.geometry_degree))
    if (was_turned_.back() && at[0] < at[1])
      std::swap(vertices[index(at)], vertices[index({at[1], at[0], at[2]})]);
  if (!is_proper(mesh_, cell))
    throw error_at(cell, "is inverted or flat",
                   "mend the mesh there; for curved cells set Mesh.HighOrderOptimize = 2");
}

void GmshCells::join_sides() {
  std::vector<bool> is_corner(mesh_.vertices.size());
  const bool are_most_turned = 2 * std::ranges::count(was_turned_, true) > mesh_.cell_count;
  for (Index cell = 0; cell < mesh_.cell_count; ++cell)
    for (int which = 0; which < mesh_.shape(cell).sides(); ++which) {
      const std::vector<int> corners = mesh_.corners({cell, which});
      for (const int corner : corners) is_corner[corner] = true;
      const auto [entry, is_new] = sides_.try_emplace(sorted_corners(corners), Side{{cell, which}});
      if (is_new) continue;
      Side& side = entry->second;
      if (side.neighbour || overlap(mesh_, side.facet, {cell, which})) {
        Index other = side.facet.cell;
        if (was_turned_[cell] == are_most_turned) std::swap(cell, other);
        throw error_at(cell, fmt::format("is inverted: it overlaps element {}", cells_[other]->tag),
                       "mend the mesh there");
      }
      side.neighbour = cell;
    }
  double volume = 0, area = 0;
  for (Index cell = 0; cell < mesh_.cell_count; ++cell) {
    result_.longest_edge = std::max(result_.longest_edge, longest_edge(mesh_, cell));
    volume += midpoint_measure(mesh_, {cell, -1});
  }
  for (const auto& [corners, side] : sides_)
    if (!side.neighbour) area += midpoint_measure(mesh_, side.facet);
  result_.thickness = 2 * volume / area;
  result_.vertices = static_cast<double>(std::ranges::count(is_corner, true));
}

}  // namespace lapwood
