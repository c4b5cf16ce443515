#pragma once

#include <filesystem>

#include "core/io/nodal_fields.hpp"

namespace lapwood {

/// ".vtu", or on several ranks ".pvtu": an index of one piece from each.
std::string vtu_ending();

void write_vtu(const std::filesystem::path& file, const NodalFields& nodal);

struct TimedFile {
  double time = 0;
  std::string name;
};

/// The names are of files beside this one, and need no escaping.
void write_pvd(const std::filesystem::path& file, const std::vector<TimedFile>& series);

}  // namespace lapwood
