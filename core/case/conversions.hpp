#pragma once

#include <map>

#include "core/case/unit_system.hpp"
#include "core/physics/water.hpp"
#include "core/yaml/document.hpp"

namespace lapwood {

/// This struct converts values with a unit into those of a case, and checks them against the unit of a key.
struct Conversions {
  bool is_si = false;

  /// The case's temperatures count from so many kelvins.
  double zero_of_temperatures = zero_celsius;

  /// The rates of wells are totals, or else they are for each metre out of the plane.
  bool has_total_flows = true;

  /// These are the units of the parameters and tables that state one.
  std::map<std::string, Unit> named{};

  /// This is set if any parameter, or any column of a table, was converted as a temperature.
  bool has_named_temperatures = false;

  /// Returns a number in the case's units. A temperature is a point on its scale, and no difference.
  double value_of(double number, const Unit& unit) const;

  /// Returns whether a temperature and a difference of temperatures in this unit convert differently.
  bool shifts(const Unit& unit) const { return value_of(0, unit) != 0; }

  /// Throws InputError at a node that has a unit, unless the case is in SI units.
  void require_si(const Node& node) const;

  /// Returns the number in a node as a value of this dotted key. Throws InputError if the unit does not fit.
  double convert(const Node& node, const std::string& key, double number, const Unit& unit) const;

  /// Returns the unit of the parameter or table that is the whole of a text but for a sign, or null.
  const Unit* unit_of_name(const std::string& text) const;

  /// Throws InputError if the node's whole value is a parameter or a table whose unit does not fit the key.
  void check_name(const Node& node, const std::string& key) const;

  void add_name(const std::string& name, const Unit& unit);

 private:
  std::string unit_wanted_by(const std::string& key) const;
};

}  // namespace lapwood
