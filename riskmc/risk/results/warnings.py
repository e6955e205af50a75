"""Warnings about a study and its sampling, and about what its band leaves out."""

from collections.abc import Iterator

from riskmc.messages import Message, some_of
from riskmc.risk.results.methods import method_cautions
from riskmc.risk.results.precision import Headline
from riskmc.risk.sampling.draws import Draws
from riskmc.risk.site.layout import Site
from riskmc.risk.site.reaches import NEGLIGIBLE_RISK
from riskmc.study.model import Model, labels_in

LEAST_TAIL_SAMPLES = 10


def model_cautions(site: Site, draws: Draws) -> list[Message]:
    """What can be said before any risk is computed."""
    model = site.model
    of_layout = _layout_cautions(site) if site.complete else ()
    return [*model.warnings, *method_cautions(site, draws), *_band_omissions(model), *of_layout]


def sampling_cautions(site: Site, headline: Headline) -> Iterator[Message]:
    settings, draws = site.model.sampling, headline.experiment.draws
    if settings.precision and headline.relative_error > settings.precision:
        yield Message(
            "The precision of {:g} % was not reached: after {:,} samples the sampling error of {} is "
            "{:,.2f} %. Raise sampling.max_samples.",
            100 * settings.precision,
            draws.size,
            headline.worst_figure,
            100 * headline.relative_error,
        )
    quantiles = site.model.output.quantiles
    tail = min(quantiles[0], 1 - quantiles[-1]) * draws.size
    if draws.epistemic and tail < LEAST_TAIL_SAMPLES:
        yield Message("Only about {:.1f} samples lie beyond an end of the band. Raise the samples.", tail)
    yield from _unseen_tails(site, headline)


def _unseen_tails(site: Site, headline: Headline) -> Iterator[Message]:
    if headline.risk_and_pll is None:
        return
    means, doubtful = headline.risk_and_pll.mean, []
    beyond = headline.unseen.presence * headline.unseen.aleatory
    for receptor, mean, unseen in zip(site.model.receptors, means, beyond, strict=False):
        if unseen > max(mean / 4, NEGLIGIBLE_RISK):
            doubtful.append(Message("{:.1e} a year at {}", unseen, receptor.name))
    if doubtful:
        yield Message(
            "Accidents rarer than one aleatory sample may add up to {}. Raise sampling.aleatory_samples "
            "before you rely on the risk or the verdicts there.",
            some_of(doubtful),
        )


def _layout_cautions(site: Site) -> Iterator[Message]:
    if coarse := {each.example.source for each in site.near_people if site.stands_are_coarse(each)}:
        yield Message(
            "{}: the route passes so many people that F-N curves may miss a crowd; cut it into several.",
            some_of(sorted(coarse)),
        )
    if coarse_cells := [each.example.label for each in site.effects if site.cells_are_coarse(each)]:
        yield Message(
            "{}: the position or size is spread so widely that deaths in polygons are only roughly counted; "
            "split the source into several, each with a shorter spread.",
            some_of(coarse_cells),
        )


def _band_omissions(model: Model) -> Iterator[Message]:
    epistemic = set(model.labels(aleatory=False))
    if not epistemic:
        yield Message(
            "No input is epistemic, so the band has no width. That does not make the result certain."
        )
        return
    left_out = []
    for hazard in model.hazards:
        keys = ("coefficient_set", *hazard.method_keys)
        inputs = (pair for each in model.scenarios if each.hazard is hazard for pair in each.inputs.items())
        if hazard.method_doubt and not epistemic & labels_in(
            value for key, value in inputs if key.rpartition("/")[2] in keys
        ):
            left_out.append(hazard.method_doubt)
    if any(
        each.drifts and not epistemic & labels_in([each.inputs.get("model_error", 1.0)])
        for each in model.scenarios
    ):
        yield Message(
            "The band leaves out the error of the model of dispersion, "
            "which can be a factor of 2 in distance."
        )
    if not epistemic & labels_in(factor for scenario in model.scenarios for factor in scenario.factors):
        left_out.append(Message("how often accidents happen"))
    if left_out:
        yield Message("The band leaves out doubt about {:and}: the study takes that as known.", left_out)
