name: pressure
description: Orders of the pressure formulation, with an inflow and an open wall
mesh: {cells: 4, grading: 0.5}
model: {rayleigh: 1, resistivity: 1 + x*z, diffusivity: 1 + z}
manufactured:
  velocity: [sin(pi*x), -pi*z*cos(pi*x)]
  pressure: sin(pi*x)*cos(pi*z) + x
  temperature: sin(pi*(x + z))
boundaries:
  right: {pressure: 1}
  top: {inflow: pi*cos(pi*x)}
discretization: {formulation: pressure}
solve: {stability: false}
study:
  sweep: {discretization.degree: [1, 2, 3]}
  refine: 4
checks:
  - {rate: error_l2.velocity, expect: [1, 2, 3], atol: 0.1}
  - {rate: error_l2.pressure, expect: [2, 3, 4], atol: 0.1}
  - {rate: error_l2.temperature, expect: [2, 3, 4], atol: 0.1}
  - {quantity: heat_imbalance, expect: 0, atol: 1e-8}
