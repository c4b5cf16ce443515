#include "core/model/grid.hpp"

#include <algorithm>
#include <cmath>

namespace lapwood {

double Grid::at(const Point& point, unsigned slopes) const {
  // Along each axis, the two neighbours' places in `values` and their weights.
  std::array<std::array<Index, 2>, 3> places{};
  std::array<std::array<double, 2>, 3> weights{{{1, 0}, {1, 0}, {1, 0}}};
  Index stride = 1;
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    const Vector& ticks = axes[axis];
    if (std::isnan(point[axis])) return NAN;
    const Index next = std::ranges::upper_bound(ticks, point[axis]) - ticks.begin();
    const Index lower = std::max<Index>(next - 1, 0);
    const Index upper = std::min(next, std::ssize(ticks) - 1);
    const double inverse_gap = upper > lower ? 1 / (ticks[upper] - ticks[lower]) : 0;
    double share = (point[axis] - ticks[lower]) * inverse_gap;
    if (interpolation != Interpolation::linear)
      share = interpolation == Interpolation::nearest && share > 0.5 ? 1 : 0;
    places[axis] = {stride * lower, stride * upper};
    weights[axis] =
        (slopes >> axis & 1U) != 0 ? std::array{-inverse_gap, inverse_gap} : std::array{1 - share, share};
    stride *= std::ssize(ticks);
  }
  double sum = 0;
  for (unsigned corner = 0; corner < 1U << axes.size(); ++corner) {
    const unsigned i = corner & 1U, j = corner >> 1U & 1U, k = corner >> 2U;
    sum += weights[0][i] * weights[1][j] * weights[2][k] * values[places[0][i] + places[1][j] + places[2][k]];
  }
  return sum;
}

}  // namespace lapwood
