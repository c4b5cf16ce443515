#include "core/support/error.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/support/text.hpp"

namespace lapwood {
namespace {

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

void ErrorList::add(const InputError& error) {
  constexpr std::size_t most_shown = 20;
  if (messages_.size() < most_shown && std::ranges::find(messages_, error.what()) == messages_.end())
    messages_.emplace_back(error.what());
}

bool ErrorList::attempt(const std::function<void()>& work) {
  try {
    work();
  } catch (const InputError& error) {
    add(error);
    return false;
  }
  return true;
}

void ErrorList::raise() const {
  if (!messages_.empty()) throw InputError(join(messages_, "\n"));
}

}  // namespace lapwood
