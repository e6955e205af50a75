"""The main job: from a study to one Dataset."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from riskmc.messages import Message
from riskmc.risk.assumptions import Judgement, assumption_records, judged
from riskmc.risk.engine.passes import Pass
from riskmc.risk.engine.request import Request
from riskmc.risk.harm import societal
from riskmc.risk.parallel.engine import Engine
from riskmc.risk.plant.items import item_attributes, scenario_variables
from riskmc.risk.plant.trees import tree_attributes
from riskmc.risk.point_estimate import nominal_variables
from riskmc.risk.results import inputs, receptors, risk_distances
from riskmc.risk.results.along_distance import curve_variables, profile_variables
from riskmc.risk.results.coefficient_sets import published_set_variables
from riskmc.risk.results.headline import eastward, for_figures, is_held_whole, sample_to_precision
from riskmc.risk.results.maps import map_variables, with_grid_mapping
from riskmc.risk.results.methods import method_attributes, weightiest_first, worked_example
from riskmc.risk.results.rulings import no_better_than, undecided_warnings, verdict_variables
from riskmc.risk.results.sensitivity import sensitivity_variables
from riskmc.risk.results.solves import check_solves
from riskmc.risk.results.variables import Variables, dataset
from riskmc.risk.results.warnings import model_notes, model_warnings, sampling_cautions, undeclared_doubts
from riskmc.risk.sampling.samples import Samples
from riskmc.risk.search import grids
from riskmc.risk.search.layout import Site
from riskmc.risk.workload import require_feasible
from riskmc.study.nominal import nominal
from riskmc.study.schema.document import FORMAT
from riskmc.study.study import Study, model_of
from riskmc.uncertainty.laws import Array


class _Found(NamedTuple):
    """The results of the study as it is written. The field is no longer held."""

    samples: Samples
    variables: Variables
    attributes: dict[str, object]
    warnings: list[Message]
    judgement: Judgement


def run_study(study: Study, engine: Engine) -> xr.Dataset:
    require_feasible(model := model_of(study))
    site = Site(model, engine)
    distances, grid = grids.output_distances(site), grids.map_grid(site)
    samples, variables, attributes, warnings, judgement = _results(study, site, distances, grid)
    by_the_norm, rulings, notes = site, judgement.rulings, model_notes(site, samples.plain)
    if model.preset:
        by_the_norm, deaths = Site(nominal(model), engine), variables.get("deaths")
        point_estimate, judgement = nominal_variables(
            study, by_the_norm, distances, grid, np.zeros(0) if deaths is None else deaths.data
        )
        variables, rulings = variables | point_estimate, list(map(no_better_than, rulings, judgement.rulings))
    variables |= verdict_variables(site, rulings)
    warnings += undecided_warnings(rulings, warnings)
    warnings += grid.warnings if grid else ()
    engine.progress.begin(Message("The scenarios at their median inputs"))
    variables |= scenario_variables(by_the_norm)
    by_weight = weightiest_first(site, variables)
    variables |= published_set_variables(site, by_weight)
    if model.sensitivity and not model.labels(aleatory=False):
        warnings.append(
            Message("sensitivity: no input is uncertain (epistemic), so there is nothing to rank.")
        )
    elif model.sensitivity:
        variables |= sensitivity_variables(site, samples.plain, model.sensitivity)

    variables = inputs.common_variables(samples) | variables | inputs.input_variables(samples)
    attributes |= inputs.common_attributes("results", samples, model.sampling.seed, warnings, notes)
    attributes["assumptions"] = assumption_records(judgement, rulings)
    attributes |= (
        inputs.study_attributes(model) | method_attributes(model) | worked_example(by_the_norm, by_weight)
    )
    attributes |= item_attributes(by_the_norm.model) | tree_attributes(by_the_norm.model)
    attributes["study"] = _with_defaults(study, site, grid)
    attributes["undeclared"] = undeclared_doubts(model)
    attributes["circular"] = int(site.is_circular)
    if model.sampling.precision:
        attributes["precision"] = model.sampling.precision
    return dataset(with_grid_mapping(variables, model), attributes)


def _results(study: Study, site: Site, distances: Array, grid: grids.MapGrid | None) -> _Found:
    model = site.model
    counts = list(dict.fromkeys(receptors.populations_of(model).values())) if model.receptors else []
    steps = np.concatenate([np.zeros(0), *(societal.exact_steps(site, count) for count in counts)])
    curve = grids.curve_distances(site, max(site.reach.values()), 121)

    def fn_curve(samples: Samples) -> Array:
        return np.union1d(societal.curve_deaths(samples.plain), steps)

    def figures(samples: Samples) -> Request:
        return Request(counts=counts, deaths=fn_curve(samples), curve=curve, zones=True, has_field=True)

    def everything(samples: Samples) -> Request:
        if not is_held_whole(samples):
            return Request(shares=True)
        deaths = np.union1d(fn_curve(samples), receptors.output_deaths(samples))
        points = eastward(site.origin, distances)
        return replace(figures(samples), deaths=deaths, shares=True, points=points, distances=distances)

    headline = sample_to_precision(site, everything, distances, Message("Evaluating the accidents"))
    evaluated = headline.evaluated
    samples = headline.evaluated.samples
    judgement = judged(
        headline, None if model.preset else study
    )  # with a preset, the point estimate is tested
    variables, of_solves = check_solves(site, samples.plain)
    warnings = [*model_warnings(site), *sampling_cautions(site, headline), *of_solves]
    variables |= inputs.site_variables(evaluated) | profile_variables(evaluated, distances)
    with_field = for_figures(evaluated, figures(samples))
    if model.receptors:
        variables |= receptors.receptor_variables(site, evaluated, headline.unseen)
        variables |= receptors.fn_variables(evaluated, receptors.output_deaths(samples))
        variables |= receptors.fn_curve_variables(with_field, fn_curve(samples))
    attributes = {"relative_error": headline.relative_error, "figure_samples": with_field.samples.size}
    return _Found(
        samples, variables | _figure_variables(site, with_field, grid), {**attributes}, warnings, judgement
    )


def _figure_variables(site: Site, evaluated: Pass, grid: grids.MapGrid | None) -> Variables:
    site.engine.progress.begin(Message("Risk distances"))
    variables: Variables = {}
    for hazard in site.model.hazards:
        variables |= risk_distances.zone_variables(evaluated, hazard)
    variables |= risk_distances.risk_distance_variables(site, evaluated.field, evaluated.samples.plain)
    variables |= curve_variables(evaluated, grids.risk_curve_distances(site))
    if grid is not None:
        site.engine.progress.begin(Message("Risk map"))
        variables |= map_variables(site, evaluated.field, grid)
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
