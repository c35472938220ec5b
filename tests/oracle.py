"""Direct summation: every outcome, over thousands of wind directions, at every point.

It shares no code with the product: plume, spreads and probit are typed here from the published formulas.
"""

import numpy as np
from scipy.stats import norm

# Briggs (1973): (k, c, p) of sigma = k x (1 + c x)^p, across and upward.
BRIGGS = {
    "briggs_rural": {
        "A": [(0.22, 1e-4, -0.5), (0.20, 0, 0)],
        "B": [(0.16, 1e-4, -0.5), (0.12, 0, 0)],
        "C": [(0.11, 1e-4, -0.5), (0.08, 2e-4, -0.5)],
        "D": [(0.08, 1e-4, -0.5), (0.06, 1.5e-3, -0.5)],
        "E": [(0.06, 1e-4, -0.5), (0.03, 3e-4, -1)],
        "F": [(0.04, 1e-4, -0.5), (0.016, 3e-4, -1)],
    },
    "briggs_urban": {
        **dict.fromkeys("AB", ((0.32, 4e-4, -0.5), (0.24, 1e-3, 0.5))),
        "C": [(0.22, 4e-4, -0.5), (0.20, 0, 0)],
        "D": [(0.16, 4e-4, -0.5), (0.14, 3e-4, -0.5)],
        **dict.fromkeys("EF", ((0.11, 4e-4, -0.5), (0.08, 1.5e-3, -0.5))),
    },
}
PROBITS = {  # molar mass [kg/mol], a, b, n for ppm and minutes: from gentle to very steep
    "chlorine": (0.0709, -8.29, 0.92, 2),
    "phosgene": (0.0989, -19.27, 3.686, 1),
    "light agent": (0.027, -29.42, 3.008, 1.43),
}
TEMPERATURE, PRESSURE, MAX_EXPOSURE, INDOOR_LETHALITY = 288.15, 1e5, 1800, 0.1


def number(quantity):
    return float(quantity.split()[0])


def random_site(seed, points=30):
    """A study with off-centre and raised sources, a lopsided rose, and every stability class."""
    rng = np.random.default_rng(seed)

    def rose():
        shares = rng.dirichlet(np.full(rng.choice([4, 7, 8, 12, 16, 36]), 0.7))
        shares[rng.integers(len(shares))] = 0
        return (shares / shares.sum()).tolist()

    classes = [
        {"stability": stability, "wind_speed": f"{rng.uniform(1, 8):.1f} m/s", "probability": float(share)}
        for stability, share in zip("ABCDEF", rng.dirichlet(np.ones(6)), strict=True)
    ]
    classes[-1]["wind_rose"] = rose()
    places = rng.uniform(-200, 200, (3, 2)).round(1).tolist()
    scenarios = [
        {
            "name": f"Leak {i}",
            "at": places[i % 3],
            "substance": str(rng.choice(list(PROBITS))),
            "frequency": f"{10 ** rng.uniform(-6, -3):.3e} /yr",
            "release": {
                "type": "continuous",
                "rate": f"{10 ** rng.uniform(-1, 1.3):.3f} kg/s",
                "duration": f"{rng.uniform(60, 3000):.0f} s",
                "height": f"{rng.choice([0, rng.uniform(0, 3), rng.uniform(3, 20)]):.1f} m",
            },
        }
        for i in range(4)
    ]
    beside_sources = np.array(places) + rng.uniform(-8, 8, (3, 2))
    spots = np.vstack([rng.normal(0, 400, (points, 2)), beside_sources]).round(1).tolist()
    return {
        "site": {"temperature": f"{TEMPERATURE} K", "pressure": f"{PRESSURE} Pa abs"},
        "weather": {"wind_rose": rose(), "classes": classes},
        "substances": {
            name: {
                "molar_mass": f"{mass} kg/mol",
                "probit": {"a": a, "b": b, "n": n, "concentration": "ppm", "time": "min"},
            }
            for name, (mass, a, b, n) in PROBITS.items()
        },
        "scenarios": scenarios,
        "population": [
            {
                "name": f"P{i}",
                "at": at,
                "people": int(rng.integers(1, 60)),
                "indoors": float(rng.choice([0, 0.8])),
            }
            for i, at in enumerate(spots)
        ],
        "receptors": [{"name": f"R{i}", "at": at} for i, at in enumerate(spots[-30:])],
        "models": {"dispersion": "gaussian", "sigmas": str(rng.choice(list(BRIGGS), p=[0.7, 0.3]))},
        "risk": {"grid": {"x": [-1000, 1000], "y": [-900, 1100], "cell": "20 m"}},
    }


def cases(study, points, directions):
    """For each scenario and class: the frequency of each direction, and lethality [direction, point]."""
    for scenario in study["scenarios"]:
        release = scenario["release"]
        molar_mass, a, b, n = PROBITS[scenario["substance"]]
        minutes = min(number(release["duration"]), MAX_EXPOSURE) / 60
        east, north = (np.asarray(points, dtype=float) - scenario["at"]).T
        for weather in study["weather"]["classes"]:
            rose = np.array(weather.get("wind_rose", study["weather"]["wind_rose"]))
            steps = directions // len(rose)
            blows_from = ((np.arange(len(rose) * steps) + 0.5) / steps - 0.5) * 2 * np.pi / len(rose)
            to_east, to_north = -np.sin(blows_from)[:, None], -np.cos(blows_from)[:, None]
            x, y = east * to_east + north * to_north, east * to_north - north * to_east
            downwind = x > np.abs(y) / 5  # further round, even the widest plume is 15 sigma away
            x, y = x[downwind], y[downwind]
            sy, sz = (k * x * (1 + c * x) ** p for k, c, p in BRIGGS[study["models"]["sigmas"]][weather["stability"]])
            kg_m3 = number(release["rate"]) / (np.pi * number(weather["wind_speed"]) * sy * sz)
            kg_m3 *= np.exp(-(y**2) / (2 * sy**2) - number(release["height"]) ** 2 / (2 * sz**2))
            ppm = np.maximum(kg_m3 * 8.314462 * TEMPERATURE / (PRESSURE * molar_mass) * 1e6, 1e-30)
            lethality = np.zeros(downwind.shape)
            lethality[downwind] = norm.cdf(a + b * np.log(ppm**n * minutes) - 5)
            yield (
                number(scenario["frequency"]) * weather["probability"] * np.repeat(rose / steps, steps),
                lethality,
            )


def individual_risk(study, points, directions=14400):
    return sum(frequency @ lethality for frequency, lethality in cases(study, points, directions))


def societal_pairs(study, points, people, indoors, directions=7200):
    """The frequency and the deaths of every case."""
    weights = np.asarray(people) * (1 - (1 - INDOOR_LETHALITY) * np.asarray(indoors))
    pairs = [(frequency, lethality @ weights) for frequency, lethality in cases(study, points, directions)]
    return tuple(np.concatenate(column) for column in zip(*pairs, strict=True))


def read_curve(fn, deaths):
    return next((frequency for n, frequency in fn if n >= deaths), 0.0)
