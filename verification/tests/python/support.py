import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
DATA = ROOT / "cases/data"
SIDE_HEATED = {"left": {"temperature": 1}, "right": {"temperature": 0}}
ROCK = {"permeability": 2e-13, "conductivity": 2.5, "porosity": 0.2, "density": 1000, "heat_capacity": 4200,
        "viscosity": 1e-3, "expansivity": 3e-4, "solid_density": 2600, "solid_heat_capacity": 900}


def cavity(**changes):
    return {"mesh": {"cells": 6}, "model": {"rayleigh": 20}, "boundaries": SIDE_HEATED} | changes


def aquifer(**changes):
    return {"mesh": {"size": [400, 200], "cells": 4}, "physical": ROCK, "discretization": {"degree": 4},
            "boundaries": {"left": {"temperature": 85}, "right": {"temperature": 65}}} | changes


def command(*arguments):
    return subprocess.run([os.environ["LAPWOOD"], *map(str, arguments)], capture_output=True, text=True)
