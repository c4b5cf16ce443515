"""The onset of convection in a layered unit square heated from below.

Conduction carries the flux q, so its gradient is -q/zeta. The mode w = W(z) cos(k x), theta = T(z) cos(k x)
with k = m pi is neutral if

    (chi W')' - k^2 chi W = -Ra k^2 T
    (zeta T')' - k^2 zeta T = -q W/zeta

W = T = 0 at both ends, except that W' = 0 at an open top, and T' = 0 at a bottom with the fixed flux q = 1.
"""
import numpy as np

from chebyshev import Array, Axis, Diffusion, Profile, uniform
from heated_below import CASES


def critical_rayleigh(cells: int, degree: int, resistivity: Profile = uniform, diffusivity: Profile = uniform,
                      open_top: bool = False, fixed_flux: bool = False) -> float:
    z, k = Axis(degree), cells * np.pi
    flow = Diffusion(z, ("value", "slope" if open_top else "value"), resistivity)
    heat = Diffusion(z, ("slope" if fixed_flux else "value", "value"), diffusivity)
    flux = 1 if fixed_flux else 1 / (z.weights @ (1 / heat.coefficient))

    def inverse(diffusion: Diffusion) -> Array:
        """Of k^2 a f - (a f')'."""
        modes = diffusion.to_modes / diffusion.coefficient / (k**2 - diffusion.eigenvalues[:, None])
        return np.asarray(diffusion.from_modes @ modes)

    # From T through W back to T, which is T/Ra.
    feedback = inverse(heat) @ np.diag(flux / heat.coefficient) @ inverse(flow) * k**2
    return float(1 / np.linalg.eigvals(feedback).real.max())


if __name__ == "__main__":
    for name, rock in CASES.items():
        for m in 1, 2:
            print(f"Case {name}, m = {m}: Ra =", *(critical_rayleigh(m, n, *rock) for n in (24, 32)))
    for top, bottom in (True, False), (False, True), (True, True):
        print(f"open top {top}, fixed flux {bottom}: Ra =",
              *(critical_rayleigh(1, n, open_top=top, fixed_flux=bottom) for n in (24, 32)))
