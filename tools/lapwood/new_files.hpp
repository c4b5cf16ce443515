#pragma once

#include <filesystem>
#include <map>
#include <string>

namespace lapwood::cli {

/// Writes all of the files, with their folders, or none of them. Throws InputError if one exists already or
/// cannot be made, and SolveError if the disk fails.
void create_new_files(const std::map<std::filesystem::path, std::string>& contents);

}  // namespace lapwood::cli
