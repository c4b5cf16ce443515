#pragma once

#include "core/mesh/locator.hpp"
#include "core/model/problem.hpp"

namespace lapwood {

/// Returns the distance of a point from a polyline, which may be a single point.
double distance_from(const std::vector<Point>& polyline, const Point& point);

/// This class says how large the cells near one well may be. They must resolve its core, the logarithm of the
/// pressure, and the front of what it injects. All sizes are multiplied by the fineness.
class WellSizes {
 public:
  /// The mesh is the whole one that the case gives. Throws InputError if the well leaves it.
  WellSizes(const Problem& problem, std::size_t well, const Mesh& mesh, const Locator& locator,
            double fineness);

  double core_radius() const { return well_.core_radius; }
  double plume_radius() const { return plume_radius_; }
  double plume_volume() const { return std::numbers::pi * plume_radius_ * plume_radius_ * length_; }
  bool has_open_end() const { return well_.ends_in_open_rock; }

  /// Returns the volume of the plume when it reaches a probe or another well, or else at the end.
  double volume_when_seen() const { return std::numbers::pi * seen_radius_ * seen_radius_ * length_; }

  /// Returns the size of a cell that lies within `slack` of a point.
  double near(const Point& point, double slack) const;

  /// Returns the distance between the grid lines of a box at a coordinate along an axis.
  double along(int axis, double place) const;

  /// Returns the coordinates at which the screen crosses an axis, if it runs along that axis, or else its
  /// own.
  Vector landmarks(int axis) const;
  bool runs_along(int axis) const { return reach_[axis] == 0; }

 private:
  void find_plume(const Problem& problem);
  void choose_core(const Problem& problem, const Mesh& mesh, const Locator& locator);
  double at_distance(double distance, double core) const;

  Well well_;
  double fineness_, growth_, cells_in_core_;

  /// The length is that of the screen, or the thickness of a plane mesh.
  double length_ = 0;

  /// The core reaches this far along each axis, and its least radius is `narrowest_`.
  Point reach_{};
  double narrowest_ = infinity;

  /// Between these radii a front needs cells no larger than `front_share_` of their distance from the well.
  double inner_radius_ = 0, plume_radius_ = 0, front_share_ = 1;
  double seen_radius_ = 0;

  /// These are the sizes along the screen, in its middle and at its ends.
  double along_screen_ = 0, at_ends_ = 0;
};

}  // namespace lapwood
