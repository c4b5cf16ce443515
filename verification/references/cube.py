"""The steady three-dimensional cell in the unit cube heated from below, by Fourier series.

    theta = 1 - z + sum a cos(k x) cos(l y) sin(m z)        k, l and m are multiples of pi

With K^2 = k^2 + l^2 + m^2, Darcy's law gives each term the velocity

    u = -Ra a k m/K^2 sin cos cos,    v = -Ra a l m/K^2 cos sin cos,    w = Ra a (k^2 + l^2)/K^2 cos cos sin

and the heat equation is a_t = -K^2 a - (u . grad theta)_klm. The start has the single term k = l = m = pi.
"""
import numpy as np

import newton
from chebyshev import Array


def along_axes(x: Array, y: Array, z: Array, values: Array) -> Array:
    return np.asarray(np.tensordot(x, y @ values @ z.T, axes=1))


def nusselt(rayleigh: float, terms: int) -> float:
    wavenumbers = np.pi * np.arange(terms)
    points = 3 * terms // 2  # so that products have no aliases
    phase = np.outer((np.arange(points) + 0.5) / points, wavenumbers)
    cos, sin = np.cos(phase), np.sin(phase)
    to_cos, to_sin = np.linalg.pinv(cos), np.linalg.pinv(sin)
    kx, ky, kz = np.meshgrid(wavenumbers, wavenumbers, wavenumbers, indexing="ij")
    squared = kx**2 + ky**2 + kz**2
    squared[0, 0, 0] = 1  # this term is zero

    def advection(a: Array) -> Array:
        driven = rayleigh * a / squared
        u = along_axes(sin, cos, cos, -kx * kz * driven)
        v = along_axes(cos, sin, cos, -ky * kz * driven)
        w = along_axes(cos, cos, sin, (kx**2 + ky**2) * driven)
        return along_axes(to_cos, to_cos, to_sin,
                          u * along_axes(sin, cos, sin, -kx * a) + v * along_axes(cos, sin, sin, -ky * a)
                          + w * (along_axes(cos, cos, cos, kz * a) - 1))

    # Steps in time bring the state near, and end before round-off could break its symmetry.
    a = np.zeros_like(squared)
    a[1, 1, 1] = 0.2
    dt = 0.1 / rayleigh
    for _ in range(200):
        a = (a - dt * advection(a)) / (1 + dt * squared)
    a = newton.solve(lambda a: np.asarray(a + advection(a) / squared), a)
    return float(1 - wavenumbers @ a[0, 0])


if __name__ == "__main__":
    print("Ra = 100: Nu =", *(nusselt(100, n) for n in (24, 32)))
