# How salty is the floor of a coastal aquifer 0.62 m from the sea?
# Fresh water flows to the sea, and seawater creeps in beneath it. No key speaks of heat, so none is solved for.
name: salt-wedge
description: Henry's seawater intrusion, in SI units
mesh: {size: [3, 1], cells: [18, 6], grading: [1.5, 1]}      # m
physical:
  permeability: 1.0204e-9         # m^2
  porosity: 0.35
  density: 1000                   # kg/m^3, of fresh water
  viscosity: 1e-3                 # Pa s
solute:
  density: 1025                   # kg/m^3, at the highest concentration
  diffusivity: 18.86e-6           # m^2/s, in the pore water
  dispersivity: [0, 0]            # m, along the flow and across it
boundaries:
  left: {inflow: 6.6e-5, concentration: 0}                   # m/s
  right: {concentration: 1, pressure: 25*9.81*(1 - z)}       # Pa, above that of fresh water at rest
discretization: {formulation: pressure, degree: 4}
output:
  probes: {toe: [3 - 0.624796, 0]}
  lines: {floor: {from: [0, 0], to: [3, 0]}}
checks:
  - {quantity: solute.rayleigh, expect: 37.91139, rtol: 1e-6}
  - {quantity: solute_imbalance, expect: 0, atol: 1e-8}
  # The concentration rises by 0.7 in a metre there, so this puts the toe within 1e-4 m.
  - {quantity: probe.toe.concentration, expect: 0.5, atol: 5e-5, source: verification/references/henry.py}
