name: solids
description: Orders on tetrahedra and on hexahedra, with the flow along a slanted wall
mesh: {file: ../data/slab-tetrahedra.msh}
model: {rayleigh: 1, diffusivity: 1 + y}
manufactured:
  velocity: [cos(x - z/2 + y)/2, 0, cos(x - z/2 + y)]
  pressure: cos(2*x)*cos(y)*cos(2*z)
  temperature: sin(x + 2*y + 2*z)
boundaries: {left: {flow: impermeable}}
solve: {kind: picard}
study:
  sweep:
    mesh.file: [../data/slab-tetrahedra.msh, ../data/slab-hexahedra.msh]
    discretization.formulation: [taylor-hood, pressure]
  refine: 3
checks:
  - {rate: error_l2.pressure, expect: [2, 3, 2, 3], atol: 0.2}
  - {rate: error_l2.temperature, expect: 3, atol: 0.15}
