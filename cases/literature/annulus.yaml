name: annulus
description: The annulus of radii 1 and 2 at Ra = 50, on curved triangles and on curved quadrilaterals
mesh: {file: ../data/annulus-triangles.msh}
model: {rayleigh: 50}
boundaries:
  inner: {temperature: 1}
  outer: {temperature: 0}
discretization: {degree: 4}
solve: {stability: false}
study:
  sweep:
    mesh.file: [../data/annulus-triangles.msh, ../data/annulus-quads.msh]
    discretization.formulation: [taylor-hood, pressure]
checks:
  - {quantity: heat_flow.inner, expect: 12.171488, rtol: 1e-4, source: verification/references/annulus.py}
  - {quantity: heat_flow.outer, expect: -12.171488, rtol: 1e-4, source: verification/references/annulus.py}
