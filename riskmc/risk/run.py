"""The main job: from a study to one Dataset."""

from typing import Any

import xarray as xr

from riskmc.messages import Message, term
from riskmc.risk.parallel.engine import Engine
from riskmc.risk.plant.items import item_attributes, scenario_variables
from riskmc.risk.plant.trees import tree_attributes
from riskmc.risk.results import inputs, risk_distances
from riskmc.risk.results.along_distance import curve_variables, profile_variables
from riskmc.risk.results.coefficient_sets import published_set_variables
from riskmc.risk.results.maps import map_variables, with_grid_mapping
from riskmc.risk.results.methods import method_attributes, weightiest_first, worked_example
from riskmc.risk.results.nominal import nominal_variables
from riskmc.risk.results.precision import sample_to_precision
from riskmc.risk.results.receptors import fn_variables, person_variables, receptor_variables
from riskmc.risk.results.rulings import Rulings, no_better_than, undecided_warnings, verdict_variables
from riskmc.risk.results.sensitivity import Analysis
from riskmc.risk.results.solves import check_solves
from riskmc.risk.results.variables import Variables, dataset
from riskmc.risk.results.warnings import model_cautions, sampling_cautions, undeclared_doubts
from riskmc.risk.sampling.draws import Experiment
from riskmc.risk.site import grids
from riskmc.risk.site.fields import Fields
from riskmc.risk.site.layout import Site
from riskmc.risk.workload import require_feasible
from riskmc.study.model import Model
from riskmc.study.nominal import nominal
from riskmc.study.schema.document import FORMAT
from riskmc.study.study import Study, model_of


def run_study(study: Study, engine: Engine) -> xr.Dataset:
    model, progress = model_of(study), engine.progress
    progress.expect(_stages(model), require_feasible(model).seconds)
    site = Site(model, engine)
    distances, grid = grids.output_distances(site), grids.map_grid(site)
    headline = sample_to_precision(site, distances, progress.begin)
    experiment, draws, unseen = headline.experiment, headline.experiment.draws, headline.unseen
    for_figures, means = site.for_figures(experiment), experiment.for_means.draws
    warnings = [*model_cautions(site, draws), *sampling_cautions(site, headline)]
    variables, of_solves = check_solves(site, draws)
    variables |= inputs.site_variables(site, means)
    warnings += of_solves

    progress.begin(Message("Lethality and risk against distance"))
    variables |= profile_variables(site, experiment, distances)
    rulings = []
    if headline.risk_and_pll is not None:
        progress.begin(Message("Receptors and F-N curves"))
        variables |= receptor_variables(site, means, headline.risk_and_pll, unseen.of_receptors)
        if headline.person_risk:
            variables |= person_variables(site, headline.person_risk, unseen.of_persons(unseen.at_places))
        variables |= fn_variables(site, experiment, for_figures)
        rulings = list(map(Rulings(site, experiment).of, headline.verdicts))
    by_the_norm = site
    if model.preset:
        by_the_norm, deaths = Site(nominal(model), engine), variables.get("deaths")
        own, own_rulings = nominal_variables(
            by_the_norm, distances, grid, None if deaths is None else deaths.data
        )
        variables, rulings = variables | own, list(map(no_better_than, rulings, own_rulings))
    variables |= verdict_variables(site, rulings)
    warnings += undecided_warnings(rulings, warnings)
    variables |= _figure_variables(site, for_figures, grid)
    warnings += grid.warnings if grid else ()
    variables |= scenario_variables(by_the_norm)
    by_weight = weightiest_first(site, variables)
    variables |= published_set_variables(site, by_weight)
    if model.sensitivity and not draws.epistemic:
        warnings.append(
            Message("sensitivity: no input is uncertain (epistemic), so there is nothing to rank.")
        )
    elif model.sensitivity:
        progress.begin(Message("Sobol indices of lethality"))
        analysis = Analysis(site, draws, model.sensitivity)
        variables |= analysis.of_lethality(grids.sensitivity_distances(site), progress.advance)
        if model.receptors:
            progress.begin(Message("Sobol indices of risk and PLL"))
            variables |= analysis.of_risk(progress.advance)

    variables = inputs.common_variables(draws) | variables | inputs.input_variables(draws)
    attributes = inputs.common_attributes("results", draws, model.sampling.seed, warnings)
    attributes |= (
        inputs.study_attributes(model) | method_attributes(model) | worked_example(by_the_norm, by_weight)
    )
    attributes |= {"study": _with_defaults(study, site, grid), "relative_error": headline.relative_error}
    attributes |= item_attributes(by_the_norm.model) | tree_attributes(by_the_norm.model)
    attributes["undeclared"] = undeclared_doubts(model)
    attributes["circular"] = int(site.is_circular)
    attributes["figure_samples"] = for_figures.draws.size
    if model.sampling.precision:
        attributes["precision"] = model.sampling.precision
    return dataset(with_grid_mapping(variables, model), attributes)


def _stages(model: Model) -> dict[str, float]:
    """Their usual shares of the time."""
    people, ranked = bool(model.receptors), bool(model.sensitivity and model.labels(aleatory=False))
    return {
        term("Drawing {:,} samples"): 20,
        term("Lethality and risk against distance"): 7,
        term("Receptors and F-N curves"): 9 * people,
        term("The norm's own figures"): 10 * bool(model.preset),
        term("Zones and risk distances"): 40,
        term("Risk map"): 10 * model.output.map.enabled,
        term("Sobol indices of lethality"): 5 * ranked,
        term("Sobol indices of risk and PLL"): 25 * ranked * people,
    }


def _figure_variables(site: Site, experiment: Experiment, grid: grids.MapGrid | None) -> Variables:
    site.engine.progress.begin(Message("Zones and risk distances"))
    fields = Fields.of(site, experiment, grids.field_bounds(site, grid))
    variables: Variables = {}
    for hazard in site.model.hazards:
        variables |= risk_distances.zone_variables(site, experiment, hazard)
    variables |= risk_distances.risk_distance_variables(site, experiment, fields) | curve_variables(
        site, fields
    )
    if grid is not None:
        site.engine.progress.begin(Message("Risk map"))
        variables |= map_variables(site, fields, grid)
    return variables


def _with_defaults(study: Study, site: Site, grid: grids.MapGrid | None) -> dict[str, Any]:
    """The study with the settings that were used, so that a change of defaults cannot change a repeat."""
    model, tables = site.model, study.to_dict()
    output = {"distances": grids.output_distances(site).tolist(), "quantiles": model.output.quantiles}
    tables |= {"format": FORMAT, "sampling": model.sampling.given()}
    tables["output"] = tables.get("output", {}) | output
    if grid is not None:
        x, y = grid.x[[0, -1]].tolist(), grid.y[[0, -1]].tolist()
        if scale := model.ground_scale:
            x, y = (
                [scale.inverse.on_ground(axis, end) for end in ends]
                for axis, ends in zip("xy", (x, y), strict=True)
            )
        tables["output"]["map"] = {"x": x, "y": y, "cell": grid.cell}
    if model.sensitivity:
        distances = grids.sensitivity_distances(site).tolist()
        tables["sensitivity"] = model.sensitivity.given() | {"distances": distances}
    return tables
