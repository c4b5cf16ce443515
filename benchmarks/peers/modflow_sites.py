"""Writes MODFLOW 6 models (GWF and GWE) of workload-doublet.yaml and workload-storage.yaml, through flopy.

The folder gets plan.json, which lists the simulations to run in turn, and the weights that turn the observed
temperatures into the produced one. Units are SI, and the layers are counted from the top.
"""
import argparse
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from flopy import mf6

DAY, YEAR = 86400.0, 365.25 * 86400
DENSITY, HEAT_CAPACITY, GRAVITY = 1000.0, 4180.0, 9.81
Size = Callable[[Any], Any]


def lines(start: float, end: float, size: Size, fineness: float, centred: tuple[int, int] = (0, 0)) -> Any:
    """Returns grid lines whose cells follow `size`/`fineness`, so that all grids form one smooth family.

    An end that is `centred` is the middle of a cell, and is not among the lines.
    """
    places = np.linspace(start, end, 200001)
    counted = np.append(0, np.cumsum(np.abs(np.diff(places)) / size((places[1:] + places[:-1]) / 2)))
    cells = max(1, round(fineness * round(counted[-1])))
    marks = np.arange(centred[0] / 2, cells + 0.25 - centred[1] / 2 + (sum(centred) == 1) / 2)
    return np.interp(marks / (marks[-1] + centred[1] / 2), counted / counted[-1], places)


def simulation(folder: Path, periods: list[tuple[float, int, float]]) -> Any:
    # A limiter may still cycle in a cell. The run then goes on, and the driver counts such steps.
    made = mf6.MFSimulation(sim_ws=folder, verbosity_level=0, continue_=True)
    mf6.ModflowTdis(made, time_units="seconds", nper=len(periods), perioddata=periods)
    return made


def add_solver(made: Any, model: Any, change: float, **settings: Any) -> None:
    """The residual is left out of the test, since its size depends on that of the cells."""
    made.register_ims_package(mf6.ModflowIms(
        made, filename=f"{model.name}.ims", outer_dvclose=change, outer_maximum=50, inner_maximum=500,
        inner_dvclose=change / 10, rcloserecord=1e20, **{"linear_acceleration": "bicgstab", **settings}),
        [model.name])


def add_heat_solver(made: Any, heat: Any, options: argparse.Namespace) -> None:
    """The iteration on a limiter cycles unless it is damped."""
    damping = {"under_relaxation": "simple", "under_relaxation_gamma": 0.6}
    add_solver(made, heat, options.change, **(damping if "tvd" in options.scheme else {}))


def add_heat(heat: Any, scheme: str, porosity: float, conductivity: Any, grain_capacity: float,
             start: Any, observed: list[Any]) -> None:
    mf6.ModflowGweic(heat, strt=start)
    mf6.ModflowGweadv(heat, scheme=scheme)
    mf6.ModflowGwecnd(heat, xt3d_off=True, ktw=conductivity, kts=conductivity)
    mf6.ModflowGweest(heat, porosity=porosity, density_water=DENSITY, heat_capacity_water=HEAT_CAPACITY,
                      density_solid=2650, heat_capacity_solid=grain_capacity)
    mf6.ModflowGwessm(heat, sources=[("wells", "aux", "temperature")])
    mf6.ModflowUtlobs(heat, digits=10, continuous={
        "produced.csv": [(f"t{number}", "temperature", cell) for number, cell in enumerate(observed)]})


