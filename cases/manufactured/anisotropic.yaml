name: anisotropic
description: Orders with full tensors for resistivity and diffusivity
mesh: {cells: 8}
model:
  rayleigh: 1
  resistivity: [[1 + z, x/2], [x/2, 4]]
  diffusivity: [[3, -z/2], [-z/2, 1 + x]]
manufactured:
  velocity: [sin(pi*x), -pi*z*cos(pi*x)]
  pressure: sin(pi*x)*cos(pi*z)
  temperature: sin(pi*(x + z))
solve: {kind: picard}
study:
  sweep: {discretization.formulation: [taylor-hood, pressure]}
  refine: 3
checks:
  - {rate: error_l2.velocity, expect: 2, atol: 0.1}
  - {rate: error_l2.pressure, expect: [2, 3], atol: 0.1}
  - {rate: error_l2.temperature, expect: 3, atol: 0.1}
