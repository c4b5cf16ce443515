# Five cycles of heat storage in an aquifer, as peers/modflow_sites.py solves them.
# The fluid is one that MODFLOW 6 has too: its density is linear in the temperature, and acts in the buoyancy alone.
name: workload-storage
parameters: {q: 1e5/(91*day), cycle: 364*day}
mesh: {size: [1000, 100], cells: 12, axisymmetric: true}
physical:
  permeability: [1e-16, 1e-17]
  porosity: 0.25
  conductivity: 3
  density: 1000
  expansivity: 5e-4
  gravity: 9.81
  viscosity: 5e-4
  heat_capacity: 4180
  solid_density: 2650
  solid_heat_capacity: 800
regions:
  aquifer: {where: z > 40 && z < 60, permeability: [1e-11, 2e-12]}
wells:
  store:
    path: [[0, 40], [0, 60]]
    radius: 0.1
    temperature: 90
    rate: "t/cycle - floor(t/cycle) < 0.25 ? q : abs(t/cycle - floor(t/cycle) - 0.625) < 0.125 ? -q : 0"
boundaries:
  right: {pressure: hydrostatic, inflow_temperature: 29.2 - 0.02*z}
  top: {temperature: 27.2}
  bottom: {temperature: 29.2}
initial: {temperature: 29.2 - 0.02*z}
solve: {kind: transient, end_time: 4.75*cycle}
output: {fields: none}
