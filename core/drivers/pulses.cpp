#include "core/drivers/pulses.hpp"

namespace lapwood {
namespace {

/// The first sampled time at which the datum stands out, or the end of the step.
double first_pulse(const Expression& datum, const std::vector<Point>& points, double from, double to,
                   double spacing) {
  const Vector start = datum.evaluate(points, from), end = datum.evaluate(points, to);
  double size = 0;
  for (std::size_t i = 0; i < points.size(); ++i)
    size = std::max({size, std::abs(start[i]), std::abs(end[i])});
  for (Index sample = 1; from + static_cast<double>(sample) * spacing < to; ++sample) {
    const double time = from + static_cast<double>(sample) * spacing;
    const Vector values = datum.evaluate(points, time);
    for (std::size_t i = 0; i < points.size(); ++i)
      if (std::max(values[i] - std::max(start[i], end[i]), std::min(start[i], end[i]) - values[i]) >
          0.01 * size)
        return time;
  }
  return to;
}

}  // namespace

double step_without_pulses(const Problem& problem, double time, double dt, double spacing) {
  constexpr int intervals = 8;
  if (dt <= spacing ||
      !(any_depends_on_time(problem.heat_data()) || any_depends_on_time(problem.flow_data())))
    return dt;
  std::vector<Point> points;
  for (const LatticePoint& at : lattice({problem.dimension(), false}, intervals)) {
    Point& point = points.emplace_back(problem.domain.lower());
    for (int axis = 0; axis < problem.dimension(); ++axis)
      point[axis] += problem.domain.size()[axis] * at[axis] / intervals;
  }
  for (const auto& data : {problem.heat_data(), problem.flow_data()})
    for (const Expression& datum : data) {
      if (!datum.depends_on(Expression::time_variable)) continue;
      if (const double pulse = first_pulse(datum, points, time, time + dt, spacing); pulse < time + dt)
        dt = pulse - time;
    }
  return dt;
}

}  // namespace lapwood
