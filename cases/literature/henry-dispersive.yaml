# The toe is where c = 0.5 on the floor. The two probes lie 2e-3 m to either side of its reference place.
name: henry-dispersive
description: Henry's salt wedge with velocity-dependent dispersion
tags: [heavy]
mesh: {size: [3, 1], cells: [36, 16], grading: [1, 1]}
physical:
  permeability: 1.0204e-9         # m^2
  porosity: 0.35
  density: 1000                   # kg/m^3, of fresh water
  viscosity: 1e-3                 # Pa s
solute: {density: 1025, diffusivity: 9.43e-8, dispersivity: [0.1, 0.01]}
boundaries:
  left: {inflow: 6.6e-5, concentration: 0}
  right: {concentration: 1, pressure: 25*9.81*(1 - z)}
discretization: {formulation: pressure, degree: 3}
solve: {stability: false}
output:
  probes: {inland: [3 - 1.2501 - 2e-3, 0], seaward: [3 - 1.2501 + 2e-3, 0]}
checks:
  - {quantity: probe.inland.concentration, expect: 0.25, atol: 0.25, source: &source verification/references/henry.py}
  - {quantity: probe.seaward.concentration, expect: 0.75, atol: 0.25, source: *source}
