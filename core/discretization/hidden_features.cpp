#include "core/discretization/hidden_features.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <queue>

namespace lapwood {
namespace {

/// Enough to close in on a feature that is 1e-12 of its cell, in three dimensions.
constexpr int most_halvings = 150;

struct Candidate {
  double merit;
  /// Among equals the smallest goes first, or a thin sheet would be searched all along at every size.
  int depth;
  Patch patch;

  bool operator<(const Candidate& other) const {
    return std::pair(merit, depth) < std::pair(other.merit, other.depth);
  }
};

}  // namespace

Patch Patch::of(const Mesh& mesh, const Facet& facet) {
  const CellShape shape = mesh.shape(facet.cell);
  std::vector<int> own(shape.corners());
  std::iota(own.begin(), own.end(), 0);
  if (facet.side >= 0) own = side_corners(shape, facet.side);
  // The chord of a curved side may lie outside the cell. A straight side belongs to the neighbour too.
  constexpr double bulge = 0.2, just_inside = 1e-6;
  const double margin = mesh.geometry_degree > 1 && facet.side < 0 ? bulge : just_inside;
  const Point centre = mesh.centre(facet.cell, facet.side);

  Patch patch{mesh.dimension - (facet.side < 0 ? 0 : 1)};
  for (unsigned corner = 0; corner < 1U << patch.dimension; ++corner) {
    Point& point = patch.corners[corner];
    point = mesh.vertices[mesh.corner(facet.cell, own[shape.is_simplex ? std::bit_width(corner) : corner])];
    move_by(point, margin, difference(centre, point));
  }
  return patch;
}

Point Patch::centre() const {
  Point sum{};
  for (int corner = 0; corner < 1 << dimension; ++corner)
    move_by(sum, std::ldexp(1, -dimension), corners[corner]);
  return sum;
}

Extent Patch::fill(Extent extent) const {
  Point lower = corners[0], upper = lower;
  for (int corner = 1; corner < 1 << dimension; ++corner) widen(lower, upper, corners[corner]);
  for (int axis = 0; axis < 3; ++axis) extent[axis] = {lower[axis], upper[axis]};
  return extent;
}

FeatureSearch::FeatureSearch(const Expression& expression, Enclosure& bounds, const Extent& extent,
                             Excess excess)
    : bounds_(&bounds), extent_(extent), excess_(std::move(excess)) {
  for (int axis = 0; axis < 3; ++axis) varies_along_[axis] = expression.depends_on(axis) ? 1 : 0;
}

double FeatureSearch::bound_on(const Patch& patch) {
  const Interval values = (*bounds_)(patch.fill(extent_));
  return std::max({excess_(values.lower), excess_(values.upper), 0.0});
}

/// Across the direction in which it is longest, as far as the expression can tell.
std::array<Patch, 2> FeatureSearch::halves_of(const Patch& patch) const {
  Point lengths{};
  for (int direction = 0; direction < patch.dimension; ++direction)
    for (int corner = 0; corner < 1 << patch.dimension; ++corner) {
      const Point edge = difference(patch.corners[corner ^ 1 << direction], patch.corners[corner]);
      lengths[direction] += dot(varies_along_, {std::abs(edge[0]), std::abs(edge[1]), std::abs(edge[2])});
    }
  const int bit = 1 << (std::ranges::max_element(lengths) - lengths.begin());
  std::array halves{patch, patch};
  for (int corner = 0; corner < 1 << patch.dimension; ++corner)
    move_by(halves[(corner & bit) == 0 ? 1 : 0].corners[corner], 0.5,
            difference(patch.corners[corner ^ bit], patch.corners[corner]));
  return halves;
}

std::optional<Point> FeatureSearch::worst_point(const Patch& patch) {
  std::optional<Point> worst;
  double greatest = 0;
  std::priority_queue<Candidate> pending;
  pending.push({bound_on(patch), 0, patch});
  // Branch and bound. The result only sizes a warning, so a tenth is near enough.
  constexpr double near_enough = 1.1;
  for (int work = 0; work < most_halvings && pending.top().merit > near_enough * greatest; ++work) {
    const Candidate next = pending.top();
    pending.pop();
    const Patch middle{0, {next.patch.centre()}};
    if (const double excess = bound_on(middle); excess > greatest) {
      greatest = excess;
      worst = middle.corners[0];
    }
    for (const Patch& half : halves_of(next.patch)) pending.push({bound_on(half), next.depth + 1, half});
  }
  return worst;
}

double FeatureSearch::mean_excess(const Patch& patch) {
  std::priority_queue<Candidate> parts;
  parts.push({bound_on(patch), 0, patch});
  for (int work = 0; work < most_halvings; ++work) {
    const Candidate next = parts.top();
    parts.pop();
    for (const Patch& half : halves_of(next.patch))
      parts.push({std::ldexp(bound_on(half), -next.depth - 1), next.depth + 1, half});
  }
  double sum = 0;
  for (; !parts.empty(); parts.pop()) sum += parts.top().merit;
  return sum;
}

}  // namespace lapwood
