"""Elder's problem in thermal form: box.py on 0 < x < 2, with theta = (1 - tanh((x - 1)/0.05))/2 below.

The x axis has a break at the edge of the heater, where the points are then densest.
"""
import numpy as np

from box import Box
from chebyshev import Array, Axis, Grid


def heater(x: Array) -> Array:
    return np.asarray((1 - np.tanh((x - 1) / 0.05)) / 2)


def half_heated_box(degree: int) -> Box:
    return Box(Grid(Axis(degree, (0, 1, 2)), Axis(degree)), "bottom", wall_temperature=heater)


def from_cold(rayleigh: float, end_time: float, degree: int, steps: int) -> tuple[float, float]:
    """The mean temperature and the bottom's Nusselt number, after a start from theta = 0."""
    box = half_heated_box(degree)
    cold = np.zeros_like(box.conduction)
    # The first steps are short, since the layer grows as sqrt(t). Richardson's rule removes the error dt^2.
    rough, fine = (box.march(cold, rayleigh, end_time * np.linspace(0, 1, n + 1)**2)
                   for n in (steps, 2 * steps))
    theta = (4 * fine - rough) / 3
    gradient = box.grid.d_dz(theta)[:, 0]
    return box.grid.mean(theta), -float(np.average(gradient, weights=box.grid.x.weights))


def steady_nusselt(rayleigh: float, degree: int) -> float:
    """Of the state that theta = (1 + cos(pi x))/2 over the heater leads to."""
    coarse, fine = half_heated_box(32), half_heated_box(degree)
    x, _ = coarse.grid.coordinates()
    theta = coarse.march(np.where(x < 1, (1 + np.cos(np.pi * x)) / 2, 0), rayleigh, np.linspace(0, 0.2, 4000))
    return fine.steady_nusselt(fine.steady(coarse.grid.interpolate(theta, fine.grid), rayleigh), rayleigh)


if __name__ == "__main__":
    print("Ra = 60, t = 0.1: mean theta and Nu =", *(from_cold(60, 0.1, 56, n) for n in (800, 1600)))
    print("Ra = 400, steady: Nu =", *(steady_nusselt(400, n) for n in (40, 56)))
