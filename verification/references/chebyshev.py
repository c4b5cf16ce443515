"""Chebyshev collocation on an interval and on a rectangle.

A field on a rectangle is an array f[x, z] of its values at the Gauss-Lobatto points. The equation

    f_xx + (a f_z)_z/a = s,    a = a(z)

separates, so it is solved in the eigenvectors of its two one-dimensional operators.
"""
from dataclasses import dataclass
from typing import Any, Callable, Literal, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import block_diag

Array = NDArray[Any]
Profile = Callable[[Array], Array]
End = Literal["value", "slope"]  # what vanishes at an end of an axis
Ends = tuple[End, End]
FIXED: Ends = ("value", "value")
INSULATED: Ends = ("slope", "slope")


def uniform(place: Array) -> Array:
    return np.ones_like(place)


def polynomials(s: Array, degree: int) -> Array:
    """T_n(s) = cos(n arccos s), with a column for each n."""
    return np.asarray(np.cos(np.outer(np.arccos(s), np.arange(degree + 1))))


class Axis:
    """One polynomial of s in [-1, 1] between each two breaks, so an inner break is a point twice.

    With a stretch b the coordinate is linear in tanh(b s), which draws the points towards the breaks.
    """

    def __init__(self, degree: int, breaks: Sequence[float] = (0, 1), stretch: float = 0) -> None:
        self.degree, self.breaks, self.stretch = degree, breaks, stretch
        order = np.arange(degree + 1)
        s = self.reference = -np.cos(np.pi * order / degree)
        self.to_coefficients = np.linalg.inv(polynomials(s, degree))

        # The derivative of the barycentric formula; its rows sum to zero.
        barycentric = (-1.0)**order
        barycentric[[0, -1]] /= 2
        d_ds = np.outer(1 / barycentric, barycentric) / (s[:, None] - s + np.eye(degree + 1))
        d_ds -= np.diag(d_ds.sum(axis=1))
        # Clenshaw and Curtis: the integral of T_n is 2/(1 - n^2) for even n.
        ds = 2 / (1 - order[::2]**2) @ self.to_coefficients[::2]

        fraction = (1 + (np.tanh(stretch * s) / np.tanh(stretch) if stretch else s)) / 2
        slope = d_ds @ fraction
        lengths = np.diff(breaks)
        self.points: Array = np.concatenate([a + h * fraction for a, h in zip(breaks, lengths)])
        self.weights: Array = np.concatenate([h * slope * ds for h in lengths])
        self.derivative: Array = block_diag(*[d_ds / (h * slope[:, None]) for h in lengths])

    def sample(self, profile: Profile) -> Array:
        """At a break each piece takes the limit from its own side."""
        pieces = self.points.reshape(-1, self.degree + 1).copy()
        pieces[:, 0] += 1e-14
        pieces[:, -1] -= 1e-14
        return profile(pieces.ravel())

    def interpolation(self, other: "Axis") -> Array:
        """The matrix that takes values to an axis which differs only in its degree."""
        piece = polynomials(other.reference, self.degree) @ self.to_coefficients
        return np.kron(np.eye(len(self.breaks) - 1), piece)


class Diffusion:
    """(a f')'/a on an axis. The conditions at the ends and breaks leave f free at the other points."""

    def __init__(self, axis: Axis, ends: Ends, coefficient: Profile = uniform) -> None:
        self.coefficient = axis.sample(coefficient)
        size = len(axis.points)
        value, flux = np.eye(size), self.coefficient[:, None] * axis.derivative
        self.full: Array = axis.derivative @ flux / self.coefficient[:, None]

        vanishing = {"value": value, "slope": flux}
        conditions = {0: vanishing[ends[0]][0], size - 1: vanishing[ends[1]][-1]}
        for after in range(axis.degree + 1, size, axis.degree + 1):
            conditions[after - 1] = value[after] - value[after - 1]
            conditions[after] = flux[after] - flux[after - 1]
        bound, rows = list(conditions), np.array(list(conditions.values()))
        self.free = np.setdiff1d(np.arange(size), bound)
        self.extension: Array = value[:, self.free]  # from the free points to all
        self.extension[bound] = -np.linalg.solve(rows[:, bound], rows[:, self.free])

        eigenvalues, vectors = np.linalg.eig(self.full[self.free] @ self.extension)
        self.eigenvalues: Array = eigenvalues
        self.from_modes: Array = self.extension @ vectors
        self.to_modes: Array = np.linalg.solve(vectors, value[self.free])


class Laplacian:
    """The sum of a diffusion along x and one along z."""

    def __init__(self, x: Diffusion, z: Diffusion) -> None:
        self.x, self.z = x, z
        self.eigenvalues: Array = x.eigenvalues[:, None] + z.eigenvalues

    def to_modes(self, field: Array) -> Array:
        return np.asarray(self.x.to_modes @ field @ self.z.to_modes.T)

    def from_modes(self, modes: Array) -> Array:
        return np.asarray(self.x.from_modes @ modes @ self.z.from_modes.T)

    def apply(self, field: Array) -> Array:
        return np.asarray(self.x.full @ field + field @ self.z.full.T)

    def solve(self, source: Array) -> Array:
        return self.from_modes(self.to_modes(source) / self.eigenvalues)

    def free_values(self, field: Array) -> Array:
        return np.ravel(field[np.ix_(self.x.free, self.z.free)])

    def extend(self, free_values: Array) -> Array:
        return np.asarray(self.x.extension @ free_values.reshape(self.eigenvalues.shape) @ self.z.extension.T)


@dataclass
class Grid:
    x: Axis
    z: Axis

    def coordinates(self) -> list[Array]:
        return np.meshgrid(self.x.points, self.z.points, indexing="ij")

    def d_dx(self, field: Array) -> Array:
        return np.asarray(self.x.derivative @ field)

    def d_dz(self, field: Array) -> Array:
        return np.asarray(field @ self.z.derivative.T)

    def mean(self, field: Array) -> float:
        return float(self.x.weights @ field @ self.z.weights / self.x.weights.sum() / self.z.weights.sum())

    def interpolate(self, field: Array, other: "Grid") -> Array:
        return np.asarray(self.x.interpolation(other.x) @ field @ self.z.interpolation(other.z).T)
