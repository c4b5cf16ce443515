"""Newton's method for F(state) = 0, with J d = (F(state + h d) - F(state))/h."""
from typing import Callable

import numpy as np
from scipy.sparse.linalg import LinearOperator, gmres

from chebyshev import Array

Residual = Callable[[Array], Array]
DIFFERENCE = 1e-7  # the largest entry of h d


def solve(residual: Residual, state: Array, tolerance: float = 1e-10) -> Array:
    """GMRES finds the steps, so F should be the identity plus a smoothing operator."""
    for _ in range(20):
        defect = residual(state)
        if np.abs(defect).max() < tolerance:
            return state

        def derivative(direction: Array) -> Array:
            h = DIFFERENCE / (np.abs(direction).max() or 1)
            return np.ravel(residual(state + h * direction.reshape(state.shape)) - defect) / h

        size = np.linalg.norm(defect)
        step, _ = gmres(LinearOperator((state.size, state.size), derivative, dtype=float),
                        defect.ravel() / size, atol=1e-3, restart=1000, maxiter=1)
        state = state - size * step.reshape(state.shape)
    raise ArithmeticError("Newton's method did not converge")


def jacobian(residual: Residual, state: Array, h: float = DIFFERENCE) -> Array:
    """By central differences, which are exact for any h if F is quadratic."""
    return np.array([residual(state + step) - residual(state - step)
                     for step in h * np.eye(state.size)]).T / (2 * h)


def stages(first: float, last: float, ratio: float) -> list[float]:
    """A geometric sequence of a parameter, in steps of at most the ratio."""
    steps = int(np.ceil(abs(np.log(last / first)) / np.log(ratio)))
    return list(np.geomspace(first, last, steps + 1))
