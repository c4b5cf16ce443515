name: axisymmetric
description: Orders in a cylinder that includes its axis, with Brinkman's stress in its rings
mesh: {cells: 4, axisymmetric: true}
model: {rayleigh: 2, darcy_number: 0.1}
manufactured:
  velocity: [-x*exp(x^2)*cos(z), 2*(1 + x^2)*exp(x^2)*sin(z)]
  pressure: cos(2*x)*z
  temperature: cos(2*x)*exp(z)
discretization: {stabilisation: streamline}
solve: {stability: false}
study: {refine: 4}
checks:
  - {rate: error_l2.velocity, expect: 3, atol: 0.2}
  - {rate: error_l2.temperature, expect: 3, atol: 0.15}
