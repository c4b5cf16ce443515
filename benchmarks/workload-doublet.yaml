# A doublet in an aquifer between caps for 40 years, as peers/modflow_sites.py solves it.
name: workload-doublet
mesh: {size: [4000, 3000, 350], cells: [8, 6, 4]}
physical:
  permeability: 1e-18
  porosity: 0.2
  conductivity: 2.5
  density: 1000
  expansivity: 0
  viscosity: 3.15e-4
  heat_capacity: 4180
  solid_density: 2650
  solid_heat_capacity: 850
regions:
  aquifer: {where: z > 150 && z < 200, permeability: 5e-13}
wells:
  injector: {path: [[1500, 1500, 150], [1500, 1500, 200]], radius: 0.15, rate: 0.05, temperature: 35}
  producer: {path: [[2500, 1500, 150], [2500, 1500, 200]], radius: 0.15, rate: -0.05}
initial: {temperature: 90}
solve: {kind: transient, end_time: 40*year}
output: {fields: none}
