"""Growth rates and Hopf points of the steady states of heated_below.py.

A disturbance d exp(lambda t) of the state theta obeys

    lambda d = div(zeta grad d) - u(theta) . grad d - u(d) . grad theta

At a Hopf point a pair of eigenvalues is +-2 pi i frequency.
"""
import numpy as np
from scipy.linalg import eigvals
from scipy.optimize import newton as secant
from scipy.sparse.linalg import eigs

import newton
from box import Box
from chebyshev import Array
from heated_below import CASES, square, steady_cells


def linearised(box: Box, theta: Array, rayleigh: float) -> Array:
    def rate(disturbance: Array) -> Array:
        return box.heat.free_values(box.rate_of_change(theta + box.heat.extend(disturbance), rayleigh))
    return newton.jacobian(rate, np.zeros(box.heat.eigenvalues.size), h=1)


def growth_rate(box: Box, theta: Array, rayleigh: float) -> float:
    return float(eigvals(linearised(box, theta, rayleigh)).real.max())


def hopf_points(below: float, degree: int) -> list[tuple[float, float]]:
    """Ra and the frequency for each mode of the uniform one-cell state that oscillates and grows at below."""
    box, theta = steady_cells(below, 1, degree)

    def neutral(guess: complex) -> tuple[float, float]:
        followed = [guess]

        def growth(rayleigh: float) -> float:
            matrix = linearised(box, box.steady(theta, rayleigh), rayleigh).astype(complex)
            followed.extend(eigs(matrix, k=1, sigma=followed[-1], ncv=6, return_eigenvectors=False))
            return followed[-1].real
        return secant(growth, 0.99 * below, x1=0.98 * below, tol=1e-3), followed[-1].imag / (2 * np.pi)

    spectrum = eigvals(linearised(box, theta, below))
    return sorted(neutral(value) for value in spectrum if value.real > 0 and value.imag > 0)


if __name__ == "__main__":
    for n in 32, 40:
        layer = square(n, *CASES["I"])
        print(f"degree {n}")
        print("  Case I, conduction at Ra = 100:", growth_rate(layer, layer.conduction, 100))
        print("  Case I, two cells at Ra = 500:", growth_rate(*steady_cells(500, 2, n, *CASES["I"]), 500))
        print("  Hopf points:", hopf_points(400, n))
