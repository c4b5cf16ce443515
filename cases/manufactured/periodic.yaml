name: periodic
description: Orders between periodic sides, under tilted gravity
mesh: {size: [2, 1], cells: [8, 4], periodic: [x]}
model: {rayleigh: 2, resistivity: 1 + z, gravity: [1, -2]}
manufactured:
  velocity: [1 + sin(pi*x + 1)*cos(pi*z), -cos(pi*x + 1)*sin(pi*z)]
  pressure: sin(pi*x + 2)*exp(z)
  temperature: sin(pi*(x + z) + 3)
solve: {kind: picard}
study:
  sweep: {discretization.formulation: [taylor-hood, pressure]}
  refine: 4
checks:
  - {rate: error_l2.velocity, expect: 2, atol: 0.1}
  - {rate: error_l2.pressure, expect: [2, 3], atol: 0.1}
  - {rate: error_l2.temperature, expect: 3, atol: 0.1}