def doublet(options: argparse.Namespace) -> dict[str, Any]:
    """The flow is steady, so it is solved once, and the heat model reads it from a file."""
    fineness, rate = options.fineness, 0.05

    def along(x: Any) -> Any:
        return 50 + 0.5 * np.maximum(0, np.maximum(1300 - x, x - 2500))

    def across(y: Any) -> Any:
        return 25 + 0.12 * y + 0.4 * np.maximum(0, y - 400)

    x = np.concatenate([lines(0, 1500, along, fineness, (0, 1)), lines(1500, 2500, along, fineness, (1, 1)),
                        lines(2500, 4000, along, fineness, (1, 0))])
    y = lines(0, 1500, across, fineness, (1, 0))
    z = np.append(lines(0, 25, lambda z: 12.5 + 0 * z, fineness),
                  lines(25, 175, lambda z: 6 + 0.65 * (z - 25), fineness)[1:])
    if options.quarter:
        y, z, rate = np.append(0, y), z[::-1], rate / 4
    else:
        y, z = np.append(-y[::-1], y), np.append(z[::-1], -z[1:])
    in_aquifer = np.abs(z[1:] + z[:-1]) / 2 < 25
    screen = np.flatnonzero(in_aquifer)
    # The aquifer is uniform and its caps are tight, so one head in the well gives equal rates for each metre.
    shares = np.diff(z)[screen] / np.diff(z)[screen].sum()
    row = 0 if options.quarter else len(y) // 2 - 1
    injector, producer = ([(layer, row, column) for layer in screen]
                          for column in np.searchsorted(x, [1500, 2500]) - 1)
    grid = {"nlay": len(z) - 1, "nrow": len(y) - 1, "ncol": len(x) - 1, "delr": np.diff(x),
            "delc": np.diff(y), "top": z[0], "botm": z[1:], "nogrb": True}

    made = simulation(options.folder / "flow", [(40 * YEAR, 1, 1)])
    flow = mf6.ModflowGwf(made, modelname="flow", save_flows=True)
    add_solver(made, flow, 1e-5, linear_acceleration="cg", relaxation_factor=0.97)
    mf6.ModflowGwfdis(flow, **grid)
    mf6.ModflowGwfic(flow, strt=500)
    mf6.ModflowGwfnpf(flow, k=np.where(in_aquifer, 5e-13, 1e-18) * DENSITY * GRAVITY / 3.15e-4,
                      save_specific_discharge=True, save_saturation=True)
    # The box is closed, so one far cell sets the level of the heads, and passes no water.
    mf6.ModflowGwfchd(flow, stress_period_data=[((screen[0], len(y) - 2, 0), 500)])
    mf6.ModflowGwfwel(flow, pname="wells", auxiliary="temperature", stress_period_data=[
        (cell, sign * rate * share, 35) for sign, cells in ((1, injector), (-1, producer))
        for cell, share in zip(cells, shares)])
    mf6.ModflowGwfoc(flow, head_filerecord="flow.hds", budget_filerecord="flow.bud",
                     saverecord=[("head", "all"), ("budget", "all")])
    made.write_simulation(silent=True)

    made = simulation(options.folder / "heat", [(40 * YEAR, options.steps, 1)])
    heat = mf6.ModflowGwe(made, modelname="heat")
    add_heat_solver(made, heat, options)
    mf6.ModflowGwedis(heat, **grid)
    add_heat(heat, options.scheme, 0.2, 2.5, 850, 90, producer)
    mf6.ModflowGwefmi(heat, packagedata=[("gwfhead", "../flow/flow.hds"), ("gwfbudget", "../flow/flow.bud")])
    made.write_simulation(silent=True)
    return {"simulations": ["flow", "heat"], "weights": list(shares),
            "cells": (len(x) - 1) * (len(y) - 1) * (len(z) - 1)}


