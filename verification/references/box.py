"""Darcy convection in a closed box of layered rock, by collocation of the stream function.

    div(chi grad psi) = -Ra theta_x                        u = psi_z, w = -psi_x, psi = 0 on the walls
    theta_t + u theta_x + w theta_z = div(zeta grad theta)

chi and zeta depend on z alone, and may jump at a break of that axis.
"""
from typing import Literal

import numpy as np
from scipy.special import exprel

import newton
from chebyshev import FIXED, INSULATED, Array, Diffusion, Grid, Laplacian, Profile, uniform


class Box:
    """Of height 1. The wall opposite the hot one has theta = 0, and the other two are insulated."""

    def __init__(self, grid: Grid, hot_wall: Literal["left", "bottom"], resistivity: Profile = uniform,
                 diffusivity: Profile = uniform, wall_temperature: Profile = uniform) -> None:
        self.grid, self.hot_wall = grid, hot_wall
        x, z = grid.coordinates()
        if hot_wall == "left":
            x_ends, z_ends, linear = FIXED, INSULATED, wall_temperature(z) * (1 - x / x.max())
        else:
            x_ends, z_ends, linear = INSULATED, FIXED, wall_temperature(x) * (1 - z)
        self.flow = Laplacian(Diffusion(grid.x, FIXED), Diffusion(grid.z, FIXED, resistivity))
        self.heat = Laplacian(Diffusion(grid.x, x_ends), Diffusion(grid.z, z_ends, diffusivity))
        self.chi, self.zeta = self.flow.z.coefficient, self.heat.z.coefficient
        self.conduction: Array = linear - self.heat.solve(self.heat.apply(linear))

    def velocity(self, theta: Array, rayleigh: float) -> tuple[Array, Array]:
        psi = self.flow.solve(-rayleigh * self.grid.d_dx(theta) / self.chi)
        return self.grid.d_dz(psi), -self.grid.d_dx(psi)

    def advection(self, theta: Array, rayleigh: float) -> Array:
        u, w = self.velocity(theta, rayleigh)
        return np.asarray(u * self.grid.d_dx(theta) + w * self.grid.d_dz(theta))

    def rate_of_change(self, theta: Array, rayleigh: float) -> Array:
        return np.asarray(self.zeta * self.heat.apply(theta) - self.advection(theta, rayleigh))

    def steady(self, start: Array, rayleigh: float, tolerance: float = 1e-10) -> Array:
        def residual(theta: Array) -> Array:
            carried = self.heat.solve(self.advection(theta, rayleigh) / self.zeta)
            return np.asarray(theta - self.conduction - carried)
        return newton.solve(residual, start, tolerance)

    def march(self, start: Array, rayleigh: float, times: Array) -> Array:
        """In time, with a heat capacity of zeta so that the modes separate; steady states do not feel it.

        Each mode of the diffusion obeys a_t = lambda a + f, and is integrated exactly for an f that is linear
        within the step (the exponential Runge-Kutta method of order 2).
        """
        def temperature(modes: Array) -> Array:
            return np.asarray(self.conduction + self.heat.from_modes(modes))

        def forcing(modes: Array) -> Array:
            return -self.heat.to_modes(self.advection(temperature(modes), rayleigh) / self.zeta)

        decay, modes = self.heat.eigenvalues, self.heat.to_modes(start - self.conduction)
        for dt in np.diff(times):
            mean_decay, first = exprel(decay * dt), forcing(modes)
            predicted = modes + dt * mean_decay * (decay * modes + first)
            modes = predicted + (mean_decay - 1) / decay * (forcing(predicted) - first)
        return temperature(modes)

    def steady_nusselt(self, theta: Array, rayleigh: float) -> float:
        """The same heat crosses every section, and the mean of them converges faster than the wall's."""
        u, w = self.velocity(theta, rayleigh)
        if self.hot_wall == "left":
            return self.grid.mean(u * theta - self.zeta * self.grid.d_dx(theta))
        return self.grid.mean(w * theta - self.zeta * self.grid.d_dz(theta))
