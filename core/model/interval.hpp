#pragma once

#include <array>
#include <vector>

#include "core/model/expression.hpp"

namespace lapwood {

/// The values that each variable of an expression runs over: the axes, the time and the zone.
using Extent = std::array<Interval, Expression::zone_variable + 1>;

Extent extent_at(const Point& point, double time = 0, int zone = 0);

/// Interval arithmetic (Moore 1966): bounds on an expression over a box, however thin its features are.
/// Samples can show that something is there, and bounds that nothing is. They are too wide where a variable
/// occurs twice, by an amount that shrinks with the box; over a single point they are the value.
class Enclosure {
 public:
  explicit Enclosure(const Expression& expression);

  Interval operator()(const Extent& extent);

 private:
  struct Step {
    Expression node;
    std::array<std::size_t, 3> inputs;
  };

  std::vector<Step> steps_;
  std::vector<Interval> values_;
};

}  // namespace lapwood
