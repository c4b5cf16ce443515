#pragma once

#include "core/equations/state.hpp"
#include "core/measures/quantities.hpp"

namespace lapwood {

struct Probe {
  std::string name;
  Point point{};
  Origin origin{};
};

struct Line {
  std::string name;
  Point from{};
  Point to{};
  int points = 101;
};

/// What is told of a point, in this order.
std::vector<Quantity> point_quantities(const Problem& problem);

/// Those at each point, and none outside the mesh.
std::vector<Vector> fields_at(const Discretization& discretization, const State& state,
                              const std::vector<Point>& points);

/// Throws InputError for a probe outside the mesh.
void require_inside(const Discretization& discretization, const std::vector<Probe>& probes);

/// At each probe the scalars, the pressure and the components of the velocity.
Quantities probe_quantities(const Discretization& discretization, const State& state,
                            const std::vector<Probe>& probes);

/// The same at evenly spaced points, beside the manufactured solution and the SI values if there are any.
/// Points outside the mesh have their coordinates alone.
Table sample_line(const Discretization& discretization, const State& state, const Line& line,
                  const Problem& units_of);

}  // namespace lapwood
