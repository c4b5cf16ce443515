#pragma once

#include "core/support/error.hpp"
#include "core/support/types.hpp"

namespace lapwood {

/// What one unit of the dimensionless equations is in SI. The default is a case that has no units.
struct Units {
  double length = 1;
  double time = 1;
  double velocity = 1;
  double pressure = 1;

  /// The temperatures that count as 0 and as 1 are `cold` and `cold + temperature`.
  double cold = 0;
  double temperature = 1;

  /// The reference medium.
  double permeability = 1;
  double conductivity = 1;
  bool is_si = false;
  /// Whether the reference medium is another than `physical.means: sampled` gives.
  bool differs_from_samples = false;

  bool operator==(const Units&) const = default;

  CaseUnits of_case() const { return {length, time, is_si}; }
  double heat_flux() const { return conductivity * temperature / length; }
};

/// A saturated rock in SI units.
struct Materials {
  double height, permeability, porosity, conductivity;
  double density, viscosity, expansivity, heat_capacity;
  double solid_density, solid_heat_capacity;
  double gravity, cold, hot;
  bool differs_from_samples;

  /// That of the mixture, over the heat capacity of the fluid that carries the heat.
  double diffusivity() const { return conductivity / (density * heat_capacity); }

  /// Darcy's: it has the permeability times the height, where a clear fluid's has the height cubed.
  double rayleigh() const {
    return density * gravity * expansivity * (hot - cold) * permeability * height /
           (viscosity * diffusivity());
  }

  /// Heat must warm the solid too, which stretches time by the ratio of the heat capacities.
  Units units() const {
    const double capacity_ratio =
        porosity + (1 - porosity) * solid_density * solid_heat_capacity / (density * heat_capacity);
    return {.length = height,
            .time = capacity_ratio * height * height / diffusivity(),
            .velocity = diffusivity() / height,
            .pressure = viscosity * diffusivity() / permeability,
            .cold = cold,
            .temperature = hot - cold,
            .permeability = permeability,
            .conductivity = conductivity,
            .is_si = true,
            .differs_from_samples = differs_from_samples};
  }
};

}  // namespace lapwood
