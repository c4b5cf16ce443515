#pragma once

#include <algorithm>
#include <string>

#include <numbers>
#include <optional>
#include "core/mesh/shape.hpp"
#include "core/support/communicator.hpp"

namespace lapwood {

struct Facet {
  Index cell = 0;
  int side = 0;

  bool operator<(const Facet& other) const {
    return cell != other.cell ? cell < other.cell : side < other.side;
  }
};

struct Wall {
  std::string name;
  std::vector<Facet> facets{};

  /// The last `inner_count` facets are inner ones, which take conditions on scalars and let fluid pass.
  std::size_t inner_count = 0;

  std::span<const Facet> outer_facets() const { return {facets.data(), facets.size() - inner_count}; }
};

/// A placement says where a piece of a box lies in the whole box.
struct Placement {
  std::array<Index, 3> first_cell{};
  std::array<Index, 3> whole_cells{1, 1, 1};
  std::array<bool, 3> periodic{};
};

/// An extrusion says which solid a plane mesh stands for. By default that is a slab of unit thickness.
struct Extrusion {
  /// The solid is the full revolution about the axis x = 0.
  bool is_axisymmetric = false;
  std::optional<double> thickness{};

  bool operator==(const Extrusion&) const = default;

  /// Returns whether integrals are those over the whole solid, and not for a unit of its thickness.
  bool is_given() const { return is_axisymmetric || thickness; }

  /// Returns the extent of the solid out of the plane, by which the measure of the plane is multiplied.
  double at(double x) const { return is_axisymmetric ? 2 * std::numbers::pi * x : thickness.value_or(1); }
};

/// A mesh holds the cells of this rank, simplices first. Every rank has every wall, if only as a name.
struct Mesh {
  int dimension = 2;

  /// The degree is 2 if cells may be curved. A cell lists the vertices of its lattice of this degree.
  int geometry_degree = 1;
  Index simplex_count = 0;
  Index cell_count = 0;
  std::vector<Point> vertices;
  std::vector<int> connectivity;
  std::vector<Wall> walls;

  /// A box has vertex coordinates along each axis. Cells and vertices run fastest along the first axis.
  std::vector<Vector> axes;
  Placement placement;

  /// Other meshes have ids, which do not depend on the partition, and a zone for each cell, which stands for
  /// the set of its regions. A vertex on a periodic side has the id of its images.
  std::vector<Index> cell_ids, vertex_ids;
  std::vector<int> zones;

  /// Where straight cells follow a curved jump, a cell's data are sampled this share of the way towards its
  /// middle. So no sliver of the other rock falls on a Gauss point, where it would get far too much weight.
  /// The list is empty on other meshes.
  Vector insets;

  Extrusion extrusion;

  CommunicatorPointer communicator = std::make_shared<const Communicator>();

  bool is_box() const { return !axes.empty(); }
  CellShape shape(Index cell) const { return {dimension, cell < simplex_count}; }
  int zone(Index cell) const { return zones.empty() ? 0 : zones[cell]; }
  Index cell_id(Index cell) const { return is_box() ? lattice_id(cell, 1, 0) : cell_ids[cell]; }
  Index vertex_id(Index vertex) const { return is_box() ? lattice_id(vertex, 1, 1) : vertex_ids[vertex]; }

  /// Returns the number in the whole box of an entry of this piece. Each axis has `per_cell` entries for each
  /// cell, and `at_end` more at its end, which on a periodic axis are the images of the first.
  Index lattice_id(Index entry, int per_cell, int at_end) const;

  /// Returns where a cell's entries start in a list with `per_simplex` or `per_other` entries for each cell.
  Index offset(Index cell, Index per_simplex, Index per_other) const {
    return cell * per_other + std::min(cell, simplex_count) * (per_simplex - per_other);
  }

  std::span<const int> cell_vertices(Index cell) const {
    const auto count = [&](bool is_simplex) {
      return CellShape{dimension, is_simplex}.nodes(geometry_degree);
    };
    return std::span(connectivity)
        .subspan(offset(cell, count(true), count(false)), count(cell < simplex_count));
  }

  /// Returns the vertex at a corner of a cell.
  int corner(Index cell, int which) const;

  std::vector<int> corners(const Facet& facet) const;

  /// Returns the mean of the corners of a cell, or of one of its sides.
  Point centre(Index cell, int side = -1) const;

  /// Returns the number of cells along an axis of a box, which is 1 along the axis that a 2D box lacks.
  Index cells_along(int axis) const { return axis < dimension ? std::ssize(axes[axis]) - 1 : 1; }
};

/// Returns the corners of the reference cell that lie on a side.
std::vector<int> side_corners(CellShape shape, int side);

}  // namespace lapwood
