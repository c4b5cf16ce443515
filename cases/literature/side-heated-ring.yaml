name: side-heated-ring
description: A ring between the radii 1 and 2, heated from the inside at Ra = 100
mesh: {origin: [1, 0], cells: 10, grading: 1.5, axisymmetric: true}
model: {rayleigh: 100}
boundaries: {left: {temperature: 1}, right: {temperature: 0}}
discretization: {degree: 6}
solve: {stability: false}
study: {sweep: {discretization.formulation: [taylor-hood, pressure]}}
checks:
  - {quantity: heat_flow.left, expect: 2*pi*4.270813, rtol: 1e-6, source: Chebyshev collocation}
