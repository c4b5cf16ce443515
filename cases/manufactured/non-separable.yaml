name: non-separable
description: Orders in space in a medium that is no product of functions of x and z, on a graded rectangle
mesh: {size: [1.5, 1], cells: [6, 4], grading: [0.8, 1.2]}
model: {rayleigh: 1, resistivity: 1 + x*z, diffusivity: 2 + sin(x + 2*z), gravity: [0.6, -0.8]}
manufactured:
  velocity: [sin(pi*x), -pi*z*cos(pi*x)]
  pressure: sin(pi*x)*cos(pi*z)
  temperature: sin(pi*(x + z))
solve: {stability: false}
study: {refine: 4}
checks:
  - {rate: error_l2.velocity, expect: 2, atol: 0.1}
  - {rate: error_l2.pressure, expect: 2, atol: 0.1}
  - {rate: error_l2.temperature, expect: 3, atol: 0.1}
  - {rate: error_h1.temperature, expect: 2, atol: 0.1}
