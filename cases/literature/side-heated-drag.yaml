name: side-heated-drag
description: The side-heated square at Ra = 100 with a varying viscosity, and with Forchheimer's drag
mesh: {cells: 8, grading: 2}
boundaries: {left: {temperature: 1}, right: {temperature: 0}}
discretization: {degree: 6}
solve: {stability: false}
study:
  sweep:
    discretization.formulation: [taylor-hood, pressure]
    model: [{rayleigh: 100, viscosity: exp(-2*temperature)}, {rayleigh: 100, forchheimer: 0.05}]
checks:
  - {quantity: nusselt.left, expect: [6.06199, 2.25374, 6.06199, 2.25374], rtol: 3e-5, source: verification/references/laws.py}
