name: flow-laws
description: Orders with a varying viscosity, and with Forchheimer's drag in an anisotropic rock
mesh: {cells: 4}
manufactured:
  velocity: [1 + sin(pi*x)*cos(pi*z)/2, -cos(pi*x)*sin(pi*z)/2]
  pressure: sin(pi*x)*cos(pi*z)
  temperature: sin(pi*(x + z))/2
discretization: {formulation: pressure}
solve: {stability: false}
study:
  sweep:
    model:
      - {rayleigh: 2, viscosity: exp(-temperature) + x}
      - {rayleigh: 2, forchheimer: 1 + z, resistivity: [[2, x], [x, 3]]}
  refine: 3
checks:
  - {rate: error_l2.velocity, expect: 2, atol: 0.15}
  - {rate: error_l2.pressure, expect: 3, atol: 0.15}
  - {rate: error_l2.temperature, expect: 3, atol: 0.15}
