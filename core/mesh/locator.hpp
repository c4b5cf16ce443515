#pragma once

#include <optional>

#include "core/mesh/mesh.hpp"

namespace lapwood {

/// A point as a cell and its reference coordinates there.
struct CellPoint {
  Index cell = 0;
  Point reference{};

  /// How far it lies outside the cell, as a share of the cell.
  double miss = 0;
};

/// Finds points among the cells of this rank.
class Locator {
 public:
  explicit Locator(const Mesh& mesh);

  /// Of the cells that hold the point, the one with the highest id. Cells only approximate a curved wall, so
  /// failing that it is the cell that misses least, if by less than `allowed_miss`.
  std::optional<CellPoint> find(const Point& point, double allowed_miss) const;

  /// The corners of a box that holds all that can be found.
  const Point& lower() const { return lower_; }
  const Point& upper() const { return upper_; }

 private:
  std::optional<CellPoint> find_in_box(const Point& point) const;
  std::array<Index, 3> bin_of(const Point& point) const;

  const Mesh* mesh_;
  Point lower_{1, 1, 1}, upper_{};
  std::array<Index, 3> bin_counts_{1, 1, 1};
  std::vector<std::vector<int>> bins_;
  std::vector<std::array<Point, 2>> cell_bounds_;
};

bool lies_between(const Point& lower, const Point& upper, const Point& point);

}  // namespace lapwood
