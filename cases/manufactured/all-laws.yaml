# The scalars are linear in time, so the steps are exact and the error is that in space.
name: all-laws
description: Orders with every law at once, and with a porosity and a heat capacity that vary
mesh: {cells: 4}
model:
  rayleigh: 2
  viscosity: exp(concentration/4 - temperature)
  forchheimer: 0.5
  darcy_number: 0.1
  heat_capacity: 1 + x*z
solute: {rayleigh: 3, lewis: 2, porosity: 0.2 + z/2, dispersivity: [0.3, 0.1]}
manufactured:
  velocity: [1 + sin(pi*x)*cos(pi*z)/2, -cos(pi*x)*sin(pi*z)/2]
  pressure: sin(pi*x)*cos(pi*z)
  temperature: sin(pi*(x + z))*(0.5 + t)
  concentration: cos(2*x)*exp(z)*(1 - t)
solve: {kind: transient, dt: 0.1, steps: 2}
study: {refine: 4}
checks:
  - {rate: error_l2.velocity, expect: 3, atol: 0.2}
  - {rate: error_l2.temperature, expect: 3, atol: 0.15}
  - {rate: error_l2.concentration, expect: 3, atol: 0.15}
