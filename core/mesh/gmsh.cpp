#include "core/mesh/gmsh.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "core/mesh/geometry.hpp"
#include "core/mesh/ownership.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

using Corners = SharingCandidate::Key;
using GmshElement = GmshFile::Element;

int corner_count(const GmshType& type) { return type.is_simplex ? type.dimension + 1 : 1 << type.dimension; }

template <class Numbers>
Corners sorted_corners(const Numbers& numbers) {
  std::array<Index, 8> all{};
  std::copy(numbers.begin(), numbers.end(), all.begin());
  std::sort(all.begin(), all.end(), std::greater{});
  // Five corners tell a hexahedron from its neighbours.
  return {all[0], all[1], all[2], all[3] ^ static_cast<Index>(static_cast<std::size_t>(all[4]) << 32U)};
}

class GmshBuilder {
 public:
  explicit GmshBuilder(const GmshFile& file) : file_(file), mesh_(result_.piece) {}

  ImportedMesh build() {
    choose_cells();
    for (const GmshElement* element : cells_) add_cell(*element);
    lay_in_plane();
    for (Index cell = 0; cell < mesh_.cell_count; ++cell) turn_anticlockwise(cell);
    join_sides();
    add_walls();
    add_regions();
    result_.has_lost_names = !has_groups_ && !file_.group_names.empty();
    return std::move(result_);
  }

 private:
  struct Side {
    Facet facet;
    int cells = 0;
    bool is_named = false;
  };

  [[noreturn]] void refuse(const GmshElement& element, const std::string& cause,
                           const std::string& remedy) const {
    throw InputError({file_.name, element.line, 1}, fmt::format("element {} {}", element.tag, cause), remedy);
  }

  [[noreturn]] void refuse_cell(Index cell, const std::string& cause, const std::string& remedy) const {
    refuse(*cells_[cell],
           fmt::format("near {} {}", describe_point(mesh_.centre(cell), mesh_.dimension), cause), remedy);
  }

  std::span<const Index> nodes_of(const GmshElement& element, std::size_t count) const {
    return std::span(file_.element_nodes).subspan(element.first_node, count);
  }

  std::vector<int> groups_of(const GmshElement& element) const {
    if (has_groups_) return file_.group_lists[element.groups];
    return element.entity > 0 ? std::vector{element.entity} : std::vector<int>{};
  }

  Group group(int dimension, int number) const {
    const auto named = has_groups_ ? file_.group_names.find({dimension, number}) : file_.group_names.end();
    return {named != file_.group_names.end() ? named->second : std::to_string(number), number};
  }

  /// MSH 2 repeats a cell for each of its groups.
  void choose_cells() {
    mesh_.dimension = 0;
    for (const GmshElement& element : file_.elements) {
      mesh_.dimension = std::max(mesh_.dimension, element.type->dimension);
      has_groups_ |= !file_.group_lists[element.groups].empty();
    }
    if (mesh_.dimension < 2)
      throw InputError(
          {file_.name}, "the mesh has no cells, or the file was cut off before them",
          "mesh in 2D or 3D, and add a Physical Surface or Volume: Gmsh saves only what is in a group");
    std::unordered_map<Corners, std::size_t, KeyHash> known;
    for (const bool wants_simplices : {true, false})
      for (const GmshElement& element : file_.elements) {
        const GmshType& type = *element.type;
        if (type.dimension != mesh_.dimension || type.is_simplex != wants_simplices) continue;
        const auto [entry, is_new] =
            known.try_emplace(sorted_corners(nodes_of(element, corner_count(type))), cells_.size());
        if (is_new) cells_.push_back(&element);
        cell_groups_.resize(cells_.size());
        for (const int number : groups_of(element)) cell_groups_[entry->second].insert(number);
        if (std::ssize(type.places) > corner_count(type)) mesh_.geometry_degree = 2;
      }
    if (mesh_.dimension == 3 && cells_.front()->type->is_simplex != cells_.back()->type->is_simplex)
      refuse(*cells_.back(), "is a hexahedron among tetrahedra", "mesh with one of the two");
  }

  int add_vertex(const Point& position) {
    mesh_.vertex_ids.push_back(std::ssize(mesh_.vertices));
    mesh_.vertices.push_back(position);
    return static_cast<int>(mesh_.vertex_ids.back());
  }

  int vertex_of(const GmshElement& element, Index tag) {
    if (const auto known = vertices_.find(tag); known != vertices_.end()) return known->second;
    const auto node = file_.nodes.find(tag);
    if (node == file_.nodes.end())
      refuse(element, fmt::format("has the node {}, which the file lacks", tag),
             "write the mesh again with Gmsh");
    return vertices_[tag] = add_vertex(node->second);
  }

