name: regions
description: Orders with a jump between the regions of a mesh, and a diffusivity from a table
mesh: {file: ../data/arches.msh, refine: 2}
tables: {profile: {file: ../data/ramp.csv}}
model: {rayleigh: 1, diffusivity: profile}
regions:
  east: {resistivity: 50}
manufactured:
  velocity: [sin(z), "x < 0 ? cos(x) : cos(x)/50"]
  pressure: sin(2*x)*cos(z)
  temperature: sin(2*x + z)
discretization: {formulation: pressure}
solve: {kind: picard}
study: {refine: 4}
checks:
  - {rate: error_l2.velocity, expect: 2, atol: 0.1}
  - {rate: error_l2.pressure, expect: 3, atol: 0.1}
  - {rate: error_l2.temperature, expect: 3, atol: 0.1}
