import math

import numpy as np
import pytest
from builders import RATE, cloud, death_533, run, tank, uniform
from SALib.analyze.sobol import analyze
from scipy import stats

from riskmc.uncertainty.design import scrambled_points
from riskmc.uncertainty.narrowing import band_narrowing, known_values
from riskmc.uncertainty.sobol import sobol_indices, swapped

SINGLES = [[0], [1], [2]]
# Ishigami's function with a = 7 and b = 0.1 has these variances in closed form.
V1, V2, V13 = (1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * math.pi**8 * 8 / 225
FIRST, TOTAL = np.array([V1, V2, 0]) / (V1 + V2 + V13), np.array([V1 + V13, V2, V13]) / (V1 + V2 + V13)


def ishigami(unit):
    x = math.pi * (2 * unit.T - 1)
    return (np.sin(x[0]) + 7 * np.sin(x[1]) ** 2 + 0.1 * x[2] ** 4 * np.sin(x[0]))[:, None]


def corner(size):
    """1 where the first two inputs are both below `size`: each has a total index of 1 / (1 + size)."""
    return lambda unit: (unit[:, :2] < size).all(axis=1, keepdims=True).astype(float)


def design(size, seed=0):
    points = scrambled_points(size, 6, [seed])
    return points[:, 0::2], points[:, 1::2]


def test_ishigami_closed_form():
    found = sobol_indices(ishigami, *design(16384), SINGLES, second_order=True)
    assert found.first.value[0] == pytest.approx(FIRST, abs=0.005)
    assert found.total.value[0] == pytest.approx(TOTAL, abs=0.005)
    pairs = found.second.value[0]
    assert [pairs[0, 1], pairs[0, 2], pairs[2, 0], pairs[1, 2]] == pytest.approx(
        [0, TOTAL[2], TOTAL[2], 0], abs=0.01
    )


def test_same_indices_as_scipy_and_as_salibs_front_door():
    a, b = design(1024)
    found = sobol_indices(ishigami, a, b, SINGLES)
    on_a, on_b, on_ab = ishigami(a), ishigami(b), [ishigami(swapped(a, b, group)) for group in SINGLES]
    by_scipy = stats.sobol_indices(
        func={"f_A": on_a.T, "f_B": on_b.T, "f_AB": np.array([each.T for each in on_ab])}, n=1024
    )
    assert found.first.value[0] == pytest.approx(by_scipy.first_order)
    assert found.total.value[0] == pytest.approx(by_scipy.total_order)
    problem = {"num_vars": 3, "names": list("abc"), "bounds": [[0, 1]] * 3}
    by_salib = analyze(
        problem, np.hstack([on_a, *on_ab, on_b]).ravel(), calc_second_order=False, num_resamples=2, seed=1
    )
    assert found.total.value[0] == pytest.approx(by_salib["ST"])


def test_a_group_has_the_index_of_its_members_together():
    found = sobol_indices(ishigami, *design(8192), [[0, 2], [1]])
    assert found.first.value[0] == pytest.approx([TOTAL[0], FIRST[1]], abs=0.01)


@pytest.mark.parametrize(
    ("model", "first", "total"),
    [(ishigami, FIRST, TOTAL), (corner(0.2), [0.2 / 1.2] * 2, [1 / 1.2] * 2)],
    ids=["smooth", "step near the limit of rarity"],
)
@pytest.mark.slow
def test_95_percent_intervals_cover_about_95_percent(model, first, total):
    covered = []
    for seed in range(150):
        found = sobol_indices(model, *design(1024, seed), SINGLES[: len(first)])
        covered.append(
            [
                abs(index.value[0] - true) <= index.error[0]
                for index, true in ((found.first, first), (found.total, total))
            ]
        )
    assert 0.92 <= np.mean(covered) <= 0.98
    assert np.mean(covered, axis=0).min() >= 0.88


@pytest.mark.slow
def test_second_order_intervals_cover():
    runs = [sobol_indices(ishigami, *design(1024, seed), SINGLES, True).second for seed in range(100)]
    assert np.mean([abs(each.value[0, 0, 2] - TOTAL[2]) <= each.error[0, 0, 2] for each in runs]) >= 0.89


@pytest.mark.parametrize(
    ("model", "why"),
    [
        (lambda unit: np.zeros((len(unit), 1)), "does not vary"),
        (lambda unit: 1 + 1e-15 * unit[:, :1], "does not vary"),
        (corner(0.04), "too rarely"),
    ],
)
def test_no_ranking_without_information(model, why):
    found = sobol_indices(model, *design(1024), SINGLES)
    assert why in str(found.notes[0])
    assert np.isnan([found.first.value, found.total.value]).all()


def test_a_tiny_output_is_ranked_like_a_large_one():
    found = sobol_indices(lambda unit: 1e-200 * ishigami(unit), *design(4096), SINGLES)
    assert found.total.value[0] == pytest.approx(TOTAL, abs=0.02)


def test_a_nan_is_not_passed_over():
    with pytest.raises(FloatingPointError):
        sobol_indices(lambda unit: np.where(unit[:, :1] < 0.01, np.nan, 1.0), *design(256), SINGLES)


def test_narrowing_of_a_sum_of_normals():
    def total(unit):
        return stats.norm.ppf(unit) @ [[4], [3], [0]]

    def when_known(column):
        turns = np.tile(unit, (8, 1, 1))
        turns[..., column] = known_values(scrambled_points(64, 3, [9])[:, column], len(unit))
        return total(turns)

    unit = design(4096)[0]
    found = band_narrowing(total(unit), map(when_known, range(3)), (0.05, 0.95))
    assert found.value[0] == pytest.approx([1 - 3 / 5, 1 - 4 / 5, 0], abs=0.01)


def test_study_indices_match_scipy_on_the_plain_formula():
    laws = [stats.uniform(3e4, 4e4), stats.uniform(250, 200)]
    formula = np.vectorize(lambda mass, power: death_533(mass, 350, power))
    expected = stats.sobol_indices(func=lambda x: formula(*x)[None], n=4096, dists=laws, rng=1)
    results = run(
        tank(mass=laws[0], frequency=RATE),
        cloud(mass=uniform(400, 600)),
        fireball={"emissive_power": laws[1]},
        sensitivity={"distances": [350], "samples": 4096, "second_order": True},
    )
    bleve = results.sel(scenario="tank.bleve", sobol_distance=350)
    feeding = bleve.sel(input=["tank.mass", "fireball.emissive_power"])
    assert feeding["sobol_first"].values == pytest.approx(expected.first_order, abs=0.01)
    assert feeding["sobol_total"].values == pytest.approx(expected.total_order, abs=0.01)
    pair = bleve["sobol_second"].sel(input="tank.mass", other_input="fireball.emissive_power")
    assert pair == pytest.approx(1 - expected.first_order.sum(), abs=0.015)
    assert bleve["sobol_total"].sel(input=["tank.bleve.frequency", "cloud.mass"]).values.tolist() == [0, 0]
    flash = results.sel(scenario="cloud.flash")
    assert flash["sobol_total"].isnull().all()
    assert "does not vary" in flash["sobol_note"].item()


def test_pll_indices_and_narrowing_of_a_product_of_lognormals():
    spreads = np.array([0.4, 0.3])
    results = run(
        cloud(frequency=stats.lognorm(spreads[0], scale=1e-5)),
        receptor=[{"name": "near", "x": 1, "people": stats.lognorm(spreads[1], scale=10)}],
        sensitivity={"distances": [10], "samples": 8192},
    ).sel(input=["cloud.flash.frequency", "near.people"])
    first = np.expm1(spreads**2) / np.expm1(0.25)
    assert results["pll_sobol_first"].values == pytest.approx(first, abs=0.015)
    assert results["pll_sobol_total"].values == pytest.approx(1 - first[::-1], abs=0.015)
    assert results["receptor_sobol_total"].values[0] == pytest.approx([1, 0], abs=0.015)
    remaining = np.exp(spreads**2 / 2) * np.sinh(1.645 * spreads[::-1]) / np.sinh(1.645 * 0.5)
    assert results["pll_narrowing"].values == pytest.approx(1 - remaining, abs=0.02)
    assert results["receptor_narrowing"].values[0] == pytest.approx([1, 0])


def test_groups_by_pattern_and_aleatory_inputs_left_out():
    sources = [
        cloud(name, frequency=uniform(0, 1e-5), mass=uniform(400, 600, kind="aleatory")) for name in "abc"
    ]
    results = run(
        *sources,
        cloud("d", scenario={"probability": uniform(0, 1)}),
        receptor=[{"name": "near", "x": 1, "people": 1}],
        sampling={"aleatory_samples": 8},
        sensitivity={"distances": [10], "groups": {"rates": ["*.frequency"]}},
    )
    assert results["input"].values.tolist() == ["d.flash.probability", "rates"]
    assert results["pll_sobol_total"].values == pytest.approx([0.25, 0.75], abs=0.01)
