#pragma once

#include "core/drivers/system.hpp"
#include "core/measures/quantities.hpp"

namespace lapwood {

struct Probe {
  std::string name;
  Point point{};
};

struct Line {
  std::string name;
  Point from{};
  Point to{};
  int points = 101;
};

/// probe.NAME.temperature, .pressure and the components of the velocity. The points must lie in the box.
Quantities probe_quantities(const Discretization& discretization, const State& state,
                            const std::vector<Probe>& probes);

/// The same at evenly spaced points, beside the manufactured solution if there is one.
Table sample_line(const Discretization& discretization, const State& state, const Line& line);

}  // namespace lapwood
