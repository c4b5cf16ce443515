#pragma once

#include "core/discretization/flow.hpp"
#include "core/fem/wall_nodes.hpp"

namespace lapwood {

/// What the closed walls say of a nodal velocity. A node's normals, one from each facet, are fitted by least
/// squares: nearly parallel ones give a single condition on their mean, as along a curve, and different ones
/// a condition each, as in a corner. So the velocity stays free along a wall, unless the wall gives all of
/// it.
class WallVelocity {
 public:
  /// The layout has a block for each component first.
  WallVelocity(const Problem& problem, const Layout& layout);

  void add_conditions(LinearSystem& system) const;

  /// The part of the velocity that is not free, by entry of the layout.
  std::map<Index, double> given(double time) const;

 private:
  /// The eigenvectors of the sum of n n^T, and its eigenvalues, which are zero along the walls.
  struct Frame {
    std::array<Point, 3> directions{};
    Point weights{};
    bool is_no_slip = false;
  };

  /// Sums over the facets at each node. visit(condition, mapping at the facet's nodes, one list for each
  /// point) gives `count` numbers for each point.
  std::vector<Vector> sum_over_facets(
      int count,
      const std::function<void(const FlowCondition&, const Mapping&, std::vector<Vector>&)>& visit) const;

  const Problem* problem_;
  const Layout* layout_;
  WallNodes nodes_;
  std::vector<Frame> frames_;
};

}  // namespace lapwood
