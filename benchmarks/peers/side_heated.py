"""The steady side-heated cavity in DOLFINx 0.5: Newton's method with MUMPS, raising Ra in stages.

Like Lapwood it has a choice of degree and grading, and takes the Nusselt number from the residual.
Usage (with the Python that has python3-dolfinx): python3 side_heated.py CELLS DEGREE GRADING RAYLEIGH
"""
import sys
from typing import Any

import numpy as np
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI
from petsc4py import PETSc

cells, degree, grading, rayleigh = int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3]), float(sys.argv[4])
box = mesh.create_unit_square(MPI.COMM_WORLD, cells, cells, mesh.CellType.quadrilateral)
box.geometry.x[:, :2] = (1 + np.tanh(grading * (2 * box.geometry.x[:, :2] - 1)) / np.tanh(grading)) / 2
scalar = ufl.FiniteElement("Q", box.ufl_cell(), degree)
pressure = ufl.FiniteElement("Q", box.ufl_cell(), degree - 1)
space = fem.FunctionSpace(box, ufl.MixedElement([scalar, scalar, pressure, scalar]))
state = fem.Function(space)
state.sub(3).interpolate(lambda x: 1 - x[0])


def nodes_on(block: int, axis: int, places: list[float]) -> Any:
    facets = mesh.locate_entities_boundary(
        box, 1, lambda x: np.any([np.abs(x[axis] - place) < 1e-12 for place in places], axis=0))
    return fem.locate_dofs_topological(space.sub(block), 1, facets)


def form(expression: Any) -> Any:
    return fem.form(expression, jit_params={"cffi_extra_compile_args": ["-O3", "-march=native"]})


# The start meets the wall conditions, so Newton's steps vanish there.
corner = mesh.locate_entities_boundary(box, 0, lambda x: x[0] + x[1] < 1e-12)
zero = fem.Function(space)
fixed = [fem.dirichletbc(zero, nodes) for nodes in (
    nodes_on(0, 0, [0, 1]), nodes_on(1, 1, [0, 1]), nodes_on(3, 0, [0, 1]),
    fem.locate_dofs_topological(space.sub(2), 0, corner))]

ra = fem.Constant(box, rayleigh)
ux, uz, p, theta = ufl.split(state)
vx, vz, q, s = ufl.TestFunctions(space)
u, v = ufl.as_vector([ux, uz]), ufl.as_vector([vx, vz])
equations = (ufl.dot(u, v) - p * ufl.div(v) - q * ufl.div(u) - ra * theta * vz
             + ufl.dot(u, ufl.grad(theta)) * s + ufl.dot(ufl.grad(theta), ufl.grad(s))
             ) * ufl.dx(degree=2 * degree + 1)
residual_form, jacobian_form = form(equations), form(ufl.derivative(equations, state))
jacobian = fem.petsc.create_matrix(jacobian_form)
step = jacobian.createVecRight()
solver = PETSc.KSP().create(box.comm)
solver.setOperators(jacobian)
solver.setType("preonly")
solver.getPC().setType("lu")
solver.getPC().setFactorSolverType("mumps")
solver.setErrorIfNotConverged(True)
PETSc.Options()["mat_mumps_icntl_14"] = 200


def residual() -> Any:
    vector = fem.petsc.assemble_vector(residual_form)
    vector.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)
    return vector


def newton_step(refactorise: bool) -> float:
    """Returns the size of the step relative to the state."""
    if refactorise:
        jacobian.zeroEntries()
        fem.petsc.assemble_matrix(jacobian, jacobian_form, fixed)
        jacobian.assemble()
    right_side = residual()
    fem.set_bc(right_side, fixed)
    solver.solve(right_side, step)
    state.vector.axpy(-1, step)
    state.x.scatter_forward()
    return float(step.norm() / state.vector.norm())


# One step at each stage is enough to stay near the branch.
for stage in range(int(np.log(rayleigh / 30) / np.log(3)), 0, -1):
    ra.value = rayleigh / 3**stage
    newton_step(True)
ra.value = rayleigh
change = 1.0
for _ in range(30):
    # Near the answer the old factors serve.
    change = newton_step(change > 2e-2)
    if change < 1e-7:
        break
else:
    sys.exit("Newton's method did not converge")

entering = residual().array
hot = nodes_on(3, 0, [0])
nusselt = box.comm.allreduce(entering[hot[hot < len(entering)]].sum())
if box.comm.rank == 0:
    print(f"{nusselt:.8f}")
