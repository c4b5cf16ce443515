"""The heat store of Sheldon et al. (2021) by finite volumes about an axis, with an arbitrary fluid.

    phi drho/dt + div m = 0,    m = -rho k/mu (grad p + rho g),
    (phi rho c + (1 - phi) C) dT/dt + c m . grad T = div(lambda grad T).

Fluxes use two points and central values. Steps are BDF2, with the flow of the extrapolated temperature. So
the error is of second order in 1/fineness. The fluid's properties are those at the aquifer's pressure.
"""
from dataclasses import dataclass

import numpy as np
from iapws import IAPWS97
from scipy import sparse
from scipy.interpolate import CubicSpline
from scipy.sparse.linalg import splu

from chebyshev import Array, Profile

PHASE, MASS, INJECTED, AMBIENT = 91 * 86400, 1e8, 90, 28.2
POROSITY, GRAINS, CONDUCTIVITY, GRAVITY, WELL_RADIUS = 0.25, 2650 * 800, 3, 9.81, 0.1


@dataclass(frozen=True)
class Fluid:
    """The weight is the density in the buoyancy, which alone varies under Boussinesq's approximation."""
    density: Profile
    weight: Profile
    viscosity: Profile
    heat_capacity: Profile


def water() -> Fluid:
    temperatures = np.linspace(5, 115, 45)
    states = [IAPWS97(T=each + 273.15, P=4.12) for each in temperatures]
    density, viscosity, heat_capacity = (
        CubicSpline(temperatures, [factor * getattr(state, name) for state in states])
        for name, factor in (("rho", 1), ("mu", 1), ("cp", 1e3)))
    return Fluid(density, density, viscosity, heat_capacity)


def boussinesq_fluid() -> Fluid:
    """This is the fluid of benchmarks/workload-storage.yaml."""
    return Fluid(lambda t: 1000 + 0 * t, lambda t: 1000 * (1 - 5e-4 * (t - AMBIENT)), lambda t: 5e-4 + 0 * t,
                 lambda t: 4180 + 0 * t)


def lines(start: float, end: float, size: Profile, fineness: float) -> Array:
    places = np.linspace(start, end, 400001)
    counted = np.append(0, np.cumsum(np.diff(places) / size((places[1:] + places[:-1]) / 2)))
    return np.asarray(np.interp(np.linspace(0, counted[-1], round(fineness * round(counted[-1])) + 1),
                                counted, places))