  /// A node that the cell's type lacks lies where those round it put it: the middle of a straight edge, or
  /// of a Coons patch.
  Point missing_node(CellShape shape, const LatticePoint& at, const std::vector<int>& vertices) const {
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

  void add_cell(const GmshElement& element) {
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

  void lay_in_plane() {
    Point& lower = result_.lower = mesh_.vertices[0];
    Point& upper = result_.upper = lower;
    for (const Point& vertex : mesh_.vertices) widen(lower, upper, vertex);
    if (mesh_.dimension == 3) return;
    const Point sides = difference(upper, lower);
    const auto flat = std::min_element(sides.rbegin(), sides.rend()).base() - sides.begin() - 1;
    if (sides[flat] > 1e-7 * length(sides))
      throw InputError(
          {file_.name}, "the mesh is a surface that does not lie in a plane of two axes",
          "draw it in the x-y or the x-z plane; for a solid, add a Physical Volume and run gmsh -3");
    const auto flatten = [&](Point& point) {
      point = {point[flat == 0 ? 1 : 0], point[flat == 2 ? 1 : 2], 0};
    };
    std::ranges::for_each(mesh_.vertices, flatten);
    flatten(lower);
    flatten(upper);
  }

  void turn_anticlockwise(Index cell) {
    const CellShape shape = mesh_.shape(cell);
    was_turned_.push_back(map_point(mesh_, cell, shape.centre()).determinant() < 0);
    int* const vertices = &mesh_.connectivity[mesh_.cell_vertices(cell).data() - mesh_.connectivity.data()];
    const auto index = [&](const LatticePoint& at) {
      return lattice_index(shape, mesh_.geometry_degree, at);
    };
    for (const LatticePoint& at : lattice(shape, mesh_.geometry_degree))
      if (was_turned_.back() && at[0] < at[1])
        std::swap(vertices[index(at)], vertices[index({at[1], at[0], at[2]})]);
    if (!is_proper(mesh_, cell))
      refuse_cell(cell, "is inverted or flat",
                  "mend the mesh there; for curved cells set Mesh.HighOrderOptimize = 2");
  }

  void join_sides() {
    std::vector<Index> leaders(mesh_.cell_count);
    std::iota(leaders.begin(), leaders.end(), 0);
    const auto leader = [&](Index cell) {
      while (leaders[cell] != cell) cell = leaders[cell] = leaders[leaders[cell]];
      return cell;
    };
    std::vector<bool> is_corner(mesh_.vertices.size());
    const bool are_most_turned = 2 * std::ranges::count(was_turned_, true) > mesh_.cell_count;
    for (Index cell = 0; cell < mesh_.cell_count; ++cell)
      for (int which = 0; which < mesh_.shape(cell).sides(); ++which) {
        std::vector<int> corners = side_corners(mesh_.shape(cell), which);
        for (int& corner : corners) is_corner[corner = mesh_.corner(cell, corner)] = true;
        Side& side = sides_.try_emplace(sorted_corners(corners), Side{{cell, which}}).first->second;
        if (++side.cells == 1) continue;
        Index other = side.facet.cell;
        if (side.cells > 2 || overlap(mesh_, side.facet, {cell, which})) {
          if (was_turned_[cell] == are_most_turned) std::swap(cell, other);
          refuse_cell(cell, fmt::format("is inverted: it overlaps element {}", cells_[other]->tag),
                      "mend the mesh there");
        }
        leaders[leader(cell)] = leader(other);
      }
    result_.vertices = static_cast<double>(std::ranges::count(is_corner, true));
    for (Index cell = 1; cell < mesh_.cell_count; ++cell)
      if (leader(cell) != leader(0))
        refuse_cell(cell, "is not connected to the first cell",
                    "make touching parts share their nodes, with Coherence or BooleanFragments");
  }

  void add_wall(Group group, const std::set<Facet>& facets) {
    group.size = std::ssize(facets);
    mesh_.walls.push_back({group.name, {facets.begin(), facets.end()}});
    result_.walls.push_back(std::move(group));
  }

  /// A group with facets both on the boundary and inside counts as its part on the boundary.
  void add_walls() {
    std::map<int, std::array<std::set<Facet>, 2>> outer_and_inner;
    for (const GmshElement& element : file_.elements) {
      if (element.type->dimension != mesh_.dimension - 1) continue;
      std::vector<int> corners;
      for (const Index tag : nodes_of(element, corner_count(*element.type)))
        corners.push_back(vertices_.contains(tag) ? vertices_[tag] : -1);
      const auto side = sides_.find(sorted_corners(corners));
      if (side == sides_.end()) continue;
      for (const int number : groups_of(element)) {
        outer_and_inner[number][side->second.cells - 1].insert(side->second.facet);
        side->second.is_named = true;
      }
    }
    for (const auto& [number, facets] : outer_and_inner) {
      Group wall = group(mesh_.dimension - 1, number);
      wall.is_inner = facets[0].empty();
      add_wall(wall, facets[wall.is_inner ? 1 : 0]);
    }
    std::set<Facet> rest;
    for (const auto& [corners, side] : sides_)
      if (side.cells == 1 && !side.is_named) rest.insert(side.facet);
    if (!rest.empty()) add_wall({"unnamed"}, rest);
  }

  void add_regions() {
    std::map<std::set<int>, int> zones;
    for (const std::set<int>& groups : cell_groups_)
      mesh_.zones.push_back(zones.try_emplace(groups, static_cast<int>(zones.size())).first->second);
    std::map<int, Group> regions;
    for (const auto& [groups, zone] : zones)
      for (const int number : groups)
        regions.try_emplace(number, group(mesh_.dimension, number)).first->second.zones.push_back(zone);
    for (const auto& [number, region] : regions) result_.regions.push_back(region);
  }

  const GmshFile& file_;
  ImportedMesh result_;
  Mesh& mesh_;
  bool has_groups_ = false;
  std::vector<const GmshElement*> cells_;
  std::vector<std::set<int>> cell_groups_;
  std::vector<bool> was_turned_;
  std::unordered_map<Index, int> vertices_;
  std::unordered_map<Corners, Side, KeyHash> sides_;
};

}  // namespace

ImportedMesh make_gmsh_mesh(const GmshFile& file) { return GmshBuilder(file).build(); }

}  // namespace lapwood
