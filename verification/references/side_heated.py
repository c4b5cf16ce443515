"""The steady unit square of box.py with theta = 1 on the left and 0 on the right.

Where the rock has layers, each has its own polynomials, and psi, chi psi_z, theta and theta_z are continuous.
"""
from typing import Sequence

import numpy as np

import newton
from box import Box
from chebyshev import Axis, Grid, Profile, uniform


def nusselt(rayleigh: float, degree: int, resistivity: Profile = uniform,
            interfaces: Sequence[float] = ()) -> float:
    def cavity(degree: int) -> Box:
        stretch = np.log10(rayleigh) / 2.5  # the layers in the corners thin as 1/Ra
        grid = Grid(Axis(degree, stretch=stretch), Axis(degree, (0, *interfaces, 1), stretch))
        return Box(grid, "left", resistivity)

    coarse, fine = cavity(2 * degree // 3), cavity(degree)
    theta = coarse.conduction
    for stage in newton.stages(25, rayleigh, ratio=2):
        theta = coarse.steady(theta, stage, tolerance=1e-3)
    theta = fine.steady(coarse.grid.interpolate(theta, fine.grid), rayleigh)
    return fine.steady_nusselt(theta, rayleigh)


if __name__ == "__main__":
    for ra, degrees in (25, (32, 48)), (50, (32, 48)), (100, (32, 48)), (1000, (48, 64)), (10000, (80, 96)):
        print(f"Ra = {ra}: Nu =", *(nusselt(ra, n) for n in degrees))
    print("two layers, Ra = 200: Nu =",
          *(nusselt(200, n, lambda z: np.where(z < 0.5, 1, 100), [0.5]) for n in (32, 48)))
