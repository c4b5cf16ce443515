"""Fits the permeability of an aquifer to the temperatures that were measured down one well."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

import lapwood

HERE = Path(__file__).parent
# The thermometer's standard error, in kelvin.
NOISE = 0.05


def main() -> None:
    case = lapwood.Case.from_file(HERE / "aquifer.yaml")
    measured = np.loadtxt(HERE / "well.csv", delimiter=",", skiprows=2)
    points, temperatures = measured[:, :2], measured[:, 2]

    def misfit(exponent: NDArray[np.float64]) -> NDArray[np.float64]:
        case.set("physical.permeability", 10 ** exponent[0])
        computed = case.run().runs[-1].sample("temperature", points)
        return np.asarray((computed - temperatures) / NOISE)

    # The solves are good to about 1e-9, so the differences need a longer step than SciPy's own.
    fit = least_squares(misfit, x0=[-13.5], bounds=(-16, -12), diff_step=1e-6)
    spread = np.log(10) / np.linalg.norm(fit.jac)
    print(f"permeability {10 ** fit.x[0]:.3e} m^2 +- {100 * spread:.1f} %, "
          f"with a misfit of {NOISE * np.sqrt(np.mean(fit.fun**2)):.3f} K")


if __name__ == "__main__":
    main()
