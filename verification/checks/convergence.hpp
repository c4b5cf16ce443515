#pragma once

#include <optional>
#include <string>

#include "core/support/types.hpp"

namespace lapwood {

/// What a sequence of ever finer values says about its limit.
struct Convergence {
  enum class Trend {
    asymptotic,
    unconfirmed,
    pre_asymptotic,
    oscillating,
    diverging,
    round_off,
    too_short,
    data_lost
  };

  Trend trend = Trend::too_short;
  std::optional<double> order{};
  std::optional<double> extrapolated{};

  /// Roache's grid convergence index of the finest value, relative to that value.
  std::optional<double> gci{};
};

/// Richardson's analysis of the three finest values; a fourth confirms the order. If the limit is known to be
/// zero, as that of an error is, each of these takes one value fewer.
Convergence analyse_convergence(View step_sizes, View values, bool tends_to_zero);

std::string name_of(Convergence::Trend trend);

/// A bound on the error of the last of three or more values whose errors fall at least geometrically, or
/// nothing if they do not show that yet.
std::optional<double> remaining_error(View values);

/// The same on levels whose errors fall unevenly, but like some positive indicators. Those may be estimates
/// of the errors themselves.
std::optional<double> remaining_error(View values, View indicators, bool are_estimates);

/// Whether the last values move on in one direction by steps that do not shrink.
bool grows_without_limit(View values);

}  // namespace lapwood
