#pragma once

#include <functional>
#include <set>

#include "core/mesh/domain.hpp"
#include "core/mesh/mesh.hpp"

namespace lapwood {

/// A triangulation is a whole mesh cut into simplices, and is refined by splitting edges. Every split takes
/// all cells round the edge, so the mesh is always conforming. The simplices follow the curved shape of their
/// root cells in the original mesh, and keep their walls and zones.
class Triangulation {
 public:
  /// The root mesh must be no box, as is true of any result of whole_mesh.
  explicit Triangulation(Mesh root);

  Index cell_count() const { return std::ssize(cells_); }
  Index vertex_count() const { return std::ssize(cells_at_); }

  /// Images on periodic sides are one vertex.
  std::span<const int> corners(Index cell) const {
    return std::span(cells_[cell].vertices).first(corner_count_);
  }
  double diameter(Index cell) const;
  Point centre(Index cell) const;

  /// Bisects each of these cells `times` times, always by the longest edge (Rivara 1984), which keeps their
  /// shapes. In d dimensions, d bisections halve a diameter.
  void bisect(const std::vector<Index>& cells, int times);

  /// This function labels each point, given its zone, with a number for the side of a jump on which it lies.
  using Sides = std::function<Vector(std::span<const Point>, std::span<const int> zones)>;

  /// Makes cells end where the label changes: nearby vertices move there, and other edges are split. The
  /// splitting stops once there are `most_cells` cells.
  void cut(const Sides& sides, Index most_cells);

  /// Splits the edges on walls where the label changes, and moves no vertex.
  void cut_walls(const Sides& sides, Index most_cells);

  /// Returns the cell of which this one was a part before any cut.
  Index uncut_cell(Index cell) const { return cells_[cell].uncut; }

  /// Returns the simplices as a mesh, in which a cell's id is its number here.
  Mesh mesh() const;

 private:
  /// An edge lists its lower vertex first.
  using Edge = std::array<int, 2>;

  struct Simplex {
    Index root;
    std::array<int, 4> vertices{};

    /// Each corner has its coordinates in the root cell and in space. Its root side is the side of the root
    /// cell on which the opposite facet lies, or -1.
    std::array<Point, 4> references{}, positions{};
    std::array<int, 4> root_sides{};
    int bisections_due = 0;
    Index uncut = 0;

    /// The rock's number differs between zones, and between the sides of each cut so far.
    std::size_t rock = 0;

    int corner_of(int vertex) const {
      return static_cast<int>(std::ranges::find(vertices, vertex) - vertices.begin());
    }
  };

  /// A segment is an edge with one of its cells.
  struct Segment {
    Edge edge;
    Index cell;
  };

  /// Returns the signed volume of a simplex, times the factorial of the dimension.
  double volume_of(const std::array<Point, 4>& corners) const;
  void add_simplex(Index root, const std::vector<int>& corners, const std::vector<int>& numbers);
  Point position_on(const Simplex& cell, const Edge& edge, double share) const;
  std::vector<Index> cells_round(const Edge& edge) const;
  Edge longest_edge_of(Index cell) const;
  void split(const Edge& edge, double share);
  void bisect_edge(const Edge& edge);
  bool lies_on_wall(const Simplex& cell, const Edge& edge) const;
  bool would_flatten(const Edge& edge, double share) const;
  void split_crossing_edges(const Sides& sides, Index most_cells, bool on_walls_only);
  bool can_move(int vertex) const;
  bool try_to_move(int vertex, const Point& to);
  void move_vertices_onto(const Sides& sides);
  void tell_rocks_apart(const Sides& sides);
  std::vector<Segment> segments(int first_vertex) const;
  std::vector<std::pair<Edge, double>> crossings(const Sides& sides,
                                                 const std::vector<Segment>& segments) const;

  std::shared_ptr<const Mesh> root_;
  std::set<Facet> root_walls_;
  int corner_count_;
  std::vector<Simplex> cells_;
  std::vector<std::vector<Index>> cells_at_;
};

/// Returns the description of a domain that was cut into these simplices, but for its piece of the mesh.
ImportedMesh described_as(const Triangulation& cells, const Domain& domain);

}  // namespace lapwood
