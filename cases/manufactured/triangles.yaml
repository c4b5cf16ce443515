name: triangles
description: Orders of P(k)-P(k-1) up to k = 4, with an inflow through a slanted wall and an open one
mesh: {file: ../data/slab-triangles.msh, refine: 1}
model: {rayleigh: 1, resistivity: 1 + z}
manufactured:
  velocity: [sin(pi*x), -pi*z*cos(pi*x)]
  pressure: sin(pi*x)*cos(pi*z)
  temperature: sin(pi*(x + z))
boundaries:
  left: {inflow: (2*sin(pi*x) + pi*z*cos(pi*x))/sqrt(5)}
  right: {pressure: sin(pi*x)*cos(pi*z)}
  bottom: {flow: impermeable}
solve: {kind: picard}
study:
  sweep: {discretization.degree: [2, 3, 4]}
  refine: 3
checks:
  - {rate: error_l2.pressure, expect: [2, 3, 4], atol: 0.15}
  - {rate: error_l2.temperature, expect: [3, 4, 5], atol: 0.15}
