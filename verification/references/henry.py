"""Henry's steady salt wedge with dispersion, in units of the aquifer's height and the fresh inflow.

    lap psi = B c_x                     u = psi_z, w = -psi_x, B = K g drho/(eta inflow)
    u . grad c = div(D grad c)          D = (b + aT |u|) I + (aL - aT) u u^T/|u|, b = phi D_m/(inflow height)

Inland psi = z and c = 0. The floor and the roof are closed. At the sea c = 1, and its hydrostatic pressure
leaves no vertical flow, so psi_x = 0.
"""
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lu_factor, lu_solve
from scipy.optimize import brentq

import newton
from chebyshev import FIXED, INSULATED, Array, Axis, Diffusion, Grid, Laplacian, polynomials


@dataclass
class Aquifer:
    length: float
    buoyancy: float
    diffusivity: float
    longitudinal: float = 0
    transverse: float = 0


def concentration(aquifer: Aquifer, grid: Grid, diffusivity: float, start: Array, tolerance: float) -> Array:
    flow = Laplacian(Diffusion(grid.x, ("value", "slope")), Diffusion(grid.z, FIXED))
    salt = Laplacian(Diffusion(grid.x, FIXED), Diffusion(grid.z, INSULATED))
    linear = grid.coordinates()[0] / aquifer.length

    def residual(free_values: Array) -> Array:
        c = linear + salt.extend(free_values)
        c_x, c_z = grid.d_dx(c), grid.d_dz(c)
        psi = flow.solve(aquifer.buoyancy * c_x)  # less the uniform flow
        u, w = 1 + grid.d_dz(psi), -grid.d_dx(psi)
        speed, advection = np.hypot(u, w), u * c_x + w * c_z
        across = diffusivity + aquifer.transverse * speed
        along = (aquifer.longitudinal - aquifer.transverse) * advection / speed
        return salt.free_values(grid.d_dx(across * c_x + along * u) + grid.d_dz(across * c_z + along * w)
                                - advection)

    # D is far from a multiple of I, so the Jacobian at the start preconditions in place of the Laplacian.
    first = salt.free_values(start - linear)
    factors = lu_factor(newton.jacobian(residual, first))
    found = newton.solve(lambda values: np.asarray(lu_solve(factors, residual(values), check_finite=False)),
                         first, tolerance)
    return np.asarray(linear + salt.extend(found))


def toe(aquifer: Aquifer, degree: int, front: tuple[float, float]) -> float:
    """The distance from the sea to c = 0.5 on the floor, which must lie between the two x of the front.

    They are breaks of the axis, since the flow stagnates near the toe and leaves little dispersion there.
    """
    coarse, fine = (Grid(Axis(n, (0, *front, aquifer.length)), Axis(3 * n // 2)) for n in (14, degree))
    c = coarse.coordinates()[0] / aquifer.length
    for stage in newton.stages(2, aquifer.diffusivity, ratio=2):
        c = concentration(aquifer, coarse, stage, c, 1e-4)
    c = concentration(aquifer, fine, aquifer.diffusivity, coarse.interpolate(c, fine), 1e-8)
    floor = fine.x.to_coefficients @ np.split(c[:, 0], 3)[1]
    place = brentq(lambda s: polynomials(s, degree)[0] @ floor - 0.5, -1, 1)
    return aquifer.length - float(np.interp(place, (-1, 1), front))


if __name__ == "__main__":
    # Test cases 1 and 2 of Fahs et al. 2016, for a height of 1 m.
    inflow, porosity = 6.6e-5, 0.35
    gravity_number = 1.0204e-9 * 9.81 * 25 / (1e-3 * inflow)
    diffusive = Aquifer(3, gravity_number, porosity * 18.86e-6 / inflow)
    dispersive = Aquifer(3, gravity_number, porosity * 9.43e-8 / inflow, 0.1, 0.01)
    print("test case 1: toe =", *(toe(diffusive, n, (2.0, 2.6)) for n in (16, 20)))
    print("test case 2: toe =", *(toe(dispersive, n, (1.6, 1.9)) for n in (32, 36)))
