name: streamline
description: Streamline stabilisation keeps the order, at cell Peclet numbers from 10000 to 1
parameters: {zeta: 1}
mesh: {cells: 8}
model: {diffusivity: zeta*(1 + x*z)}
manufactured:
  velocity: [1 + z, 1 - x/2]
  pressure: 0
  temperature: sin(pi*(x + z))*exp(x)
discretization: {stabilisation: streamline}
solve: {kind: picard}
study:
  sweep: {parameters.zeta: [1e-5, 1], discretization.degree: [2, 3]}
  refine: 3
checks:
  - {rate: error_l2.temperature, expect: [3, 4, 3, 4], atol: 0.15}
