#include "tools/lapwood/terminal.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <map>

#include "core/io/table_formats.hpp"
#include "core/support/communicator.hpp"
#include "core/support/text.hpp"

namespace lapwood::cli {
namespace {

std::string_view environment(const char* variable) {
  const char* value = std::getenv(variable);
  return value != nullptr ? value : "";
}

bool takes_colour(int stream) {
  return isatty(stream) == 1 && environment("NO_COLOR").empty() && environment("TERM") != "dumb";
}

std::string coloured(const std::string& word) {
  enum Colour { red = 31, green = 32, yellow = 33 };
  static const std::map<std::string, Colour> colours{{"error", red},
                                                     {"ERROR", red},
                                                     {"FAIL", red},
                                                     {"pass", green},
                                                     {"warning", yellow},
                                                     {"INTERRUPTED", yellow},
                                                     {"known discrepancy", yellow}};
  const auto found = colours.find(word);
  return found == colours.end() ? word
                                : fmt::format("\033[1;{}m{}\033[0m", static_cast<int>(found->second), word);
}

}  // namespace

void complain(const std::string& kind, const std::string& message) {
  if (!world()->is_root()) return;
  fmt::print(stderr, "{}: {}\n", takes_colour(STDERR_FILENO) ? coloured(kind) : kind, printable(message));
}

std::string with_verdict_colours(const Table& table) {
  if (!takes_colour(STDOUT_FILENO)) return to_text(table);
  const std::size_t column = std::ranges::find(table.columns, "verdict") - table.columns.begin();
  // Colour goes in after the layout, which would count its codes as letters. The rows are the last lines.
  std::vector<std::string> lines = split(to_text(table), '\n');
  auto line = lines.end() - 1 - std::ssize(table.rows);
  for (const auto& row : table.rows) {
    const auto* word = column < row.size() ? std::get_if<std::string>(&row[column]) : nullptr;
    const std::size_t place = word != nullptr ? line->rfind(*word) : std::string::npos;
    if (place != std::string::npos) line->replace(place, word->size(), coloured(*word));
    ++line;
  }
  return join(lines, "\n");
}

}  // namespace lapwood::cli
