#pragma once

#include "core/fem/element.hpp"

namespace lapwood {

struct WallNode {
  Index node = 0;
  Point position{};
};

std::vector<Point> positions_of(const std::vector<WallNode>& nodes);

/// The continuous scalar Lagrange space of one degree on a box: the numbering of its nodes, which run
/// fastest along the first axis.
class Space {
 public:
  Space(std::shared_ptr<const Mesh> mesh, int degree);

  const Mesh& mesh() const { return *mesh_; }
  const Element& element() const { return element_; }
  int degree() const { return element_.degree(); }
  const Ownership& ownership() const { return ownership_; }
  Index size() const { return ownership_.size(); }
  Index nodes_along(int axis) const {
    return axis < mesh_->dimension() ? mesh_->cells_along(axis) * degree() + 1 : 1;
  }

  std::span<const int> cell_nodes(Index cell) const {
    return std::span(cell_nodes_).subspan(cell * element_.size(), element_.size());
  }

  /// Each node of the wall once, in the order of their numbers.
  std::vector<WallNode> wall_nodes(const Wall& wall) const;

 private:
  std::shared_ptr<const Mesh> mesh_;
  Element element_;
  Ownership ownership_;
  std::vector<int> cell_nodes_;
};

}  // namespace lapwood
