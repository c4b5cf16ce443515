#pragma once

#include <optional>

#include "core/mesh/box.hpp"
#include "core/support/error.hpp"

namespace lapwood {

/// A group is a wall or a region as a mesh file has it.
struct Group {
  std::string name;

  /// The number is 0 if the group has none.
  int number = 0;

  /// A wall has `size` facets in the whole mesh, and those of an inner wall lie inside the domain.
  Index size = 0;
  bool is_inner = false;

  /// This point is the middle of a wall's element that lies among the cells but is no side of any.
  std::optional<Point> not_embedded{};
  /// This counts the facets that touch a cell on their outer side without sharing its nodes.
  Index unjoined = 0;
  /// This point is the middle of a facet that nearly touches a cell on its outer side.
  std::optional<Point> sliver{};
  /// In a periodic mesh, this is the middle of a facet with no partner, though another faces the other way.
  std::optional<Point> lone_side{};
  /// A wall is paired if $Periodic pairs it with another.
  bool is_paired = false;

  /// A region is made up of these zones.
  std::vector<int> zones{};
};

/// This is one rank's piece of a mesh from a file, with what is known of the whole. Walls may overlap.
struct ImportedMesh {
  Mesh piece;
  /// A group that lies both on the boundary and inside is two walls with one number, the outer one first.
  std::vector<Group> walls, regions;
  std::vector<std::string> warnings;

  /// Each wall with facets that are not joined has an error here, which names the first of them.
  std::map<int, InputError> unjoined;

  /// The mesh can slide along an axis if it is periodic and its walls and regions do not change along it.
  std::array<bool, 3> can_slide{};
  bool is_periodic = false;

  /// A search for accuracy cuts the cells at the jumps of the data, as nearly as straight cells allow. The
  /// walls of such a mesh may already be those of the problem, and not the groups of a file.
  bool is_cut_at_jumps = false;
  bool has_walls_of_problem = false;

  /// Names are lost if the file names groups but puts no element in any.
  bool has_lost_names = false;
  Point lower{}, upper{};
  double simplices = 0;
  double other_cells = 0;
  double vertices = 0;
  double longest_edge = 0;

  /// The thickness is twice the volume over the boundary's area: the height of a layer or the gap of a ring.
  double thickness = 0;
};

/// A domain is the box or the file from which a mesh is made.
struct Domain {
  /// If there is a file, only the dimension of the box is used.
  Box box;
  std::shared_ptr<const ImportedMesh> file{};

  /// The file's lengths are multiplied by `scale`, and its cells are halved `refinements` times.
  double scale = 1;
  int refinements = 0;

  Extrusion extrusion{};

  /// A plan view is seen from above, so neither of its axes is vertical.
  bool is_plan_view = false;

  bool operator==(const Domain&) const = default;

  int dimension() const { return box.dimension; }

  /// Returns the power of the length in the unit of a volume.
  int solid_dimension() const { return extrusion.is_given() ? 3 : dimension(); }

  bool is_box() const { return file == nullptr; }
  /// Returns whether the size, the cells and the grading of a box are all that describe it.
  bool is_graded_box() const { return is_box() && !box.is_fitted() && box.origin == Point{}; }
  bool is_cut_at_jumps() const { return file && file->is_cut_at_jumps; }

  bool is_periodic() const { return is_box() ? box.periodic != std::array<bool, 3>{} : file->is_periodic; }

  /// Returns whether any shift along the axis maps the domain onto itself.
  bool can_slide(int axis) const { return is_box() ? box.periodic[axis] : file->can_slide[axis]; }

  /// These give the lower corner and the size of the smallest box round the domain.
  Point lower() const { return is_box() ? box.origin : scaled(file->lower, scale); }
  Point size() const;

  /// Returns the corners of the bounding box, and the middles of its edges, its faces and itself.
  std::vector<Point> landmarks() const;

  Interval along(int axis) const { return {lower()[axis], lower()[axis] + size()[axis]}; }
  double shortest_side() const;

  std::vector<Group> walls() const;
  std::vector<Group> regions() const { return file ? file->regions : std::vector<Group>(); }
  bool is_curved() const { return file && file->piece.geometry_degree > 1; }

  /// For remedies, returns the keys of a case that make its mesh finer. A box has several to choose from.
  const char* refining_keys(const char* of_box = "mesh.cells") const {
    return file || box.is_fitted() ? "mesh.refine" : of_box;
  }

  /// The counts are doubles, so huge meshes cannot overflow. The node count is exact only on a box.
  double cell_count() const;
  double node_count(int degree) const;

  double longest_edge() const;

  /// Returns the same solid on another mesh, whose lengths are scaled already.
  Domain with_file(ImportedMesh mesh) const;

  /// Returns the domain with its cell size h halved `times` more times.
  Domain refined(int times) const;
};

}  // namespace lapwood