def storage(options: argparse.Namespace) -> dict[str, Any]:
    """The grid is a thin wedge. Its first column is the borehole, which conducts water and heat freely."""
    fineness, opening, expansivity, phase = options.fineness, 0.01, 5e-4, 91 * DAY
    rate = 1e5 / phase * opening / np.pi

    def outwards(r: Any) -> Any:
        return np.minimum(0.8 * r, 3 + 0.5 * np.maximum(0, r - 90))

    r = np.append(1e-3, lines(0.1, 1000, outwards, fineness))
    half = np.concatenate([lines(0, 10, lambda z: 1 + 0.25 * (10 - z), fineness),
                           lines(10, 49.99, lambda z: 1 + 0.6 * (z - 10), fineness)[1:], [50.01]])
    z = 50 + np.append(half[::-1], -half[1:])
    middles, columns = (z[1:] + z[:-1]) / 2, len(r) - 1
    in_aquifer = np.abs(middles - 50) < 10
    screen = np.flatnonzero(in_aquifer)
    shares = -np.diff(z)[screen] / 20
    grid = {"nlay": len(middles), "ncpl": columns, "top": z[0], "botm": z[1:], "nogrb": True,
            "vertices": [(2 * i + side, at, (1 - 2 * side) * opening * at)
                         for i, at in enumerate(r) for side in (0, 1)],
            "cell2d": [(i, (r[i] + r[i + 1]) / 2, 0, 4, 2 * i, 2 * i + 2, 2 * i + 3, 2 * i + 1)
                       for i in range(columns)]}

    def by_cell(cap: float, aquifer: float, borehole: float) -> Any:
        values = np.repeat(np.where(in_aquifer, aquifer, cap)[:, None], columns, axis=1)
        values[screen, 0] = borehole
        return values

    # The heads at the far side balance the column of water that stands there at the start.
    ambient = 29.2 - 0.02 * middles
    density, mean_above = (1 - expansivity * (at - 28.2) for at in (ambient, (ambient + 27.2) / 2))
    heads = middles + (100 - middles) * mean_above / density

    made = simulation(options.folder / "heat", [(phase, options.steps, 1)] * 19)
    flow = mf6.ModflowGwf(made, modelname="flow")
    # The conductances span many orders of magnitude, and the solver stalls unless it scales them.
    add_solver(made, flow, options.change / 10, scaling_method="diagonal", preconditioner_levels=10,
               preconditioner_drop_tolerance=1e-4)
    mf6.ModflowGwfdisv(flow, **grid)
    mf6.ModflowGwfic(flow, strt=heads)
    to_conductivity = DENSITY * GRAVITY / 5e-4
    mf6.ModflowGwfnpf(flow, k=by_cell(1e-16, 1e-11, 1e-8) * to_conductivity,
                      k33=by_cell(1e-17, 2e-12, 1e-4) * to_conductivity)
    mf6.ModflowGwfbuy(flow, denseref=DENSITY, nrhospecies=1,
                      packagedata=[(0, -DENSITY * expansivity, 28.2, "heat", "temperature")])
    mf6.ModflowGwfchd(flow, pname="far", auxiliary="temperature", stress_period_data=[
        ((layer, columns - 1), heads[layer], ambient[layer]) for layer in range(len(middles))])
    mf6.ModflowGwfwel(flow, pname="wells", auxiliary="temperature", stress_period_data={
        period: [((layer, 0), (1, 0, -1, 0)[period % 4] * rate * share, 90)
                 for layer, share in zip(screen, shares)] for period in range(19)})

    heat = mf6.ModflowGwe(made, modelname="heat")
    add_heat_solver(made, heat, options)
    mf6.ModflowGwedisv(heat, **grid)
    add_heat(heat, options.scheme, 0.25, by_cell(3, 3, 1e9), 800, ambient, [(layer, 0) for layer in screen])
    heat.ssm.sources = [("wells", "aux", "temperature"), ("far", "aux", "temperature")]
    mf6.ModflowGwectp(heat, stress_period_data=[
        ((layer, column), ambient[layer]) for layer in (0, len(middles) - 1) for column in range(columns)])
    mf6.ModflowGwfgwe(made, exgmnamea="flow", exgmnameb="heat")
    made.write_simulation(silent=True)
    return {"simulations": ["heat"], "weights": list(shares), "cells": columns * len(middles)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("site", choices=["doublet", "storage"])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--fineness", type=float, default=1, help="divides the size of all cells")
    parser.add_argument("--steps", type=int, default=40, help="in 40 years, or in each phase of a cycle")
    parser.add_argument("--scheme", default="central", choices=["central", "tvd", "utvd", "upstream"])
    parser.add_argument("--change", type=float, default=1e-3, help="the solver stops at this change, in K")
    parser.add_argument("--quarter", action="store_true", help="use the doublet's two planes of symmetry")
    options = parser.parse_args()
    plan = {"doublet": doublet, "storage": storage}[options.site](options)
    (options.folder / "plan.json").write_text(json.dumps(plan))


if __name__ == "__main__":
    main()
