"""The norm's own figures: what a study gives without its typical doubt."""

from riskmc.messages import Message
from riskmc.risk.results import inputs, risk_distances
from riskmc.risk.results.maps import mean_map_variables
from riskmc.risk.results.precision import sample_to_precision
from riskmc.risk.results.receptors import fn_variables, person_variables, receptor_variables
from riskmc.risk.results.rulings import Ruling, Rulings, verdict_variables
from riskmc.risk.results.variables import Variables, variable
from riskmc.risk.site import grids
from riskmc.risk.site.layout import Site
from riskmc.risk.site.mean_field import MeanField
from riskmc.uncertainty.laws import Array

_MEANS = ("receptor_risk", "person_risk", "pll", "fn", "verdict", "risk_reach", "risk_map", "close_map")
_OTHERS = {
    **{name: f"{name}_nominal" for name in ("scenario_frequency", "pll_share")},
    **{f"verdict_{part}": f"verdict_nominal_{part}" for part in ("limit", "subject", "state", "reason")},
}


def nominal_variables(
    site: Site, distances: Array, grid: grids.MapGrid | None, deaths: Array | None
) -> tuple[Variables, list[Ruling]]:
    """From the site without its typical doubt, at the map points and death counts of that with it."""
    site.engine.progress.begin(Message("The norm's own figures"))
    headline = sample_to_precision(site, distances, lambda _: None)
    experiment, unseen, rulings = headline.experiment, headline.unseen, []
    means, for_figures = experiment.for_means.draws, site.for_figures(experiment)
    found = inputs.site_variables(site, means)
    if headline.risk_and_pll is not None:
        found |= receptor_variables(site, means, headline.risk_and_pll, unseen.of_receptors)
        if headline.person_risk:
            found |= person_variables(site, headline.person_risk, unseen.of_persons(unseen.at_places))
        found |= fn_variables(site, experiment, None, deaths)
        rulings = list(map(Rulings(site, experiment).of, headline.verdicts))
        found |= verdict_variables(site, rulings)
    field = MeanField(site, for_figures.for_means.draws, grids.field_bounds(site, grid))
    for hazard in site.model.hazards:
        found |= risk_distances.zone_variables(site, for_figures, hazard)
    found["risk_reach_mean"] = variable(
        "risk_level", risk_distances.mean_reach(site, field), "m", risk_distances.ANYWHERE
    )
    found |= mean_map_variables(site, field, grid) if grid else {}

    zones = [each.accident.zones.variable for each in site.model.hazards if each.accident.zones]
    names = {f"{name}_mean": f"{name}_nominal" for name in (*_MEANS, *zones)} | _OTHERS
    kept = {new: found[old] for old, new in names.items() if old in found}
    for attributes in (each.attrs for each in kept.values()):
        attributes["long_name"] = (
            attributes["long_name"].removesuffix(", mean") + ", without the typical doubt"
        )
    return kept, rulings
