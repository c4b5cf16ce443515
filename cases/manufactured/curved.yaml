name: curved
description: Orders on curved triangles and quadrilaterals together, with the flow along a curved wall
mesh: {file: ../data/arches.msh, refine: 2}
model: {rayleigh: 1, resistivity: 2 + x, diffusivity: 2 + z}
manufactured:
  velocity: [cos(z + x^2 - x), (1 - 2*x)*cos(z + x^2 - x)]
  pressure: sin(2*x)*cos(z)
  temperature: sin(2*x + z)
boundaries: {arch: {flow: impermeable}}
solve: {kind: picard}
study:
  sweep: {discretization.formulation: [taylor-hood, pressure]}
  refine: 4
checks:
  - {rate: error_l2.velocity, expect: [1.5, 2], atol: 0.1}
  - {rate: error_l2.pressure, expect: [2, 3], atol: 0.1}
  - {rate: error_l2.temperature, expect: 3, atol: 0.1}
