name: layered
description: Orders in space in the medium of Case III
mesh: {cells: 8}
model: {rayleigh: 1, resistivity: 1 + z, diffusivity: 1 + z + z^2}
manufactured:
  velocity: [sin(pi*x), -pi*z*cos(pi*x)]
  pressure: sin(pi*x)*cos(pi*z)
  temperature: sin(pi*(x + z))
solve: {kind: picard}
study: {refine: 4}
checks:
  - {rate: error_l2.velocity, expect: 2, atol: 0.1}
  - {rate: error_l2.pressure, expect: 2, atol: 0.1}
  - {rate: error_l2.temperature, expect: 3, atol: 0.1}
  - {rate: error_h1.temperature, expect: 2, atol: 0.1}
