"""As an input gets worse, the risk at a place does not fall by more than 10 %."""

import numpy as np
import pytest
from builders import study
from hypothesis import given, settings
from hypothesis import strategies as st

from riskmc.physics.substances import SUBSTANCES
from riskmc.risk.engine.passes import Pass
from riskmc.risk.engine.request import Request
from riskmc.risk.sampling.samples import sample
from riskmc.risk.search.layout import Site
from riskmc.study.study import model_of

DISTANCES = np.geomspace(3, 2000, 28)
LEAST_RISK = 1e-10  # a year; a hundredth of the lowest limit
WEATHER = {
    "classes": [{"speed": 1.5, "stability": "F", "share": 0.3}, {"speed": 5, "stability": "D", "share": 0.7}]
}

# For each family: a substance, and the temperatures and pressures within which it keeps its phase.
FAMILIES = {
    "gas": ("natural gas", (-20, 60), (300, 20_000)),
    "hydrogen": ("hydrogen", (-20, 60), (300, 70_000)),
    "dense gas": ("ethylene", (12, 40), (1000, 10_000)),
    "lpg": ("propane", (-30, 50), (1, 2000)),
    "butane": ("n-butane", (2, 80), (1, 2000)),
    "lng": ("lng", (-160, -130), (1, 2000)),
    "boiling liquid": ("n-pentane", (0, 120), (50, 2000)),
    "petrol": ("petrol", (-10, 60), (200, 6000)),
    "oil": ("kerosene", (-10, 90), (200, 6000)),
    "alcohol": ("methanol", (-10, 60), (200, 6000)),
    "poison": ("ammonia", (-33, 40), (1, 2000)),
}
GASES, LIQUIDS = ("gas", "hydrogen", "dense gas"), ("petrol", "oil", "alcohol")
KINDS = {
    **dict.fromkeys(("pressure-vessel", "reactor", "tanker", "pipe", "hose"), tuple(FAMILIES)),
    "pump": tuple(family for family in FAMILIES if family not in GASES),
    "compressor": GASES,
    "tank": LIQUIDS,
    "refrigerated-tank": ("lng", "lpg"),
}
INPUTS = ("inventory", "pressure", "temperature", "isolation_time", "congestion")


def equipment(kind, family, shares):
    """`shares` has each of INPUTS from its best value, 0, to its worst, 1."""
    substance, temperatures, pressures = FAMILIES[family]

    def between(name, low, high):
        return low * (high / low) ** shares[name]

    source = {"name": "item", "equipment": kind, "substance": substance}
    source |= {"isolation_time": between("isolation_time", 10, 600), "feed_rate": 30}
    source |= {"congestion": 4 - round(3 * shares["congestion"])}
    if kind != "refrigerated-tank":
        source["temperature"] = float(np.interp(shares["temperature"], [0, 1], temperatures))
    if "tank" in kind.split("-"):
        # Below 450 m3 the Order's table has a tank leak more often, so the level is varied instead.
        fill = between("inventory", 0.05, 0.95)
        return source | {"volume": 2000, "diameter": 15, "bund_area": 1800, "fill_ratio": fill}
    pressure, kelvin = between("pressure", *pressures), source["temperature"] + 273.15
    if family in GASES:
        # At one pressure a warmer gas is thinner, and less of it leaks. So its density is held instead.
        source["operating_pressure"] = pressure * (kelvin / 288.15) ** (8 if family == "dense gas" else 1.3)
    else:
        # At one pressure a warmer liquid flashes sooner in its hole, and less of it leaks.
        # So the pressure above its vapour pressure is held instead.
        vapour = float(SUBSTANCES[substance].vapour_pressure(source["temperature"]))
        source["operating_pressure"] = max(vapour, 101.325) + pressure
    if kind in ("pipe", "hose", "pump", "compressor"):
        source |= {"bore": "80 mm", "mass": f"{between('inventory', 10, 5000)} kg"}
        source |= {"pipe": {"length": 100}, "hose": {"transfer_hours": 500}}.get(kind, {})
        return {key: value for key, value in source.items() if key != "feed_rate"}
    return source | {"mass": f"{between('inventory', 200, 200_000)} kg"}


def risks(kind, family, shares, distances=DISTANCES):
    tables = {"toxic": {"dispersion": "integral"}, "weather": WEATHER} if family == "poison" else {}
    model = model_of(study(equipment(kind, family, shares), samples=8, **tables))
    points = np.array([distances, 0 * distances])
    evaluated = Pass(Site(model), next(sample(model, 8, 8, 1)), Request(points=points))
    return evaluated.samples.sampled(evaluated.risk_at(points)).mean


def check(kind, family, name, shares, step):
    worse = shares | {name: min(shares[name] + step, 1)}
    distances = DISTANCES
    if name == "temperature" and family not in LIQUIDS + GASES:
        # A warmer liquefied gas is thinner, and more of it flashes, so its leak and its pool are a little
        # smaller. In a steep tail that is more than 10 % of the risk, but not of the distance.
        distances = 1.1 * DISTANCES
        # From a flashed share of 0.35 a gas rains out no more, by annex 3, paragraph 40, so no pool burns.
        # That shows only for the huge spill of a pump, which is therefore kept to 1 bar of head.
        shares, worse = (each | {"pressure": min(shares["pressure"], 0.6)} for each in (shares, worse))
    before = risks(kind, family, shares, distances)
    fallen = (before > LEAST_RISK) & (risks(kind, family, worse) < 0.9 * before)
    assert DISTANCES[fallen].tolist() == []


SHARES = st.fixed_dictionaries(dict.fromkeys(INPUTS, st.floats(0, 1)))
STEPS = st.sampled_from([0.03, 0.1, 0.34])
CASES = [(kind, family) for kind, families in KINDS.items() for family in families]


@settings(max_examples=20)
@given(
    st.sampled_from([each for each in CASES if each[1] != "poison"]), st.sampled_from(INPUTS), SHARES, STEPS
)
def test_a_worse_input_gives_no_less_risk(case, name, shares, step):
    check(*case, name, shares, step)


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "family"), CASES)
def test_no_input_of_any_equipment_and_substance_does(kind, family):
    generator = np.random.default_rng(CASES.index((kind, family)))
    for name in INPUTS:
        check(kind, family, name, dict(zip(INPUTS, 0.8 * generator.random(5), strict=True)), 0.34)


@pytest.mark.parametrize(
    ("family", "cooler", "warmer"),
    [
        ("lpg", 33, 34),  # all flashes
        ("oil", 27, 31),  # it passes its flash point
        ("boiling liquid", 35, 37),
        ("boiling liquid", 95, 99),  # all flashes
        pytest.param("poison", -30, -29, marks=pytest.mark.slow),  # its cloud turns dense
        pytest.param("poison", -30, 20, marks=pytest.mark.slow),
    ],
)
@pytest.mark.parametrize("kind", ["pump", "pressure-vessel"])
def test_no_step_down_where_the_release_changes_its_kind(kind, family, cooler, warmer):
    low, high = FAMILIES[family][1]
    shares = dict.fromkeys(INPUTS, 0.4) | {"temperature": (cooler - low) / (high - low)}
    before = risks(kind, family, shares)
    after = risks(kind, family, shares | {"temperature": (warmer - low) / (high - low)})
    assert DISTANCES[(before > LEAST_RISK) & (after < 0.9 * before)].tolist() == []
