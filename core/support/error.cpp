#include "core/support/error.hpp"

#include <fmt/core.h>

#include <atomic>

namespace lapwood {
namespace {

std::atomic<bool> interrupt_requested{false};

std::string describe(const Origin& origin) {
  std::string place = origin.file;
  if (origin.line > 0) place += fmt::format(":{}:{}", origin.line, origin.column);
  if (!place.empty()) place += ": ";
  if (!origin.key.empty()) place += origin.key + ": ";
  return place;
}

}  // namespace

InputError::InputError(const Origin& origin, const std::string& cause, const std::string& remedy)
    : std::runtime_error(fmt::format("{}{}\n  remedy: {}", describe(origin), cause, remedy)) {}

void request_interrupt() noexcept { interrupt_requested = true; }

void check_interrupt() {
  if (interrupt_requested) throw Interrupted();
}

}  // namespace lapwood
