#pragma once

#include <optional>
#include <string>

#include "core/support/error.hpp"

namespace lapwood {

/// A number in this unit is `size * number + zero` in SI units. Only a scale of temperature has a zero.
struct Unit {
  std::string text;
  double size = 1, zero = 0;

  /// The dimension is a product of SI base units, which is spelt alike for all units that measure the same.
  std::string dimension{};

  bool is_temperature() const { return dimension == "K"; }
};

struct NumberWithUnit {
  double number;
  std::string unit;
};

/// Splits a text of the form "50 L/s", which no valid formula has. The unit need not exist.
std::optional<NumberWithUnit> split_off_unit(const std::string& text);

/// Looks a unit up in UDUNITS, whose database the first call loads. Throws InputError.
Unit parse_unit(const std::string& text, const Origin& origin);

/// Returns the usual symbol for a unit as logs and spreadsheets write it, such as "mD" for "MD".
std::string symbol_of_file_unit(const std::string& stated);

}  // namespace lapwood
