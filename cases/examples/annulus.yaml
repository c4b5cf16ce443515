# How much heat does a hot pipe lose through a ring of porous insulation?
# A hot pipe in a ring of porous insulation. The mesh comes from Gmsh; its physical groups name the walls.
name: annulus
description: A Gmsh mesh with curved cells
mesh:
  file: ../data/annulus-triangles.msh
  refine: 0               # halve every cell so many times
model: {rayleigh: 50}     # for a length of 1 in the mesh
boundaries:
  inner: {temperature: 1}
  outer: {temperature: 0}
discretization:
  formulation: pressure   # on such meshes far more accurate than taylor-hood
  degree: 3
output: {probes: {above: [0, 1.5]}}
checks:
  - {quantity: heat_flow.inner, expect: 12.171488, rtol: 1e-4, source: verification/references/annulus.py}
