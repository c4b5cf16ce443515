#include "core/support/text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <utility>

namespace lapwood {
namespace {

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& letter : result)
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  return result;
}

std::string replace_all(std::string text, std::string_view from, std::string_view to) {
  std::string result;
  std::size_t done = 0;
  for (std::size_t at = 0; (at = text.find(from, done)) != std::string::npos; done = at + from.size())
    result.append(text, done, at - done).append(to);
  return done == 0 ? std::move(text) : std::move(result.append(text, done));
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts(1);
  for (const char letter : text) {
    if (letter == separator)
      parts.emplace_back();
    else
      parts.back() += letter;
  }
  return parts;
}

std::string join(const std::vector<std::string>& words, std::string_view separator) {
  return fmt::format("{}", fmt::join(words, separator));
}

std::string hash_of(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325U;
  for (const unsigned char letter : text) hash = (hash ^ letter) * 0x100000001b3U;
  return fmt::format("{:016x}", hash);
}

std::string suggest(std::string_view word, const std::vector<std::string>& choices) {
  constexpr std::size_t compared = 100;
  const auto distance = [lowered = lower_case(word.substr(0, compared))](const std::string& choice) {
    return edit_distance(lowered, lower_case(choice.substr(0, compared)));
  };
  const auto nearest = std::min_element(choices.begin(), choices.end(), [&](const auto& a, const auto& b) {
    return distance(a) < distance(b);
  });
  if (nearest != choices.end() && distance(*nearest) <= (word.size() + 1) / 3)
    return fmt::format("did you mean '{}'? The choices are {}", *nearest, join(choices));
  return "use one of " + join(choices);
}

std::string describe_point(const Point& point, int dimension, const CaseUnits& units) {
  const Point place = scaled(point, units.length);
  return fmt::format("{} = ({:.6g}){}", dimension == 2 ? "(x, z)" : "(x, y, z)",
                     fmt::join(place.begin(), place.begin() + dimension, ", "), units.is_si ? " m" : "");
}

std::string describe_time(double time, const CaseUnits& units) {
  return fmt::format("{:.6g}{}", time * units.time, units.is_si ? " s" : "");
}

std::string describe_rate(double rate, const CaseUnits& units) {
  return fmt::format("{:.4g}{}", rate / units.time, units.is_si ? " 1/s" : "");
}

}  // namespace lapwood
