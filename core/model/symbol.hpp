#pragma once

#include <algorithm>
#include <compare>
#include <memory>
#include <optional>

#include "core/fem/basis.hpp"

namespace lapwood {

/// A parameter is a number that may change after expressions were made of it. All copies share one value.
class Parameter {
 public:
  explicit Parameter(double value = 0) : value_(std::make_shared<double>(value)) {}

  double value() const { return *value_; }
  void set(double value) { *value_ = value; }

  auto operator<=>(const Parameter&) const = default;  // NOLINT(modernize-use-nullptr)

 private:
  std::shared_ptr<double> value_;
};

/// A symbol is a variable of an expression. The kinds from `velocity` on are fields, which a state gives.
struct Symbol {
  enum class Kind {
    coordinate,  ///< The indices 0 to 2 are the axes, and time and the zone of the mesh follow.
    parameter,
    normal,  ///< A component of the outward unit normal on a facet.
    velocity,
    pressure,
    buoyancy,   ///< The weighted sum of the scalars that gravity acts on.
    scalar,     ///< The index counts the scalars of the problem.
    auxiliary,  ///< A field that a discretization defines for itself.
    lumped,     ///< An unknown that is one number, such as the pressure in a well.
  };

  static constexpr int time = 3, zone = 4;

  Kind kind = Kind::coordinate;
  int index = 0;

  /// A field is differentiated by these coordinates, which are in descending order.
  int derivative = no_derivative;
  int second_derivative = no_derivative;
  std::optional<Parameter> parameter{};

  Symbol(int coordinate) : index(coordinate) {}
  Symbol(const Parameter& parameter) : kind(Kind::parameter), parameter(parameter) {}
  Symbol(Kind kind, int index) : kind(kind), index(index) {}

  static Symbol normal(int axis) { return {Kind::normal, axis}; }
  static Symbol velocity(int axis) { return {Kind::velocity, axis}; }
  static Symbol pressure() { return {Kind::pressure, 0}; }
  static Symbol buoyancy() { return {Kind::buoyancy, 0}; }
  static Symbol scalar(int index) { return {Kind::scalar, index}; }
  static Symbol lumped(int index) { return {Kind::lumped, index}; }
  static Symbol auxiliary(int index) { return {Kind::auxiliary, index}; }

  auto operator<=>(const Symbol&) const = default;  // NOLINT(modernize-use-nullptr)

  bool is_field() const { return kind >= Kind::velocity; }
  bool is_value() const { return derivative == no_derivative; }
  bool is_rate() const { return derivative == time; }

  /// Returns the field of which this is the value or a derivative.
  Symbol field() const { return {kind, index}; }

  /// Returns the derivative of this field along an axis, or by time.
  Symbol along(int coordinate) const {
    assert(is_field() && second_derivative == no_derivative);
    Symbol result = *this;
    result.derivative = std::max(derivative, coordinate);
    result.second_derivative = std::min(derivative, coordinate);
    return result;
  }
};

}  // namespace lapwood
