#include "core/mesh/triangulation.hpp"

#include "core/mesh/geometry.hpp"

namespace lapwood {
namespace {

/// Returns the pulling triangulation of a face of a square or cube: the cones from its lowest vertex over
/// those of its own faces that lack that vertex. It depends on the face alone, so neighbours agree.
std::vector<std::vector<int>> pulled(const std::vector<int>& face, const std::vector<int>& numbers) {
  if (face.size() == 1) return {face};
  const int apex = *std::ranges::min_element(face, {}, [&](int corner) { return numbers[corner]; });
  std::vector<std::vector<int>> simplices;
  for (const int axis_bit : {1, 2, 4}) {
    std::vector<int> base = face;
    std::erase_if(base, [&](int corner) { return (corner & axis_bit) == (apex & axis_bit); });
    if (base.empty()) continue;
    for (std::vector<int>& corners : pulled(base, numbers))
      simplices.emplace_back(std::move(corners)).push_back(apex);
  }
  return simplices;
}

}  // namespace

Triangulation::Triangulation(Mesh root)
    : root_(std::make_shared<const Mesh>(std::move(root))), corner_count_(root_->dimension + 1) {
  std::vector<Index> ids = root_->vertex_ids;
  std::ranges::sort(ids);
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  cells_at_.resize(ids.size());
  for (const Wall& wall : root_->walls) root_walls_.insert(wall.facets.begin(), wall.facets.end());
  for (Index cell = 0; cell < root_->cell_count; ++cell) {
    const std::vector<int> corners = side_corners(root_->shape(cell), -1);
    std::vector<int> numbers = root_->corners({cell, -1});
    for (int& vertex : numbers)
      vertex = static_cast<int>(std::ranges::lower_bound(ids, root_->vertex_ids[vertex]) - ids.begin());
    for (const auto& simplex :
         root_->shape(cell).is_simplex ? std::vector<std::vector<int>>{corners} : pulled(corners, numbers))
      add_simplex(cell, simplex, numbers);
  }
}

double Triangulation::volume_of(const std::array<Point, 4>& corners) const {
  const auto edge = [&](int corner) { return difference(corners[corner], corners[0]); };
  return dot(edge(1), cross(edge(2), root_->dimension == 3 ? edge(3) : Point{0, 0, 1}));
}

void Triangulation::add_simplex(Index root, const std::vector<int>& corners,
                                const std::vector<int>& numbers) {
  const CellShape shape = root_->shape(root);
  const std::vector<LatticePoint> places = lattice(shape, 1);
  std::vector<int> order = corners;
  std::array<Point, 4> references{};
  std::ranges::transform(order, references.begin(), [&](int corner) { return as_point(places[corner]); });
  if (volume_of(references) < 0) std::swap(order[0], order[1]);

  Simplex cell{.root = root,
               .vertices = {-1, -1, -1, -1},
               .root_sides = {-1, -1, -1, -1},
               .uncut = cell_count(),
               .rock = static_cast<std::size_t>(root_->zone(root))};
  for (int corner = 0; corner < corner_count_; ++corner) {
    cell.vertices[corner] = numbers[order[corner]];
    cell.references[corner] = as_point(places[order[corner]]);
    cell.positions[corner] = root_->vertices[root_->corner(root, order[corner])];
    cells_at_[cell.vertices[corner]].push_back(cell_count());
    for (int side = 0; side < shape.sides(); ++side)
      if (std::ranges::all_of(order, [&](int other) {
            return other == order[corner] || lies_on_side(shape, 1, places[other], side);
          }))
        cell.root_sides[corner] = side;
  }
  cells_.push_back(cell);
}

Point Triangulation::position_on(const Simplex& cell, const Edge& edge, double share) const {
  const int from = cell.corner_of(edge[0]), to = cell.corner_of(edge[1]);
  if (root_->geometry_degree == 1) return point_between(cell.positions[from], cell.positions[to], share);
  return map_point(*root_, cell.root, point_between(cell.references[from], cell.references[to], share))
      .position;
}

std::vector<Index> Triangulation::cells_round(const Edge& edge) const {
  std::vector<Index> cells = cells_at_[edge[0]];
  std::erase_if(cells, [&](Index cell) { return cells_[cell].corner_of(edge[1]) >= corner_count_; });
  return cells;
}

Triangulation::Edge Triangulation::longest_edge_of(Index cell) const {
  const Simplex& simplex = cells_[cell];
  // Lengths that differ by round-off are equal, and then the vertices decide, alike in every cell.
  std::pair<float, Edge> longest{};
  for (int a = 0; a < corner_count_; ++a)
    for (int b = 0; b < a; ++b) {
      const auto [low, high] = std::minmax(simplex.vertices[a], simplex.vertices[b]);
      longest = std::max(
          longest,
          {static_cast<float>(length(difference(simplex.positions[a], simplex.positions[b]))), {low, high}});
    }
  return longest.second;
}

double Triangulation::diameter(Index cell) const {
  const Simplex& simplex = cells_[cell];
  const auto [from, to] = longest_edge_of(cell);
  return length(
      difference(simplex.positions[simplex.corner_of(from)], simplex.positions[simplex.corner_of(to)]));
}

Point Triangulation::centre(Index cell) const {
  Point sum{};
  for (int corner = 0; corner < corner_count_; ++corner)
    move_by(sum, 1.0 / corner_count_, cells_[cell].positions[corner]);
  return sum;
}

void Triangulation::split(const Edge& edge, double share) {
  const auto middle = static_cast<int>(vertex_count());
  cells_at_.emplace_back();
  for (const Index index : cells_round(edge)) {
    Simplex parent = cells_[index];
    parent.bisections_due = std::max(parent.bisections_due - 1, 0);
    const std::array ends{parent.corner_of(edge[0]), parent.corner_of(edge[1])};
    const auto child_at = [&](int kept) {
      Simplex child = parent;
      const int moved = ends[1 - kept];
      child.vertices[moved] = middle;
      child.references[moved] = point_between(parent.references[ends[0]], parent.references[ends[1]], share);
      child.positions[moved] = position_on(parent, edge, share);
      child.root_sides[ends[kept]] = -1;
      return child;
    };
    cells_[index] = child_at(0);
    std::erase(cells_at_[edge[1]], index);
    cells_at_[middle].push_back(index);
    cells_.push_back(child_at(1));
    for (const int vertex : corners(cell_count() - 1)) cells_at_[vertex].push_back(cell_count() - 1);
  }
}

/// Bisects an edge. Longer edges of its cells are bisected first, until it is the longest in all of them.
void Triangulation::bisect_edge(const Edge& edge) {
  for (std::vector path{edge}; !path.empty();) {
    const std::size_t waiting = path.size();
    for (const Index cell : cells_round(path.back()))
      if (const Edge longest = longest_edge_of(cell);
          path.size() == waiting && std::ranges::count(path, longest) == 0)
        path.push_back(longest);
    if (path.size() > waiting) continue;
    split(path.back(), 0.5);
    path.pop_back();
  }
}

void Triangulation::bisect(const std::vector<Index>& cells, int times) {
  for (const Index cell : cells) cells_[cell].bisections_due = times;
  for (Index cell = 0; cell < cell_count(); ++cell)
    while (cells_[cell].bisections_due > 0) bisect_edge(longest_edge_of(cell));
  for (Index cell = 0; cell < cell_count(); ++cell) cells_[cell].uncut = cell;
}

Mesh Triangulation::mesh() const {
  Mesh mesh;
  mesh.dimension = root_->dimension;
  mesh.geometry_degree = root_->geometry_degree;
  mesh.simplex_count = mesh.cell_count = cell_count();
  // Each vertex of the mesh is the middle of an edge, and a corner is an edge of no length. A vertex has a
  // copy on each periodic side.
  std::map<Edge, std::vector<int>> copies;
  std::map<Facet, std::vector<Facet>> parts_of_side;
  const std::vector<LatticePoint> places = lattice(mesh.shape(0), mesh.geometry_degree);
  for (Index index = 0; index < cell_count(); ++index) {
    const Simplex& cell = cells_[index];
    for (const LatticePoint& at : places) {
      const auto shares = corner_shares(mesh.shape(index), mesh.geometry_degree, at);
      Edge edge{std::numeric_limits<int>::max(), 0};
      for (int corner = 0; corner < corner_count_; ++corner)
        if (shares[corner] > 0)
          edge = {std::min(edge[0], cell.vertices[corner]), std::max(edge[1], cell.vertices[corner])};
      const Point position = position_on(cell, edge, 0.5);
      std::vector<int>& known = copies[edge];
      auto copy = std::ranges::find_if(known, [&](int vertex) {
        return length(difference(mesh.vertices[vertex], position)) < diameter(index) / 2;
      });
      if (copy == known.end()) {
        mesh.vertex_ids.push_back(known.empty() ? std::ssize(mesh.vertices) : known[0]);
        copy = known.insert(copy, static_cast<int>(mesh.vertices.size()));
        mesh.vertices.push_back(position);
      }
      mesh.connectivity.push_back(*copy);
    }
    mesh.cell_ids.push_back(index);
    mesh.zones.push_back(root_->zone(cell.root));
    for (int corner = 0; corner < corner_count_; ++corner)
      if (cell.root_sides[corner] >= 0)
        parts_of_side[{cell.root, cell.root_sides[corner]}].push_back(
            {index, corner == 0 ? mesh.dimension : corner - 1});
  }
  for (const Wall& wall : root_->walls) {
    Wall& fine = mesh.walls.emplace_back(Wall{wall.name});
    for (std::size_t i = 0; i < wall.facets.size(); ++i) {
      const std::vector<Facet>& parts = parts_of_side.at(wall.facets[i]);
      fine.facets.insert(fine.facets.end(), parts.begin(), parts.end());
      if (i >= wall.outer_facets().size()) fine.inner_count += parts.size();
    }
  }
  return mesh;
}

ImportedMesh described_as(const Triangulation& cells, const Domain& domain) {
  ImportedMesh file;
  file.walls = domain.walls();
  file.regions = domain.regions();
  file.is_periodic = domain.is_periodic();
  file.upper = file.lower = domain.lower();
  move_by(file.upper, 1, domain.size());
  for (int axis = 0; axis < domain.dimension(); ++axis) file.can_slide[axis] = domain.can_slide(axis);
  file.simplices = static_cast<double>(cells.cell_count());
  file.vertices = static_cast<double>(cells.vertex_count());
  for (Index cell = 0; cell < cells.cell_count(); ++cell)
    file.longest_edge = std::max(file.longest_edge, cells.diameter(cell));
  return file;
}

}  // namespace lapwood
