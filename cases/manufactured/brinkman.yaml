name: brinkman
description: Orders with Brinkman's term, under which Taylor-Hood's velocity gains one
mesh: {cells: 4}
model: {rayleigh: 2, darcy_number: 0.1*(1 + x)}
manufactured:
  velocity: [1 + sin(pi*x)*cos(pi*z)/2, -cos(pi*x)*sin(pi*z)/2]
  pressure: sin(pi*x)*cos(pi*z)
  temperature: sin(pi*(x + z))/2
solve: {stability: false}
study: {refine: 4}
checks:
  - {rate: error_l2.velocity, expect: 3, atol: 0.15}
  - {rate: error_l2.pressure, expect: 2, atol: 0.15}
  - {rate: error_l2.temperature, expect: 3, atol: 0.15}
