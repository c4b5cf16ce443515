"""Steady Darcy convection between a cylinder of radius 1 at theta = 1 and a wider one at theta = 0.

The flow is symmetric about the vertical. With x + i z = exp(s + i phi) the right half is a rectangle, where

    psi_ss + psi_phiphi = -Ra exp(s) (cos(phi) theta_s - sin(phi) theta_phi)
    theta_ss + theta_phiphi = psi_phi theta_s - psi_s theta_phi
"""
import numpy as np

import newton
from chebyshev import FIXED, INSULATED, Array, Axis, Diffusion, Grid, Laplacian


def heat_flow(rayleigh: float, outer_radius: float, degree: int) -> float:
    grid = Grid(Axis(degree, (0, np.log(outer_radius))), Axis(2 * degree, (-np.pi / 2, np.pi / 2)))
    d_ds, d_dphi = grid.d_dx, grid.d_dz
    s, phi = grid.coordinates()
    flow = Laplacian(Diffusion(grid.x, FIXED), Diffusion(grid.z, FIXED))
    heat = Laplacian(Diffusion(grid.x, FIXED), Diffusion(grid.z, INSULATED))
    conduction = 1 - s / np.log(outer_radius)

    def residual(theta: Array, ra: float) -> Array:
        psi = flow.solve(-ra * np.exp(s) * (np.cos(phi) * d_ds(theta) - np.sin(phi) * d_dphi(theta)))
        advection: Array = d_dphi(psi) * d_ds(theta) - d_ds(psi) * d_dphi(theta)
        return np.asarray(theta - conduction - heat.solve(advection))

    theta = conduction
    for stage in newton.stages(rayleigh / 8, rayleigh, ratio=1.5):
        theta = newton.solve(lambda theta: residual(theta, stage), theta)
    return float(-2 * d_ds(theta)[0] @ grid.z.weights)


if __name__ == "__main__":
    print("radii 1 and 2, Ra = 50: heat flow =", *(heat_flow(50, 2, n) for n in (24, 32)))
