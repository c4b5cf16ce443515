name: brick
description: Orders in space in three dimensions
tags: [heavy]
mesh: {size: [1, 0.8, 0.6], cells: 3}
model: {rayleigh: 1, resistivity: 1 + z, diffusivity: 1 + x*y}
manufactured:
  velocity: [sin(x)*cos(y), cos(x)*sin(y), -2*z*cos(x)*cos(y)]
  pressure: cos(2*x)*cos(2*y)*cos(2*z)
  temperature: sin(3*x + 2*y + 4*z)
solve: {kind: picard}
study: {refine: 3}
checks:
  - {rate: error_l2.pressure, expect: 2, atol: 0.1}
  - {rate: error_l2.temperature, expect: 3, atol: 0.1}
