#pragma once

#include <filesystem>

#include "core/io/nodal_fields.hpp"

namespace lapwood {

/// Returns ".vtu", or on several ranks ".pvtu", which is an index of one piece from each rank.
std::string vtu_ending();

void write_vtu(const std::filesystem::path& file, const NodalFields& nodal);

struct TimedFile {
  double time = 0;
  std::string name;
};

/// Writes the index of a time series. The names are of files beside this one, and need no escaping. If the
/// file holds the first `written` entries already, only the others are added.
void write_pvd(const std::filesystem::path& file, std::span<const TimedFile> series, std::size_t written = 0);

}  // namespace lapwood
