# How warm is the spring that a fault brings up from a deep aquifer?
# Rain enters the hills at the left, flows along a sandstone at depth, and rises in a fault to the lowland.
name: faulted-basin
description: A water table drives real water through a basin with a fault
mesh: {origin: [0, -2 km], size: [8 km, 2 km], cells: [24, 8]}
physical:
  fluid: water
  permeability: 1e-16
  porosity: 0.15
  conductivity: 2.2
  solid_density: 2650
  solid_heat_capacity: 880
  temperatures: [10, 80]          # the scale, since only one wall has a temperature
regions:
  sandstone: {where: z < -1400 && z > -1700, permeability: 10 mD}
faults:
  main: {path: [[6000, -1700], [6800, 0]], thickness: 10, permeability: 100 mD}
boundaries:
  top: {temperature: 10, head: 100*(1 + cos(pi*x/8000))}
  bottom: {heat_flux: 65 mW/m^2}
output:
  probes: {spring: [6753, -100]}
  lines: {borehole: {from: [6400, 0], to: [6400, -2000]}}
checks:
  - {quantity: heat_imbalance, expect: 0, atol: 1e-6}
  - {quantity: water_imbalance, expect: 0, atol: 1e-6}
  - quantity: si.probe.spring.temperature
    expect: 15.7532
    atol: 1e-3
    source: lapwood run examples/faulted-basin.yaml --set mesh.refine=1 --set discretization.degree=3
