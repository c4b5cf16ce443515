#pragma once

#include <string>

#include "core/measures/quantities.hpp"

namespace lapwood::cli {

// A stream gets colour only if it is a terminal, NO_COLOR is unset or empty, and TERM is not "dumb".

/// "kind: message" to standard error, from one rank.
void complain(const std::string& kind, const std::string& message);

/// The table as text for standard output, with the words of its verdict column in colour.
std::string with_verdict_colours(const Table& table);

}  // namespace lapwood::cli
