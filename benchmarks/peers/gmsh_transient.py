"""The side-heated unit square or cube from a cold start, on a Gmsh mesh of simplices, in DOLFINx 0.11.

The P2 pressure is factorised once. The P2 temperature takes BDF2 steps in the flow of its extrapolation, by
GMRES with block ILU.
Usage: gmsh_transient.py MESH RAYLEIGH DT STEPS. Prints the mean temperature at the end.
"""
import contextlib
import io
import sys
from typing import Any

import meshio
import numpy as np
import ufl
from basix.ufl import element
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from mpi4py import MPI
from petsc4py import PETSc

comm = MPI.COMM_WORLD
with contextlib.redirect_stdout(io.StringIO()):
    source = meshio.read(sys.argv[1])
is_solid = "tetra" in source.cells_dict
dimension, shape = (3, "tetrahedron") if is_solid else (2, "triangle")
cells = source.cells_dict["tetra" if is_solid else "triangle"].astype(np.int64)
points = source.points[:, :dimension].copy()
if comm.rank > 0:
    cells, points = cells[:0], points[:0]
domain = mesh.create_mesh(comm, cells, ufl.Mesh(element("Lagrange", shape, 1, shape=(dimension,))), points)

space = fem.functionspace(domain, ("Lagrange", 2))
p, theta, previous, ahead, history = (fem.Function(space) for _ in range(5))
trial, test = ufl.TrialFunction(space), ufl.TestFunction(space)
rayleigh, dt, weight = (fem.Constant(domain, float(value)) for value in (*sys.argv[2:4], "1"))
lift = rayleigh * ahead * ufl.unit_vector(dimension - 1, dimension)
stiffness = ufl.dot(ufl.grad(trial), ufl.grad(test))


def form(integrand: Any) -> Any:
    return fem.form(integrand * ufl.dx, jit_options={"cffi_extra_compile_args": ["-O3", "-march=native"]})


def fix(value: Any, marker: Any) -> Any:
    return fem.dirichletbc(value, fem.locate_dofs_geometrical(space, marker), space)


def solver(matrix: Any, kind: Any, preconditioner: Any) -> Any:
    ksp = PETSc.KSP().create(comm)
    ksp.setOperators(matrix)
    ksp.setType(kind)
    ksp.getPC().setType(preconditioner)
    ksp.setErrorIfNotConverged(True)
    return ksp


def solve(ksp: Any, bilinear: Any, linear: Any, conditions: Any, field: Any) -> None:
    vector = petsc.assemble_vector(linear)
    petsc.apply_lifting(vector, [bilinear], [conditions])
    vector.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)
    petsc.set_bc(vector, conditions)
    ksp.solve(vector, field.x.petsc_vec)
    field.x.scatter_forward()


darcy, buoyancy = form(stiffness), form(ufl.dot(lift, ufl.grad(test)))
heat = form((weight / dt * trial + ufl.dot(lift - ufl.grad(p), ufl.grad(trial))) * test + stiffness)
stored = form(history / dt * test)
datum = [fix(0.0, lambda x: np.isclose(x, 0).all(axis=0))]
walls = [fix(1.0, lambda x: np.isclose(x[0], 0)), fix(0.0, lambda x: np.isclose(x[0], 1))]
theta.interpolate(lambda x: 1.0 * np.isclose(x[0], 0))

darcy_matrix = petsc.assemble_matrix(darcy, bcs=datum)
darcy_matrix.assemble()
darcy_solver = solver(darcy_matrix, "preonly", "cholesky")
darcy_solver.getPC().setFactorSolverType("mumps")
heat_matrix = petsc.create_matrix(heat)
heat_solver = solver(heat_matrix, "gmres", "bjacobi")
heat_solver.setTolerances(rtol=1e-7)
heat_solver.setInitialGuessNonzero(True)

for step in range(int(sys.argv[4])):
    now, before = theta.x.array, previous.x.array
    weight.value = 1.5 if step else 1
    ahead.x.array[:] = 2 * now - before if step else now
    history.x.array[:] = 2 * now - before / 2 if step else now
    before[:] = now
    now[:] = ahead.x.array
    solve(darcy_solver, darcy, buoyancy, datum, p)
    heat_matrix.zeroEntries()
    petsc.assemble_matrix(heat_matrix, heat, bcs=walls)
    heat_matrix.assemble()
    solve(heat_solver, heat, stored, walls, theta)

mean = comm.allreduce(fem.assemble_scalar(form(theta)))
if comm.rank == 0:
    print(f"{mean:.8f}")
