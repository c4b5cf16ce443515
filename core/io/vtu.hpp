#pragma once

#include <filesystem>

#include "core/equations/state.hpp"

namespace lapwood {

/// A further field in the scalars' space, such as an eigenmode.
struct NamedField {
  std::string name;
  View nodal;
};

/// ".vtu", or on several ranks ".pvtu": an index of one piece from each.
std::string vtu_ending();

/// Scalars, pressure and velocity on cells of the full degree. In 2D the height is VTK's second
/// coordinate.
void write_vtu(const std::filesystem::path& file, const Discretization& discretization, const State& state,
               const std::vector<NamedField>& more = {});

struct TimedFile {
  double time = 0;
  std::string name;
};

/// The names are of files beside this one, and need no escaping.
void write_pvd(const std::filesystem::path& file, const std::vector<TimedFile>& series);

}  // namespace lapwood
