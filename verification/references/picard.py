"""The side-heated unit square by the recipe of Mallikarjunaiah and Bhatta 2024, on Q2-Q1-Q2 elements.

From theta = 1 - x, each of Picard's passes solves first for u and p, and then for theta:

    (u, v) + (grad p, v) = Ra (theta, v_z),    (u, grad q) = 0        u = 0 on every wall
    (u . grad theta, s) + (grad theta, grad s) = 0                    theta = 1 on the left, 0 on the right

The cells are equal and have 3 x 3 Gauss points. Nu is the mean of -theta_x on the left wall.
Usage: python3 picard.py CELLS RAYLEIGH...
"""
import sys

import numpy as np
from scipy import sparse
from scipy.linalg import eigh
from scipy.sparse.linalg import splu
from scipy.special import roots_legendre

from chebyshev import Array

GAUSS_POINTS, GAUSS_WEIGHTS = roots_legendre(3)


def basis(cells: int, degree: int) -> tuple[Array, Array]:
    """The values and slopes of an axis's shape functions, with a row for each Gauss point."""
    shapes = np.linalg.inv(np.vander(np.linspace(-1, 1, degree + 1))).T
    values, slopes = np.zeros((2, 3 * cells, degree * cells + 1))
    for cell in range(cells):
        rows = slice(3 * cell, 3 * cell + 3)
        for node, shape in enumerate(shapes, start=degree * cell):
            values[rows, node] = np.polyval(shape, GAUSS_POINTS)
            slopes[rows, node] = np.polyval(np.polyder(shape), GAUSS_POINTS) * 2 * cells
    return values, slopes


class Elements:
    """Every matrix of the flow is a Kronecker product of matrices of one axis."""

    def __init__(self, cells: int) -> None:
        self.cells = cells
        self.weights = np.tile(GAUSS_WEIGHTS, cells) / (2 * cells)
        self.values, self.slopes = basis(cells, 2)
        self.pressure_values, self.pressure_slopes = basis(cells, 1)
        # The L2 projection onto the velocity's space, from Gauss points to Gauss points.
        inner = self.values[:, 1:-1]
        self.projection = inner @ np.linalg.solve(self.integrals(inner, inner), inner.T * self.weights)

    def integrals(self, tests: Array, trials: Array) -> Array:
        return np.asarray(tests.T * self.weights @ trials)

    def velocity(self, theta: Array, rayleigh: float) -> tuple[Array, Array]:
        """At the Gauss points. u is the projection of Ra theta e_z - grad p, so p's equation separates."""
        value, slope = self.projection @ self.pressure_values, self.projection @ self.pressure_slopes
        eigenvalues, modes = eigh(self.integrals(slope, slope), self.integrals(value, value))
        value, slope = value @ modes, slope @ modes
        stiffness = eigenvalues[:, None] + eigenvalues
        stiffness[0, 0] = np.inf  # the constant pressure
        projected = self.projection @ self.values
        buoyancy = rayleigh * projected @ theta @ projected.T
        p = self.integrals(value, buoyancy) * self.weights @ slope / stiffness
        return -slope @ p @ value.T, buoyancy - value @ p @ slope.T

    def temperature(self, u: Array, w: Array) -> Array:
        values, slopes = sparse.csr_matrix(self.values), sparse.csr_matrix(self.slopes)
        value, d_dx, d_dz = (sparse.kron(x, z, format="csr")
                             for x, z in ((values, values), (slopes, values), (values, slopes)))
        area = sparse.diags(np.kron(self.weights, self.weights))
        advection = sparse.diags(u.ravel()) @ d_dx + sparse.diags(w.ravel()) @ d_dz
        matrix = (value.T @ (area @ advection) + d_dx.T @ (area @ d_dx) + d_dz.T @ (area @ d_dz)).tocsc()

        side = 2 * self.cells + 1
        theta = np.zeros(side**2)
        theta[:side] = 1
        free = slice(side, -side)
        factors = splu(matrix[free, free], permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0,
                       options={"SymmetricMode": True})
        theta[free] = factors.solve(-(matrix @ theta)[free])
        return theta.reshape(side, side)


def nusselt(rayleigh: float, cells: int, passes: int = 3) -> float:
    elements = Elements(cells)
    nodes = np.linspace(0, 1, 2 * cells + 1)
    theta = np.outer(1 - nodes, np.ones_like(nodes))
    for _ in range(passes):
        theta = elements.temperature(*elements.velocity(theta, rayleigh))
    wall_gradient = (-3 * theta[0] + 4 * theta[1] - theta[2]) * cells  # exact for a parabola
    return float(-elements.weights @ elements.values @ wall_gradient)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    for ra in sys.argv[2:]:
        print(f"Ra = {ra}: Nu =", nusselt(float(ra), int(sys.argv[1])))
