# The manual of MOOSE gives a recovery of 0.78 for this cycle, which seems too high; see docs/verification.md.
name: storage-cycles
description: The fifth cycle of a store of heat, with real water
tags: [long]
backend: eigen
parameters: {season: 91 day, flow: 1e8/season, cycle: 4*season}
mesh: {origin: [0, -460], size: [1000, 100], cells: 8, axisymmetric: true}
physical:
  fluid: water
  reference_pressure: 3.63 MPa    # at the top, which lies 360 m deep
  permeability: [1e-16, 1e-17]
  porosity: 0.25
  conductivity: 3
  solid_density: 2650
  solid_heat_capacity: 800
regions:
  aquifer: {where: abs(z + 410) < 10, permeability: [1e-11, 2e-12]}
wells:
  store:
    path: [[0, -400], [0, -420]]
    radius: 0.1
    mass_rate: flow*((t/cycle - floor(t/cycle) < 0.25) - (abs(t/cycle - floor(t/cycle) - 0.625) < 0.125))
    temperature: 90
boundaries:
  right: {pressure: hydrostatic, inflow_temperature: 20 - 0.02*z}
  top: {temperature: 20 - 0.02*z}
  bottom: {temperature: 20 - 0.02*z}
initial: {temperature: 20 - 0.02*z}
solve: {kind: transient, end_time: 19*season}
output: {average: 18*season}
checks:
  - quantity: si.average.well.store.temperature
    expect: 73.5
    atol: 0.15
    source: verification/references/heat_store.py, a recovery of 0.733
  - {quantity: heat_imbalance, expect: 0, atol: 1e-6}
  - {quantity: water_imbalance, expect: 0, atol: 1e-6}
