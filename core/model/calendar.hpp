#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/support/error.hpp"

namespace lapwood {

inline constexpr const char* remedy_of_no_start_date =
    "in a case with 'physical', set solve.start_date to the date at which t = 0";

/// Returns the text in the form of an ISO 8601 date that opens a text, with its time and zone, or nothing.
std::string_view iso_date_opening(std::string_view text);

/// A calendar turns dates into the seconds since its start. A date that states no zone has that of the start,
/// which is UTC unless it states another. All members throw InputError for a text that is no such date.
class Calendar {
 public:
  Calendar(std::string_view start, const Origin& origin);

  /// The format is that of strftime, or empty for ISO 8601.
  double time_of(std::string_view date, const Origin& origin, const std::string& format = "") const;

 private:
  /// The days count from 1970 and the seconds from midnight, on a clock that is ahead of UTC by the offset.
  struct Reading {
    double whole_days, seconds;
    std::optional<double> offset;
  };

  static Reading read(std::string_view text, const Origin& origin, const std::string& format);

  Reading start_;
};

}  // namespace lapwood
