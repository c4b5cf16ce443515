name: cube
description: A three-dimensional cell in the unit cube at Ra = 100
mesh: {size: [1, 1, 1], cells: 3, grading: 0.8}
model: {rayleigh: 100}
boundaries:
  bottom: {temperature: 1}
  top: {temperature: 0}
initial: {temperature: 1 - z + 0.2*cos(pi*x)*cos(pi*y)*sin(pi*z)}
discretization: {degree: 6}
backend: tensor           # in 3D, at this degree, the sparse backends are a hundred times slower
solve: {stability: false}
checks:
  - {quantity: nusselt.bottom, expect: 2.677229, rtol: 1e-4, source: verification/references/cube.py}
