"""The stream function of a plane flow."""

import numpy as np

from fields import Array


class _Axis:
    """Differences along an axis, and the eigenvectors of its Laplacian with free ends."""

    def __init__(self, points: Array) -> None:
        self.widths = np.diff(points)
        self.weights = np.convolve(self.widths, [0.5, 0.5])
        self.difference = np.diff(np.eye(len(points)), axis=0)
        stiffness = self.difference.T @ (self.difference / self.widths[:, None])
        root = np.sqrt(self.weights)
        self.eigenvalues, vectors = np.linalg.eigh(stiffness / np.outer(root, root))
        self.vectors = vectors / root[:, None]


def stream_function(x: Array, z: Array, u: Array, w: Array) -> Array:
    """The psi that best fits u = dpsi/dz and w = -dpsi/dx, with the mean zero on the walls.

    A discrete velocity is only weakly free of divergence, so an integral along a path would drift.
    """
    across, up = _Axis(x), _Axis(z)
    load = (up.difference.T @ ((u[1:] + u[:-1]) / 2) * across.weights
            - up.weights[:, None] * (((w[:, 1:] + w[:, :-1]) / 2) @ across.difference))
    eigenvalues = np.add.outer(up.eigenvalues, across.eigenvalues)
    eigenvalues[0, 0] = np.inf
    psi: Array = up.vectors @ (up.vectors.T @ load @ across.vectors / eigenvalues) @ across.vectors.T
    return psi - float(np.concatenate([psi[0], psi[-1], psi[:, 0], psi[:, -1]]).mean())


def misfit(x: Array, z: Array, u: Array, w: Array, psi: Array) -> float:
    """The share of the velocity that psi does not account for."""
    along_z, along_x = np.gradient(psi, z, x)
    return float(np.hypot(u - along_z, w + along_x).mean() / np.hypot(u, w).mean())
