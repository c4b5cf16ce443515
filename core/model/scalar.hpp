#pragma once

#include <optional>

#include "core/fem/space.hpp"
#include "core/model/medium.hpp"

namespace lapwood {

/// A scalar's keys, results and messages are made from these words.
struct ScalarNames {
  std::string field;            ///< as in mean_temperature
  std::string substance;        ///< as in heat_flow
  std::string transfer_number;  ///< as in nusselt.left

  bool operator==(const ScalarNames&) const = default;

  /// A field that a case declares has one word for all, and no transfer number.
  static ScalarNames declared(const std::string& name) { return {name, name, ""}; }
  bool is_declared() const { return transfer_number.empty(); }

  /// Returns its name in a checkpoint, where a word of the user's must not meet any other entry.
  std::string stored() const { return is_declared() ? "declared." + field : field; }

  /// Returns a name with the scalar's field appended. The temperature has no suffix, as in the first release.
  std::string own(const std::string& name) const {
    return field == "temperature" ? name : name + "_" + field;
  }
};

inline const ScalarNames heat_names{"temperature", "heat", "nusselt"};
inline const ScalarNames solute_names{"concentration", "solute", "sherwood"};

/// The results of a case may also speak of the fields that it declares.
inline const std::vector<ScalarNames> known_scalars{heat_names, solute_names};

struct ScalarCondition {
  enum class Kind {
    neumann,    ///< the flux into the domain, n . D grad c, is the value
    dirichlet,  ///< c = value
    robin,      ///< that flux is transfer (value - c)
    inflow,     ///< c = value where fluid enters, and no flux where it leaves
  };

  Kind kind = Kind::neumann;
  Expression value{};
  Expression transfer{};

  bool operator==(const ScalarCondition&) const = default;

  bool is_dirichlet() const { return kind == Kind::dirichlet; }

  bool is_inflow() const { return kind == Kind::inflow; }
  bool is_neumann() const { return kind == Kind::neumann; }
};

/// A stored field is the result of another run, on that run's mesh. Each rank has an independent piece of it.
struct StoredField {
  SpacePointer space;
  Vector nodal;
  Origin origin{};
  std::string file{};

  /// The warning says what had to be assumed to bring the field into this case's scales, if anything.
  std::optional<std::string> warning{};
};

struct Start {
  /// With no formula or stored field, the start is the conduction state, or zero if all walls are Neumann.
  std::optional<Expression> formula;
  std::shared_ptr<const StoredField> stored;

  /// Each free node is perturbed by a uniform random amount of at most this size.
  double noise = 0;
  int seed = 1;

  bool operator==(const Start&) const = default;

  bool is_given() const { return formula || stored || noise > 0; }
};

/// In the case's own units a scaled value c is zero + size * c, and a scaled wall flux q is flux * q.
struct ScalarUnits {
  double zero = 0;
  double size = 1;
  double flux = 1;

  /// At this scaled value the fluid carries nothing. A solute has such a natural zero, and heat has none.
  double carried_from = 0;

  bool operator==(const ScalarUnits&) const = default;
};

/// A scalar is carried by the fluid and diffuses. Its equation is in core/physics/transport.cpp. Its
/// coefficients, and the fluxes through its walls, may depend on any field.
struct Scalar {
  ScalarNames names = heat_names;
  Expression capacity = 1;
  Medium diffusivity{};
  Expression source{};

  /// This is added to the flux of diffusion.
  VectorExpression flux{};
  bool is_advected = true;

  /// If given, a unit of the fluid's mass carries this function of the fields, and not the scalar itself.
  std::optional<Expression> enthalpy{};

  /// This is set if a well injects fluid with a given value of the scalar.
  bool is_injected = false;

  /// A steady state has this mean if nothing else fixes the scalar's level. It is uniform.
  std::optional<Expression> mean{};

  /// This value lies amid those of its walls and its start. It stands for the scalar before there is a state.
  double typical = 0;

  /// The buoyancy is the Rayleigh number times `sense`, and is positive if the scalar makes the fluid
  /// lighter. Like the Lewis number it is uniform, but may depend on parameters.
  Expression buoyancy = 0;
  double sense = 1;

  /// If a formula gives the buoyancy, results are labelled with this Rayleigh number, which the case gives.
  std::optional<Expression> nominal_rayleigh{};

  /// The Lewis number is the first scalar's typical diffusivity over this scalar's. The transfer number is
  /// the flux times the Lewis number.
  Expression lewis = 1;

  /// There is one condition for each of the problem's walls.
  std::vector<ScalarCondition> walls{};
  Start start{};
  ScalarUnits units{};

  bool operator==(const Scalar&) const = default;

  /// Returns whether no wall and no well gives a value, so that any constant can be added to a steady state.
  bool is_pure_neumann() const {
    return !is_injected && std::ranges::all_of(walls, &ScalarCondition::is_neumann);
  }

  /// Returns whether a wall fixes the scalar's level even where no fluid enters.
  bool is_fixed_at_rest() const {
    return std::ranges::any_of(
        walls, [](const ScalarCondition& wall) { return !wall.is_neumann() && !wall.is_inflow(); });
  }

  /// Returns the source, the flux and the walls' values, which alone may depend on time.
  std::vector<Expression> data() const;
};

}  // namespace lapwood
