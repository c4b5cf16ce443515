#include "tools/lapwood/new_files.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <vector>

#include "core/support/error.hpp"

namespace lapwood::cli {

namespace fs = std::filesystem;

void create_new_files(const std::map<fs::path, std::string>& contents) {
  std::vector<fs::path> created;
  std::error_code ignored;
  try {
    for (const auto& [file, bytes] : contents) {
      fs::create_directories(file.parent_path(), ignored);
      // With "x" the system itself refuses a file that exists, so there is no moment in which one is lost.
      std::FILE* stream = std::fopen(file.c_str(), "wbx");
      if (stream == nullptr && errno == EEXIST)
        throw InputError({file.string()}, "it exists already, and nothing was written",
                         "move it away, or choose another --output");
      if (stream == nullptr)
        throw InputError({file.string()}, fmt::format("cannot create it: {}", std::strerror(errno)),
                         "choose another --output");
      created.push_back(file);
      const bool is_written = std::fwrite(bytes.data(), 1, bytes.size(), stream) == bytes.size();
      if (std::fclose(stream) != 0 || !is_written)
        throw SolveError(
            fmt::format("cannot write {}: {}\n  remedy: free some space, or choose another --output",
                        file.string(), std::strerror(errno)));
    }
  } catch (const std::exception&) {
    for (const fs::path& file : created) fs::remove(file, ignored);
    throw;
  }
}

}  // namespace lapwood::cli
