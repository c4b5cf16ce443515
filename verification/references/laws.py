"""The steady side-heated unit square with a solute, a varying viscosity, inertia and shear.

    div((mu(theta) + F |u|) grad psi) - Da lap lap psi = -(Ra theta - Rs c)_x       u = psi_z, w = -psi_x
    u . grad theta = lap theta
    u . grad c = lap c/Le

theta = c = 1 on the left and 0 on the right, and the other walls are closed to both. psi = 0 on the walls,
and with Da > 0 so is its normal derivative.
"""
from dataclasses import dataclass
from typing import Callable

import numpy as np

import newton
from box import Box
from chebyshev import Array, Axis, Grid, Profile, uniform


@dataclass
class Laws:
    rayleigh: float
    solute_rayleigh: float = 0
    lewis: float = 1
    viscosity: Profile = uniform
    forchheimer: float = 0
    darcy_number: float = 0


def exponential_viscosity(rate: float) -> Profile:
    return lambda theta: np.asarray(np.exp(-rate * theta))


def clamped_derivative(axis: Axis, order: int) -> Array:
    """Of f = q g with q = x (1 - x) and a polynomial g that vanishes at both ends, by Leibniz's rule."""
    x = axis.points[:, None]
    q = x * (1 - x)
    to_g = np.diag(np.pad(1 / q[1:-1, 0], 1))

    def of_g(n: int) -> Array:
        return np.asarray(np.linalg.matrix_power(axis.derivative, max(n, 0)) @ to_g)
    return np.asarray(q * of_g(order) + order * (1 - 2 * x) * of_g(order - 1)
                      - order * (order - 1) * of_g(order - 2))


def brinkman_solver(axis: Axis, darcy_number: float) -> Callable[[Array], Array]:
    """Solves lap psi - Da lap lap psi = source between no-slip walls."""
    second, fourth = (clamped_derivative(axis, order)[1:-1, 1:-1] for order in (2, 4))
    along, same = second - darcy_number * fourth, np.eye(len(second))
    inverse = np.linalg.inv(np.kron(along, same) + np.kron(same, along)
                            - 2 * darcy_number * np.kron(second, second))
    return lambda source: np.pad((inverse @ source[1:-1, 1:-1].ravel()).reshape(same.shape), 1)


def nusselt_and_sherwood(laws: Laws, degree: int) -> tuple[float, float]:
    no_slip = laws.darcy_number > 0
    axis = Axis(degree, stretch=0 if no_slip else 1)
    grid = Grid(axis, axis)
    box = Box(grid, "left")
    solve_flow = brinkman_solver(axis, laws.darcy_number) if no_slip else box.flow.solve
    slope = clamped_derivative(axis, 1) if no_slip else axis.derivative

    def velocity(psi: Array) -> tuple[Array, Array]:
        return psi @ slope.T, -slope @ psi

    # The unknown is psi/Ra, of the size of the others. A strength of 1 gives the full buoyancy.
    def residual(state: Array, strength: float) -> Array:
        psi, theta, c = laws.rayleigh * state[0], state[1], state[2]
        u, w = velocity(psi)
        excess_drag = laws.viscosity(theta) + laws.forchheimer * np.hypot(u, w) - 1
        buoyancy = strength * (laws.rayleigh * theta - laws.solute_rayleigh * c)
        driven = solve_flow(grid.d_dx(excess_drag * w - buoyancy) - grid.d_dz(excess_drag * u))

        def transported(scalar: Array, lewis: float) -> Array:
            advection = u * grid.d_dx(scalar) + w * grid.d_dz(scalar)
            return np.asarray(box.conduction + box.heat.solve(lewis * advection))
        return np.asarray(state - [driven / laws.rayleigh, transported(theta, 1), transported(c, laws.lewis)])

    state = np.array([0 * box.conduction, box.conduction, box.conduction])
    for strength in newton.stages(1 / 16, 1, ratio=2):
        state = newton.solve(lambda state: residual(state, strength), state, 1e-3 if strength < 1 else 1e-9)
    u, _ = velocity(laws.rayleigh * state[0])
    # The mean over x of the flux through a vertical section.
    return 1 + grid.mean(u * state[1]), 1 + laws.lewis * grid.mean(u * state[2])


if __name__ == "__main__":
    for name, chosen in {
        "Le = 10": Laws(100, lewis=10),
        "Le = 3, Rs = -200": Laws(100, -200, 3),
        "Le = 2, Rs = 50": Laws(100, 50, 2),
        "mu = exp(-2 theta)": Laws(100, viscosity=exponential_viscosity(2)),
        "F = 0.05": Laws(100, forchheimer=0.05),
        "Da = 1e-2": Laws(100, darcy_number=1e-2),
        "Da = 1e-3": Laws(100, darcy_number=1e-3),
        "all": Laws(100, 30, 2, exponential_viscosity(1), 0.02, 5e-3),
    }.items():
        print(f"{name}: Nu and Sh =", *(nusselt_and_sherwood(chosen, n) for n in (36, 48)))
