"""The laws of the typical doubt, fitted to the trials and to published frequencies."""

import tomllib
from functools import cache
from pathlib import Path

import cloud_trials
import fire_trials
import fireball_trials
import numpy as np
from scipy import stats

from riskmc.hazards.equipment.frequencies import row_for
from riskmc.physics.fireball.sets import FIREBALL_SETS
from riskmc.physics.fires.pool import POOL_SETS
from riskmc.physics.flash_fire import vapour_density
from riskmc.physics.substances import SUBSTANCES
from riskmc.physics.toxic import PROBIT_SET, TOXIC_SETS, ToxicProbit

FREQUENCIES = tomllib.loads((Path(__file__).parent / "measured/frequencies.toml").read_text("utf-8"))
USUAL = {"fireball": "mchs-533", "pool_fire": "mchs-533", "jet_fire": "weighted-points", "cloud": "integral"}
METHODS = {
    "fireball": list(FIREBALL_SETS),
    "pool_fire": list(POOL_SETS),
    "jet_fire": ["weighted-points"],
    "cloud": ["integral", "dense-gas"],
}
_BREATHED = 600.0  # s
_Z = stats.norm.ppf(0.95)


@cache
def residuals(hazard, method):
    """For each campaign, the logarithms of measured over predicted."""
    if hazard == "fireball":
        return _of_fireballs(method)
    if hazard == "cloud":
        layer = method == "dense-gas"
        model = cloud_trials.by_layer if layer else cloud_trials.by_integral
        campaigns = cloud_trials.DENSE + cloud_trials.GROUPS["Passive"] * (not layer)
        pairs = {name: cloud_trials.peaks(model, [name]) for name in campaigns}
    elif hazard == "pool_fire":
        campaigns = ("Montoir", "Phoenix", "Sandia", "CERTEC")
        pairs = {
            name: fire_trials.pool_fluxes(method, fire_trials.group(fire_trials.POOLS, name))
            for name in campaigns
        }
    else:
        pairs = {
            name: fire_trials.jet_fluxes(fire_trials.group(fire_trials.JETS, name))
            for name in ("Loughborough", "Ekoto")
        }
    return {name: np.log(measured / predicted) for name, (predicted, measured) in pairs.items()}


def _of_fireballs(method):
    """Each set has its own target, as a study would. A thermal dose counts as the flux that would give it."""
    flux, dose = (
        fireball_trials.shell_ratios(method, each, as_published=True) for each in ("flux", "thermal_dose")
    )
    sandia = []
    for trial in fireball_trials.SANDIA:
        distances, _, peaks = np.array(fireball_trials.TRIALS[trial]["peaks"]).T
        sandia.append(np.log(peaks / fireball_trials.trial_ball(method, trial, distances).flux))
    return {"Shell": -np.log(np.r_[flux, dose**0.75]), "Sandia": np.concatenate(sandia)}


def _summed_up(campaigns):
    """The bias; the centre of the law, which small trials may raise but not lower; each one's mean square."""
    bias = np.mean([each.mean() for each in campaigns])
    return bias, max(bias, 0.0), [((each - max(bias, 0.0)) ** 2).mean() for each in campaigns]


def _kept(hazard, method, without):
    return [each for name, each in residuals(hazard, method).items() if (hazard, name) != without]


def common_spread(without=None):
    """Of all campaigns together, widened by Student's t for their number."""
    fits = [_summed_up(_kept(*each, without)) for each in USUAL.items()]
    squares = [square for _, _, own in fits for square in own]
    freedom = len(squares) - sum(centre > 0 for _, centre, _ in fits)
    return np.sqrt(np.mean(squares)) * stats.t.ppf(0.95, freedom) / _Z


def model_error(hazard, method, without=None):
    """Its bias, and the centre and spread of its law, all in logarithms. A few campaigns cannot narrow it."""
    bias, centre, squares = _summed_up(_kept(hazard, method, without))
    return bias, centre, max(np.sqrt(np.mean(squares)), common_spread(without))


def held_when_left_out(hazard, method):
    """For every measurement: whether the 90 % band that is fitted to the other campaigns holds it."""
    held = []
    for name, each in residuals(hazard, method).items():
        _, centre, spread = model_error(hazard, method, (hazard, name))
        held.append(abs(each - centre) <= _Z * spread)
    return np.concatenate(held)


def disagreement(kind):
    """The root mean square of the logarithm of the other sets' frequencies over the Order's."""
    row = row_for(kind, 0.1, 100, False)
    order = np.log([sum(row[key] for key in keys) for keys in FREQUENCIES[kind]["order"]])
    return np.sqrt(((np.array([*FREQUENCIES[kind]["sets"].values()])[..., 0] - order) ** 2).mean())


def stated_spread():
    """The median of the sets' own sigmas, each of which rests on few events."""
    sets = (
        each
        for kind in FREQUENCIES.values()
        for part in ("sets", "unlike")
        for each in kind.get(part, {}).values()
    )
    return np.median([sigma for each in sets for _, sigma in each])


def toxic_spread():
    """Of the concentration that kills half in ten minutes, by the other sets over that by the default."""

    def lethal(harm, gas):
        if not isinstance(harm, ToxicProbit):
            return harm[0] / _BREATHED
        return (harm.load_at(0.5, vapour_density(SUBSTANCES[gas].molar_mass, 20)) / _BREATHED) ** (1 / harm.n)

    usual = TOXIC_SETS[PROBIT_SET].gases
    others = (pair for name, each in TOXIC_SETS.items() if name != PROBIT_SET for pair in each.gases.items())
    return np.sqrt(
        np.mean([np.log(lethal(harm, gas) / lethal(usual[gas], gas)) ** 2 for gas, harm in others])
    )


def text():
    lines = [
        "# Made by python docs/make; docs/validation.md gives the method. All are in natural logarithms.",
        f"common = {common_spread():.2f}",
        f"toxic = {toxic_spread():.2f}",
        f"frequency = {stated_spread():.2f}",
        "\n[frequencies]",
        *(f"{kind} = {max(disagreement(kind), stated_spread()):.2f}" for kind in FREQUENCIES),
    ]
    for hazard, methods in METHODS.items():
        lines.append(f"\n[errors.{hazard}]")
        for method in methods:
            lines.append(
                "{} = {{ bias = {:.2f}, spread = {:.2f} }}".format(method, *model_error(hazard, method)[::2])
            )
    return "\n".join(lines) + "\n"
