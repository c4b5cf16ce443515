"""Random problems with exact answers. Each family gives a case, a quantity and its value."""
import math

import numpy as np
from scipy import integrate, optimize, special

SIDE_HEATED = {"left": {"temperature": 1}, "right": {"temperature": 0}}
SIDES = ("left", "right", "bottom", "top")


def spread(random, low, high):
    return float(math.exp(random.uniform(math.log(low), math.log(high))))


def layers(random):
    """Graded beds with sources, across which heat flows in series."""
    borders = np.sort(random.uniform(0.05, 0.95, random.integers(1, 5))).tolist()
    beds = [
        (spread(random, 0.03, 30), random.uniform(-3, 3), random.uniform(0, 2))
        for _ in range(len(borders) + 1)
    ]

    def formula(text):
        nested = text(beds[-1])
        for border, bed in zip(borders[::-1], beds[-2::-1]):
            nested = f"z < {border} ? {text(bed)} : ({nested})"
        return nested

    def made_below(z):
        ends = [0, *borders, 1]
        return sum(bed[2] * np.clip(z - low, 0, high - low) for bed, low, high in zip(beds, ends, ends[1:]))

    def resisted(flux):
        def slope(z):
            size, rate, _ = beds[np.searchsorted(borders, z)]
            return flux(z) / (size * math.exp(rate * z))

        return integrate.quad(slope, 0, 1, points=borders, epsabs=1e-14, epsrel=1e-13)[0]

    entering = (1 - resisted(made_below)) / resisted(lambda z: 1)
    model = {
        "diffusivity": formula(lambda bed: f"{bed[0]}*exp({bed[1]}*z)"),
        "heat_source": formula(lambda bed: bed[2]),
    }
    case = {"model": model, "boundaries": {"bottom": {"temperature": 1}, "top": {"temperature": 0}}}
    return case, "heat_flow.top", -(entering + made_below(1))


def conductance(width, height, hot, cold):
    """Of a rectangle between a part of its floor and one of its roof, by Schwarz and Christoffel's map."""
    m = optimize.brentq(
        lambda m: special.ellipkm1(m) / special.ellipk(m) - 2 * height / width,
        1e-14,
        1 - 1e-14,
        xtol=1e-300,
        rtol=1e-15,
    )
    quarter = special.ellipk(m)
    sn = [special.ellipj((2 * x / width - 1) * quarter, m)[0] for x in (*hot, *cold)]
    a, b, c, d = sn[0], sn[1], 1 / (math.sqrt(m) * sn[3]), 1 / (math.sqrt(m) * sn[2])
    ratio = (b - a) * (d - c) / ((c - a) * (d - b))
    return special.ellipk(ratio) / special.ellipkm1(ratio)


def conformal_maps(random):
    """A heater and a cooler that end within their walls, in anisotropic rock."""
    width, along = spread(random, 0.6, 2.5), spread(random, 0.5, 2)
    hot, cold = (
        (width * random.choice([0, random.uniform(0.05, 0.4)]), width * random.uniform(0.55, 0.95))
        for _ in range(2)
    )
    stretch = 1 / math.sqrt(along)
    exact = conductance(width * stretch, 1, [x * stretch for x in hot], [x * stretch for x in cold]) / stretch
    walls = {
        name: {"wall": wall, "where": f"x > {part[0]} && x < {part[1]}", "temperature": value}
        for name, wall, part, value in (("heater", "bottom", hot, 1), ("cooler", "top", cold, 0))
    }
    case = {"mesh": {"size": [width, 1]}, "model": {"diffusivity": [along, 1]}, "boundaries": walls}
    return case, "heat_flow.heater", exact


def checkerboards(random):
    """Four rocks in the quarters of a square (Mortola and Steffe 1985; Craster and Obnosov 2001)."""
    a, b, c, d = (spread(random, 0.3, 6) for _ in range(4))
    exact = math.sqrt(
        (b + c)
        * (d + a)
        * (a * b * c + b * c * d + c * d * a + d * a * b)
        / ((a + b) * (c + d) * (a + b + c + d))
    )
    rock = f"z > 0.5 ? (x < 0.5 ? {a} : {b}) : (x < 0.5 ? {d} : {c})"
    return {"model": {"diffusivity": rock}, "boundaries": SIDE_HEATED}, "heat_flow.left", exact


def pinwheels(random):
    """A quarter turn swaps the two rocks, whose borders are slanted and bent; so Keller's duality holds."""
    contrast, slope, bend = (
        spread(random, 1.5, 12),
        random.uniform(-0.8, 0.8),
        random.choice([0, 1]) * random.uniform(-1, 1),
    )
    x, z = "(x - 0.5)", "(z - 0.5)"
    where = f"({x} - {slope}*{z} - {bend}*{z}^3)*({z} + {slope}*{x} + {bend}*{x}^3) > 0"
    case = {"regions": {"blades": {"where": where, "diffusivity": contrast}}, "boundaries": SIDE_HEATED}
    return case, "heat_flow.left", math.sqrt(contrast)