class Store:
    """The height counts from the middle of the aquifer. A face leads from its `first` cell to its `second`.

    The screen has one head, and mixes what enters it. With `even_flux` each metre has the same rate.
    """

    def __init__(self, fluid: Fluid, fineness: float, even_flux: bool = False,
                 vertical_permeability: float = 2e-12) -> None:
        self.fluid, self.even_flux, self.steps = fluid, even_flux, round(20 * fineness)
        r = lines(WELL_RADIUS, 1000, lambda r: np.minimum(0.7 * r, np.maximum(2.5, 2.5 + 0.4 * (r - 110))),
                  fineness)
        half = np.append(lines(0, 10, lambda z: 0.8 + 0.2 * (10 - z), fineness),
                         lines(10, 50, lambda z: 0.8 + 0.45 * (z - 10), fineness)[1:])
        z = np.append(-half[:0:-1], half)
        shape = len(r) - 1, len(z) - 1
        centres = np.sqrt(r[1:] * r[:-1]), (z[1:] + z[:-1]) / 2
        radius, self.height = (each.ravel() for each in np.meshgrid(*centres, indexing="ij"))
        ring, thickness = np.repeat(np.pi * np.diff(r**2), shape[1]), np.tile(np.diff(z), shape[0])
        self.volume, cells = ring * thickness, np.arange(radius.size).reshape(shape)
        in_aquifer = np.abs(self.height) < 10

        # These are the resistances of half a cell in a medium of unit conductivity.
        radial = np.repeat(np.log(r[1:] / r[:-1]), shape[1]) / (4 * np.pi * thickness)
        vertical = thickness / (2 * ring)
        permeability = np.where(in_aquifer, [[1e-11], [vertical_permeability]], [[1e-16], [1e-17]])
        pairs = (cells[:-1].ravel(), cells[1:].ravel()), (cells[:, :-1].ravel(), cells[:, 1:].ravel())
        self.first, self.second = (np.concatenate(side) for side in zip(*pairs))

        def halves(of_radial: Array, of_vertical: Array) -> list[Array]:
            return [np.append(of_radial[across], of_vertical[up]) for across, up in zip(*pairs)]

        self.to_heat = halves(radial, vertical)
        self.to_flow = halves(radial / permeability[0], vertical / permeability[1])
        self.screen, self.far = cells[0][in_aquifer[cells[0]]], cells[-1]
        self.shares = thickness[self.screen] / thickness[self.screen].sum()
        self.to_side = radial / permeability[0]
        self.to_lids = np.zeros(radius.size)
        self.to_lids[cells[:, [0, -1]]] = CONDUCTIVITY / vertical[cells[:, [0, -1]]]
        self.ambient = AMBIENT - 0.02 * self.height
        self.at_lids = AMBIENT - np.sign(self.height)

    def solve(self, on_first: Array, on_second: Array, diagonal: Array, load: Array) -> Array:
        """A face adds a coefficient times the excess over the neighbour to the rows of its two cells."""
        a, b, own = self.first, self.second, np.arange(len(diagonal))
        matrix = sparse.csc_matrix((np.concatenate([on_first, -on_first, on_second, -on_second, diagonal]),
                                    (np.concatenate([a, a, b, b, own]), np.concatenate([a, b, b, a, own]))))
        return np.asarray(splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.01).solve(load))

    def flow(self, temperature: Array, warming: Array, rate: float) -> tuple[Array, Array]:
        """Returns the mass that crosses each face, and that which enters each cell of the screen."""
        fluid, a, b, screen, size = self.fluid, self.first, self.second, self.screen, len(temperature)
        drag = fluid.viscosity(temperature) / fluid.density(temperature)
        conductance = 1 / (drag[a] * self.to_flow[0] + drag[b] * self.to_flow[1])
        # The pressure counts from that of the fluid at rest.
        excess = GRAVITY * (fluid.weight(temperature) - fluid.weight(self.ambient))
        mean_excess = np.average([excess[a], excess[b]], axis=0, weights=self.to_heat)
        lift = (self.height[a] - self.height[b]) * mean_excess
        expansion = (fluid.density(temperature + 0.5) - fluid.density(temperature - 0.5)) * warming
        load = (np.bincount(b, conductance * lift, size) - np.bincount(a, conductance * lift, size)
                - POROSITY * self.volume * expansion)
        diagonal, index = np.zeros(size), 1 / (drag * self.to_side)
        diagonal[self.far] = index[self.far]
        if self.even_flux:
            load[screen] += rate * self.shares
            pressure, injected = self.solve(conductance, conductance, diagonal, load), rate * self.shares
        else:
            # The flow is linear in the well's pressure, which the rate then decides.
            column, unit = -(excess[screen] @ self.shares) * self.height[screen], np.zeros(size)
            diagonal[screen] = unit[screen] = index[screen]
            load[screen] += index[screen] * column
            pressure, response = self.solve(conductance, conductance, diagonal, np.transpose([load, unit])).T
            injected = index[screen] * (column - pressure[screen])
            gain = index[screen] * (1 - response[screen])
            level = (rate - injected.sum()) / gain.sum()
            pressure, injected = pressure + level * response, injected + level * gain
        return conductance * (pressure[a] - pressure[b] + lift), injected

    def step(self, ahead: Array, weight: float, history: Array, rate: float) -> tuple[Array, float]:
        """Returns the temperatures for dT/dt = weight T - history, and that in the well."""
        fluid, a, b = self.fluid, self.first, self.second
        mass, injected = self.flow(ahead, weight * ahead - history, rate)
        carried = mass * fluid.heat_capacity((ahead[a] + ahead[b]) / 2)
        capacity = self.volume * (POROSITY * fluid.density(ahead) * fluid.heat_capacity(ahead)
                                  + (1 - POROSITY) * GRAINS)
        diagonal, load = weight * capacity + self.to_lids, capacity * history + self.to_lids * self.at_lids
        # The temperature is linear in that of the well, which is the mean of all that enters the well.
        brought, taken = np.zeros(len(ahead)), np.maximum(-injected, 0)
        brought[self.screen] = np.maximum(injected, 0) * fluid.heat_capacity(
            ((INJECTED if rate > 0 else ahead[self.screen]) + ahead[self.screen]) / 2)
        conducted = CONDUCTIVITY / (self.to_heat[0] + self.to_heat[1])
        temperature, response = self.solve(conducted - carried / 2, conducted + carried / 2,
                                           diagonal + brought, np.transpose([load, brought])).T
        passed = taken @ (1 - response[self.screen]) + max(rate, 0)
        mixed = (taken @ temperature[self.screen] + max(rate, 0) * INJECTED) / passed if passed > 0 else 0
        return temperature + mixed * response, mixed

    def recoveries(self, cycles: int) -> Array:
        """Returns the mean excess of the produced temperature in each cycle, over the injected excess."""
        # The steps of a phase start short, since the rate has just jumped.
        times = PHASE * np.linspace(0, 1, self.steps + 1)**1.5
        now, means = self.ambient, []
        for phase in range(4 * cycles - 1):
            rate, before, last, in_well = (1, 0, -1, 0)[phase % 4] * MASS / PHASE, now, np.inf, []
            for dt in np.diff(times):
                ratio = dt / last
                history = ((1 + ratio) * now - ratio**2 / (1 + ratio) * before) / dt
                weight = (1 + 2 * ratio) / (1 + ratio) / dt
                after, mixed = self.step(now + ratio * (now - before), weight, history, rate)
                before, now, last = now, after, dt
                in_well.append(mixed)
            if rate < 0:
                means.append(np.trapz([in_well[0], *in_well], times) / PHASE)
        return (np.array(means) - AMBIENT) / (INJECTED - AMBIENT)


def recoveries(fluid: Fluid, cycles: int = 5) -> Array:
    """Richardson's rule on two grids gives about 3e-4."""
    coarse, fine = (Store(fluid, fineness).recoveries(cycles) for fineness in (1.5, 2.5))
    return np.asarray(fine + (fine - coarse) / ((2.5 / 1.5)**2 - 1))


if __name__ == "__main__":
    print("one head in the well:", *(Store(water(), fineness).recoveries(5) for fineness in (1.5, 2.5)))
    print("an even flux, as in MOOSE's ates.i:", Store(water(), 2, True).recoveries(5))
    print("and half the vertical permeability:", Store(water(), 2, True, 1e-12).recoveries(5))
