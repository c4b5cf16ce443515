#include "core/model/calendar.hpp"

// GCC 12 sees an overflow in a loop of this header that it has vectorised, and which no number is long enough
// to reach.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wstringop-overflow"
#endif
#include <date/date.h>
#pragma GCC diagnostic pop
#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "core/support/text.hpp"

namespace lapwood {
namespace {

/// Returns whether a text opens with a pattern, in which '0' stands for any digit.
bool opens_like(std::string_view text, std::string_view pattern) {
  return text.size() >= pattern.size() &&
         std::equal(pattern.begin(), pattern.end(), text.begin(),
                    [](char wanted, char c) { return wanted == '0' ? c >= '0' && c <= '9' : c == wanted; });
}

/// Returns the format and the length of the ISO 8601 date that opens a text. The length is 0 if none does.
std::pair<std::string, std::size_t> iso_form_of(std::string_view text) {
  std::string format;
  std::size_t length = 0;
  const auto take = [&](std::string_view pattern, const char* part) {
    if (!opens_like(text.substr(length), pattern)) return false;
    format += part;
    length += pattern.size();
    return true;
  };
  const auto take_digits = [&] {
    length = std::min(text.find_first_not_of("0123456789", length), text.size());
  };
  if (!take("0000-00-00", "%F")) return {};
  if (take("T00:00", "T%R") || take(" 00:00", " %R")) {
    if (take(":00", ":%S") && take(".0", "")) take_digits();
    if (!take("Z", "%Z") && !take("+00:00", "%Ez") && !take("-00:00", "%Ez") && !take("+0", "%z"))
      take("-0", "%z");
  }
  take_digits();
  return {format, length};
}

}  // namespace

std::string_view iso_date_opening(std::string_view text) { return text.substr(0, iso_form_of(text).second); }

Calendar::Calendar(std::string_view start, const Origin& origin) : start_(read(start, origin, "")) {}

Calendar::Reading Calendar::read(std::string_view text, const Origin& origin, const std::string& format) {
  using std::chrono::minutes;
  const auto [iso_format, iso_length] = iso_form_of(text);
  if (format.empty() && (iso_length == 0 || iso_length < text.size()))
    throw InputError(origin,
                     fmt::format("'{:.60}' is no date of ISO 8601, and its form is not guessed", text),
                     "write 2021-03-02 or 2021-03-02T14:30; a table may state another form, as in "
                     "\"date_format: '%d/%m/%Y'\"");
  std::istringstream stream{std::string(text)};
  stream.imbue(std::locale::classic());
  date::fields<std::chrono::nanoseconds> fields;
  fields.has_tod = true;
  std::string zone;
  minutes offset = minutes::min();
  // The library's %S reads the fraction of a second too, for which Python has %f.
  const std::string pattern = format.empty() ? iso_format : replace_all(format, "%S.%f", "%S");
  date::from_stream(stream, pattern.c_str(), fields, &zone, &offset);
  const bool has_offset = offset != minutes::min(), is_utc = zone == "Z" || zone == "UTC" || zone == "GMT";
  // The library's %Y takes the two digits of 1/2/21 for the year 21, and its %z any number of hours.
  constexpr date::year earliest{1000};
  constexpr std::chrono::hours widest_offset{14};
  if (stream.fail() || stream.peek() != std::istringstream::traits_type::eof() || !fields.ymd.ok() ||
      fields.ymd.year() < earliest || !fields.tod.in_conventional_range() || (!zone.empty() && !is_utc) ||
      (has_offset && std::chrono::abs(offset) > widest_offset))
    throw InputError(origin,
                     fmt::format("'{:.60}' is no date that exists{}", text,
                                 format.empty() ? "" : fmt::format(" in the format '{}'", format)),
                     "check the year, the month, the day and the time, and give a zone as in +01:00");
  using Seconds = std::chrono::duration<double>;
  return {static_cast<double>(date::sys_days(fields.ymd).time_since_epoch().count()),
          Seconds(fields.tod.to_duration()).count(),
          has_offset ? std::optional(Seconds(offset).count())
          : is_utc   ? std::optional(0.0)
                     : std::nullopt};
}

double Calendar::time_of(std::string_view date, const Origin& origin, const std::string& format) const {
  const Reading reading = read(date, origin, format);
  const double own_offset = start_.offset.value_or(0);
  return (reading.whole_days - start_.whole_days) * seconds_a_day + (reading.seconds - start_.seconds) -
         (reading.offset.value_or(own_offset) - own_offset);
}

}  // namespace lapwood