def inclusions(random):
    """A disc in a uniform gradient adds a dipole outside, and the walls have that field."""
    radius, contrast = random.uniform(0.08, 0.3), spread(random, 0.01, 100)
    x0, z0 = random.uniform(radius + 0.05, 0.95 - radius, 2)
    square = f"((x - {x0})^2 + (z - {z0})^2)"
    dipole = radius**2 * (1 - contrast) / (1 + contrast)
    field = f"1 + (x - {x0})*(1 + {dipole}/{square})"
    case = {
        "regions": {"disc": {"where": f"{square} < {radius**2}", "diffusivity": contrast}},
        "boundaries": {side: {"temperature": field} for side in SIDES},
    }
    if random.random() < 0.5:
        x = x0 + random.uniform(-0.7, 0.7) * radius
        case["output"] = {"probes": {"p": [float(x), float(z0)]}}
        return case, "probe.p.temperature", 1 + 2 * (x - x0) / (1 + contrast)
    exact = 1 - dipole * sum(z / ((1 - x0) ** 2 + z**2) for z in (z0, 1 - z0))
    return case, "heat_flow.right", exact


def manufactured_flows(random):
    """A cell of convection that carries a front, which is steep or has a kink."""
    speed, waves = spread(random, 1, 20), int(random.integers(1, 3))
    width, place, tilt = spread(random, 0.04, 0.4), random.uniform(0.3, 0.7), random.uniform(-0.4, 0.4)

    def field(x, z):
        return 2 + math.tanh((z - place - tilt * (x - 0.5)) / width)

    velocity = [f"{speed}*sin({waves}*pi*x)*cos(pi*z)", f"-{speed * waves}*cos({waves}*pi*x)*sin(pi*z)"]
    case = {
        "model": {"rayleigh": spread(random, 1, 30), "resistivity": f"1 + {random.uniform(0, 2)}*x*z"},
        "manufactured": {
            "velocity": velocity,
            "pressure": "x*z",
            "temperature": f"2 + tanh((z - {place} - {tilt}*(x - 0.5))/{width})",
        },
    }
    if random.random() < 0.5:
        point = random.uniform(0.1, 0.9, 2).tolist()
        case["output"] = {"probes": {"p": point}}
        return case, "probe.p.temperature", field(*point)
    return case, "mean_temperature", integrate.dblquad(lambda z, x: field(x, z), 0, 1, 0, 1, epsabs=1e-13)[0]


def heated_strips(random):
    """A strip of the floor has a given flux, and the roof is cold; by Fourier's series."""
    start, end = np.sort(random.uniform(0.05, 0.95, 2))
    x, z = random.uniform(0, 1), spread(random, 0.02, 0.8)
    k = math.pi * np.arange(1, 2000)
    decay = (np.exp(-k * z) - np.exp(-k * (2 - z))) / (1 + np.exp(-2 * k))
    waves = 2 * (np.sin(k * end) - np.sin(k * start)) / k**2 * np.cos(k * x) * decay
    walls = {"bottom": {"heat_flux": f"x > {start} && x < {end} ? 1 : 0"}, "top": {"temperature": 0}}
    case = {"boundaries": walls, "output": {"probes": {"p": [x, z]}}}
    return case, "probe.p.temperature", (end - start) * (1 - z) + waves.sum()


def manufactured_cusps(random):
    """A swirl across a temperature that goes with a broken power of the distance from a point."""
    power, speed = random.uniform(0.8, 1.7), spread(random, 1, 10)
    x0, z0, x, z = random.uniform(0.1, 0.9, 4).tolist()
    exact = {
        "velocity": [f"{speed}*sin(pi*x)*cos(pi*z)", f"-{speed}*cos(pi*x)*sin(pi*z)"],
        "pressure": "x - z",
        "temperature": f"1 + ((x - {x0})^2 + (z - {z0})^2)^{power}",
    }
    case = {"model": {"rayleigh": 5}, "manufactured": exact, "output": {"probes": {"p": [x, z]}}}
    return case, "probe.p.temperature", 1 + ((x - x0) ** 2 + (z - z0) ** 2) ** power


UNTUNED = (layers, conformal_maps, checkerboards, heated_strips, manufactured_cusps)
# The rules of the bar were fitted with other seeds of these three.
FAMILIES = (*UNTUNED, pinwheels, inclusions, manufactured_flows)
