"""The side-heated unit square or cube on a Gmsh mesh of simplices, in DOLFINx 0.11: P2 pressure and
P2 temperature, Newton's method from conduction, and GMRES with one BoomerAMG cycle for each field.

Usage: gmsh_cavity.py MESH RAYLEIGH. Prints the heat flow through the wall x = 0.
"""
import contextlib
import io
import sys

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

spaces = [fem.functionspace(domain, ("Lagrange", 2)) for _ in range(2)]
p, theta = (fem.Function(space) for space in spaces)
q, s = (ufl.TestFunction(space) for space in spaces)
rayleigh = fem.Constant(domain, 0.0)
u = -ufl.grad(p) + rayleigh * theta * ufl.unit_vector(dimension - 1, dimension)
residuals = [-ufl.dot(u, ufl.grad(q)) * ufl.dx,
             (ufl.dot(u, ufl.grad(theta)) * s + ufl.dot(ufl.grad(theta), ufl.grad(s))) * ufl.dx]
native = {"cffi_extra_compile_args": ["-O3", "-march=native"]}
jacobian = fem.form([[ufl.derivative(r, f, ufl.TrialFunction(f.function_space)) for f in (p, theta)]
                     for r in residuals], jit_options=native)
residuals = fem.form(residuals, jit_options=native)

hot = fem.locate_dofs_geometrical(spaces[1], lambda x: np.isclose(x[0], 0))
cold = fem.locate_dofs_geometrical(spaces[1], lambda x: np.isclose(x[0], 1))
corner = fem.locate_dofs_geometrical(spaces[0], lambda x: np.isclose(x, 0).all(axis=0))
fixed = [fem.dirichletbc(0.0, corner, spaces[0]), fem.dirichletbc(0.0, np.union1d(hot, cold), spaces[1])]
theta.interpolate(lambda x: 1 - x[0])

matrix = petsc.create_matrix(jacobian, kind="nest")
solver = PETSc.KSP().create(comm)
solver.setOperators(matrix)
options = {"ksp_type": "gmres", "ksp_pc_side": "right", "ksp_gmres_restart": 100, "ksp_rtol": 1e-3,
           "ksp_error_if_not_converged": True, "pc_type": "fieldsplit"}
for split in "01":
    options |= {f"fieldsplit_{split}_ksp_type": "preonly", f"fieldsplit_{split}_pc_type": "hypre",
                f"fieldsplit_{split}_pc_hypre_boomeramg_strong_threshold": 0.5,
                f"fieldsplit_{split}_pc_hypre_boomeramg_coarsen_type": "HMIS",
                f"fieldsplit_{split}_pc_hypre_boomeramg_interp_type": "ext+i",
                f"fieldsplit_{split}_pc_hypre_boomeramg_P_max": 4}
for name, value in options.items():
    PETSc.Options()[name] = value
solver.setFromOptions()
solver.getPC().setFieldSplitIS(*zip("01", matrix.getNestISs()[0]))


def assemble_residual() -> PETSc.Vec:
    vector = petsc.assemble_vector(residuals, kind="nest")
    for part in vector.getNestSubVecs():
        part.ghostUpdate(addv=PETSc.InsertMode.ADD, mode=PETSc.ScatterMode.REVERSE)
    return vector


for share, tolerance in ((0.3, 0.1), (1, 1e-5)):
    rayleigh.value = share * float(sys.argv[2])
    for _ in range(20):
        matrix.zeroEntries()
        petsc.assemble_matrix(matrix, jacobian, bcs=fixed)
        matrix.assemble()
        right_side = assemble_residual()
        petsc.set_bc(right_side, [[condition] for condition in fixed])
        step = petsc.create_vector(spaces, kind="nest")
        solver.solve(right_side, step)
        for field, change in zip((p, theta), step.getNestSubVecs()):
            field.x.petsc_vec.array[:] -= change.array
            field.x.scatter_forward()
        if step.getNestSubVecs()[1].norm(PETSc.NormType.INFINITY) < tolerance:
            break
    else:
        sys.exit("Newton's method did not converge")

entering = assemble_residual().getNestSubVecs()[1].array
heat_flow = comm.allreduce(entering[hot[hot < entering.size]].sum())
if comm.rank == 0:
    print(f"{heat_flow:.8f}")
