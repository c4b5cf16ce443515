# How does a salt dome change the heat flow over ten thousand years?
# A Gmsh mesh in metres. Salt is tight but conducts well, so its flanks drive a flow in the sediment.
name: salt-dome
description: The regions of a Gmsh mesh in SI units, in time
mesh: {file: ../data/dome.msh}
physical:
  permeability: 2e-14
  porosity: 0.15
  conductivity: 2
  density: 1000
  viscosity: 5e-4
  expansivity: 5e-4
  heat_capacity: 4200
  solid_density: 2600
  solid_heat_capacity: 850
  temperatures: [10, 50]          # the scale, since only one wall has a temperature
regions:
  salt: {permeability: 1e-19, conductivity: 6}
boundaries:
  base: {heat_flux: 0.08}         # W/m^2
  surface: {temperature: cold, head: z}   # the water table lies at the surface
solve: {kind: transient, dt: 500*year, end_time: 10000*year}
output:
  checkpoint: 10                  # steps; 'lapwood run --resume' goes on from the last
  probes: {crest: [1500, -550]}
checks:
  - {quantity: heat_imbalance, expect: 0, atol: 1e-8}
  - quantity: si.heat_flux.surface
    expect: 0.0800605
    rtol: 1e-4
    source: lapwood run examples/salt-dome.yaml --set discretization.degree=4 --set 'solve.dt=125*year'
  - {quantity: si.heat_flow.base, expect: 0.08*3000, rtol: 1e-10}
