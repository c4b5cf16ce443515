# The side-heated square on triangles, as peers/gmsh_cavity.py solves it. Workload E is the cube on tetrahedra.
# compare_workloads.py makes the mesh, and sets mesh.file.
name: workload-d
model: {rayleigh: 100}
boundaries:
  hot: {where: x < 1e-6, temperature: 1}
  cold: {where: x > 1 - 1e-6, temperature: 0}
discretization: {formulation: pressure}
solve: {stability: false}
output: {fields: none}
