"""Steady cells in the unit square of box.py with theta = 1 below and 0 above.

The branch with m cells is the one that theta = 1 - z + 0.2 cos(m pi x) sin(pi z) leads to.
"""
import numpy as np

import newton
from box import Box
from chebyshev import Array, Axis, Grid, Profile, uniform

MILD_RAYLEIGH = 200  # above the onset of one and two cells, and calm enough for long explicit steps

# Resistivity and diffusivity in Mallikarjunaiah and Bhatta 2024.
CASES: dict[str, tuple[Profile, Profile]] = {
    "I": (lambda z: 1 + z, lambda z: 1 + z),
    "II": (lambda z: 1 + z + z**2, lambda z: 1 + z + z**2),
    "III": (lambda z: 1 + z, lambda z: 1 + z + z**2),
    "IV": (lambda z: 1 + z + z**2, lambda z: 1 + z),
}


def square(degree: int, resistivity: Profile = uniform, diffusivity: Profile = uniform) -> Box:
    return Box(Grid(Axis(degree), Axis(degree)), "bottom", resistivity, diffusivity)


def steady_cells(rayleigh: float, cells: int, degree: int, resistivity: Profile = uniform,
                 diffusivity: Profile = uniform) -> tuple[Box, Array]:
    coarse, fine = (square(n, resistivity, diffusivity) for n in (min(degree, 32), degree))
    x, z = coarse.grid.coordinates()
    mild = min(rayleigh, MILD_RAYLEIGH)
    theta = coarse.march(1 - z + 0.2 * np.cos(cells * np.pi * x) * np.sin(np.pi * z), mild,
                         np.linspace(0, 0.4, 400))
    for stage in newton.stages(mild, rayleigh, ratio=1.2):
        theta = coarse.steady(theta, stage, tolerance=1e-4)
    return fine, fine.steady(coarse.grid.interpolate(theta, fine.grid), rayleigh)


def nusselt(rayleigh: float, cells: int, degree: int, resistivity: Profile = uniform,
            diffusivity: Profile = uniform) -> float:
    box, theta = steady_cells(rayleigh, cells, degree, resistivity, diffusivity)
    return box.steady_nusselt(theta, rayleigh)


if __name__ == "__main__":
    for ra in 50, 100, 200, 250, 300:
        print(f"uniform, Ra = {ra}: Nu =", *(nusselt(ra, 1, n) for n in (32, 48)))
    for name, rock in CASES.items():
        for ra, m in (100, 1), (500, 1), (500, 2), (1000, 2):
            print(f"Case {name}, Ra = {ra}, m = {m}: Nu =", *(nusselt(ra, m, n, *rock) for n in (64, 80)))
