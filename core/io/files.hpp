#pragma once

#include <filesystem>
#include <functional>
#include <ostream>
#include <string>

namespace lapwood {

/// A text file as UTF-8 with plain line ends, however it was saved: with a byte-order mark, as UTF-16, or in
/// Windows' Western code page. Throws InputError if it cannot be read or is larger than the limit.
std::string read_text(const std::filesystem::path& file, std::size_t largest);

/// Writes beside the file and renames, so that a reader finds the old contents or all of the new.
/// Throws SolveError if the disk fails.
void write_file(const std::filesystem::path& file, const std::function<void(std::ostream&)>& write);
void write_file(const std::filesystem::path& file, const std::string& contents);

/// The user's name for something as a piece of a file name, which can lead nowhere else.
std::string safe_file_name(const std::string& name);

}  // namespace lapwood
