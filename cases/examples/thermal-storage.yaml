# How much of the heat that is stored in an aquifer comes back?
# A well injects hot water for a season, rests, and then produces as much. The hot water rises, so the front tilts.
# The recovery is the mean produced temperature above the aquifer's 28.2 °C, over that of the injection.
name: thermal-storage
description: The first cycle of a store of heat, with real water round one well
tags: [heavy]
parameters: {season: 91 day, flow: 1e8/season}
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
    mass_rate: "t < season ? flow : t < 2*season ? 0 : -flow"
    temperature: 90
boundaries:
  right: {pressure: hydrostatic, inflow_temperature: 20 - 0.02*z}
  top: {temperature: 20 - 0.02*z}
  bottom: {temperature: 20 - 0.02*z}
initial: {temperature: 20 - 0.02*z}
solve: {kind: transient, end_time: 3*season}
output: {average: 2*season}
checks:
  - quantity: si.average.well.store.temperature
    expect: 28.2 + 0.65*61.8
    atol: 0.04*61.8
    source: Sheldon et al. 2021, a recovery of 0.65 on a coarse mesh
  - quantity: si.average.well.store.temperature
    expect: 66.7
    atol: 0.15
    source: verification/references/heat_store.py, a recovery of 0.623
  - {quantity: heat_imbalance, expect: 0, atol: 1e-6}
  - {quantity: water_imbalance, expect: 0, atol: 1e-6}
