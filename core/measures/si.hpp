#pragma once

#include "core/measures/quantities.hpp"
#include "core/model/problem.hpp"

namespace lapwood {

/// In SI units a value v is zero + size v.
struct Conversion {
  double zero = 0;
  double size = 1;

  double operator()(double value) const { return zero + size * value; }
};

/// It changes nothing for a case or a quantity without units.
Conversion to_si(const Problem& problem, const Quantity& quantity);
Quantity si_counterpart(Quantity quantity);
Quantity without_units(Quantity quantity);

/// What 1 in the equations is in the quantity's own unit. Tolerances hold for values over this.
double unit_size(const Problem& problem, const Quantity& quantity);

/// si.NAME for each quantity that has a unit; nothing for a case without units.
Quantities in_si_units(const Problem& problem, const Quantities& quantities);

/// The table with a further column for each that has a unit.
Table with_si_columns(const Problem& problem, Table table);

/// That of a quantity in SI units, such as "W/m²". A concentration has the case's own, which is called c.
std::string unit_name(const Problem& problem, const Quantity& quantity);

/// rayleigh and scale.NAME, and the same as a sentence.
Quantities scale_quantities(const Problem& problem);
std::string describe_scales(const Problem& problem);

}  // namespace lapwood
