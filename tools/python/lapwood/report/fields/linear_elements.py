"""Linear finite elements on a patch, for the potentials of a flow."""

import numpy as np

from .patches import signed_areas
from .types import Array, Indices, Patch


class LinearElements:
    """Functions have a value at each point, and vector fields two components in each triangle."""

    def __init__(self, patch: Patch) -> None:
        self.areas = signed_areas(patch)
        self._corners, self._count = patch.triangles, len(patch.across)
        after, before = np.roll(self._corners, -1, axis=1), np.roll(self._corners, 1, axis=1)
        self._slopes = np.array([patch.up[after] - patch.up[before],
                                 patch.across[before] - patch.across[after]]) / (2 * self.areas[:, None])
        couplings = -np.einsum("dtc,dtc,t->tc", self._slopes, np.roll(self._slopes, -1, axis=2), self.areas)
        keys = np.minimum(self._corners, after) * self._count + np.maximum(self._corners, after)
        edges, edge_of = np.unique(keys, return_inverse=True)
        self._starts, self._ends = np.divmod(edges, self._count)
        self._weights = np.bincount(edge_of.ravel(), couplings.ravel()).astype(float)

    def gradient(self, function: Array) -> Array:
        return np.asarray(np.einsum("dtc,tc->dt", self._slopes, function[self._corners]))

    def _sums(self, points: Indices, terms: Array) -> Array:
        return np.asarray(np.bincount(points, terms, self._count), dtype=float)

    def _laplacian(self, function: Array) -> Array:
        flows = self._weights * (function[self._starts] - function[self._ends])
        return self._sums(self._starts, flows) - self._sums(self._ends, flows)

    def _solve(self, load: Array, fixed: Indices) -> Array:
        """Conjugate gradients, scaled by the diagonal. The solution is zero at the fixed points."""
        scaling = 1 / (self._sums(self._starts, self._weights) + self._sums(self._ends, self._weights))
        scaling[fixed] = 0
        solution, direction, residual = np.zeros_like(load), np.zeros_like(load), load.copy()
        previous = first = float(np.sum(scaling * load**2))
        for _ in range(self._count):
            size = float(np.sum(scaling * residual**2))
            if size <= 1e-12 * first:
                break
            direction = scaling * residual + size / previous * direction
            image = self._laplacian(direction)
            step, previous = size / np.sum(direction * image), size
            solution += step * direction
            residual -= step * image
        return solution

    def potential(self, vectors: Array) -> Array:
        """The function whose gradient fits them best."""
        terms = np.einsum("dtc,dt,t->tc", self._slopes, vectors, self.areas)
        return self._solve(self._sums(self._corners.ravel(), terms.ravel()), np.array([], dtype=np.int64))

    def harmonic(self, ones: Indices, boundary: Indices) -> Array:
        """One at these points, and zero on the rest of the boundary."""
        function = np.zeros(self._count)
        function[ones] = 1
        return function + self._solve(-self._laplacian(function), boundary)
