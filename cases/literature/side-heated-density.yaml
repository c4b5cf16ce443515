name: side-heated-density
description: A side-heated square at Ra = 100 whose fluid is 15 % lighter at the hot wall, with its mass conserved
mesh: {cells: 8, grading: 1.5}
physical: {permeability: 100/(150*9.81), density: 1000*(1 - 0.15*temperature), viscosity: 1, heat_capacity: 1,
           conductivity: 1000, porosity: 0.2, solid_density: 1000, solid_heat_capacity: 1}
boundaries: {left: {temperature: 1}, right: {temperature: 0}}
discretization: {degree: 6}
checks:
  - {quantity: heat_flow.left, expect: 2.948862, rtol: 1e-6, source: Chebyshev collocation}
  - {quantity: rayleigh, expect: 100, rtol: 1e-12}
