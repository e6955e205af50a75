"""What the results record about the study, so that the file alone can redraw and repeat the run."""

from collections.abc import Iterator, Mapping, Sequence
from importlib.metadata import version

import numpy as np
import shapely

from riskmc.messages import Message, Text
from riskmc.risk.engine.passes import Pass
from riskmc.risk.results.variables import PER_YEAR, Variables, text, variable
from riskmc.risk.sampling.samples import Samples
from riskmc.study.model import Model
from riskmc.uncertainty.laws import Array

RESULTS_FORMAT = 1
_PACKAGES = ("riskmc", "numpy", "scipy", "SALib", "xarray", "shapely")


def common_attributes(
    kind: str, samples: Samples, seed: int, warnings: Sequence[Message], notes: Sequence[Message]
) -> dict[str, object]:
    return {
        "kind": kind,
        "format": RESULTS_FORMAT,
        "seed": seed,
        "samples": samples.size,
        "aleatory_samples": samples.draws.inner_size if samples.draws.aleatory else 0,
        "versions": {package: version(package) for package in _PACKAGES},
        "warnings": [*warnings, *(note for note in notes if note not in warnings)],
        "notes": [note for note in notes if note not in warnings],
    }


def common_variables(samples: Samples) -> Variables:
    quantiles = variable(
        "quantile", samples.draws.model.output.quantiles, "1", "quantile over epistemic samples"
    )
    return {
        "sample": variable("sample", np.arange(samples.size), "1", "epistemic sample"),
        "quantile": quantiles,
    }


def study_attributes(model: Model) -> dict[str, object]:
    """What figures and reports show beside the numbers: the inputs, the limits and the outlines."""
    polygons = {receptor.name: receptor.polygon for receptor in model.receptors if receptor.polygon}
    return {
        "title": model.title,
        "first_source": model.sources[0].name,
        "inputs": sorted(_inputs(model), key=lambda entry: str(entry["label"])),
        "criteria": model.criteria,
        "polygons": {name: shapely.get_coordinates(each).tolist() for name, each in polygons.items()},
        "routes": {source.name: source.route.corners for source in model.sources if source.route},
        "ground_scale": model.ground_scale,
        "buildings": [building.corners for building in model.ground.buildings],
    }


def _inputs(model: Model) -> Iterator[dict[str, object]]:
    blank = dict.fromkeys(("p5", "p50", "p95"))
    for label, shown in (*model.constants.items(), *_weather(model)):
        yield {"label": label, "kind": "fixed", "unit": "", "description": str(shown), **blank}
    for label, each in model.distributions.items():
        points = dict(zip(blank, each.percentiles(), strict=True))
        entry = {"label": label, "kind": each.kind, "unit": each.unit, "description": each.description}
        if factor := model.preset.get(label):
            entry |= {
                "key": factor.key,
                "basis": factor.basis if each.description == factor.description else "own",
            }
        yield {**entry, **(blank if each.names else points)}


def _weather(model: Model) -> Iterator[tuple[str, str]]:
    drifts = any(scenario.drifts or scenario.winds for scenario in model.scenarios)
    for number, wind in enumerate(model.weather.classes if model.weather and drifts else (), start=1):
        place = f"weather.classes[{number}]"
        yield f"{place}.speed", f"{wind.speed:g} m/s"
        if wind.stability:
            yield f"{place}.stability", str(wind.stability)
        yield f"{place}.share", f"{wind.share:.4g}"
        for bearing, share in wind.sectors() if len(wind.rose) > 1 else ():
            yield f"{place}.rose[{bearing:03.0f}°]", f"{share:.4g}"


def unmodelled_frequencies(samples: Samples) -> dict[Text, float]:
    rates: dict[Text, list[float]] = {}
    for label, outcome in samples.draws.model.unmodelled:
        rates.setdefault(label, []).append(samples.mean_frequency(outcome))
    return {label: sum(sorted(rates[label])) for label in sorted(rates, key=str)}


def site_variables(evaluated: Pass) -> Variables:
    site, model = evaluated.site, evaluated.site.model
    sources = sorted(model.sources, key=lambda source: source.name)
    x, y = zip(*(site.median_point(source.x, source.y) for source in sources), strict=True)
    variables = {
        "source": text("source", [source.name for source in sources], "source"),
        "source_x": variable("source", x, "m", "position east"),
        "source_y": variable("source", y, "m", "position north"),
        "scenario": text("scenario", [scenario.label for scenario in model.scenarios], "scenario"),
        "scenario_source": text("scenario", [scenario.source for scenario in model.scenarios], "source"),
        "scenario_hazard": text("scenario", [scenario.hazard.name for scenario in model.scenarios], "hazard"),
        "scenario_frequency": variable(
            "scenario", [scenario.frequency for scenario in evaluated.scenarios], PER_YEAR, "mean frequency"
        ),
    }
    if outcomes := unmodelled_frequencies(evaluated.samples):
        variables["outcome"] = text("outcome", [*outcomes], "outcome of an event tree that is not modelled")
        variables["unmodelled_frequency"] = variable(
            "outcome", [*outcomes.values()], PER_YEAR, "mean frequency, all sources"
        )
    return variables


def input_variables(samples: Samples) -> Variables:
    draws = samples.plain
    aleatory = {label: designs[0] for label, designs in draws.aleatory.items()}
    return _sampled(draws.model, draws.epistemic, "", "sample") | _sampled(
        draws.model, aleatory, "aleatory_", "aleatory_sample"
    )


def _sampled(model: Model, drawn: Mapping[str, Array], prefix: str, axis: str) -> Variables:
    """Numbers and names are stored apart, each by (sample, input)."""
    variables: Variables = {}
    laws = model.distributions
    if numeric := [label for label in drawn if not laws[label].names]:
        dim = f"{prefix}numeric_input"
        values = np.column_stack([drawn[label] for label in numeric])
        variables[dim] = text(dim, numeric, "input")
        variables[f"{prefix}input_unit"] = text(
            dim, [laws[label].unit for label in numeric], "unit of the input"
        )
        variables[f"{prefix}input_samples"] = variable(
            (axis, dim), values, f"see {prefix}input_unit", "sampled value"
        )
    if named := [label for label in drawn if laws[label].names]:
        dim = f"{prefix}choice_input"
        # References to a few strings: as fixed-width text, millions of names would outweigh all else.
        names = np.column_stack(
            [np.array(laws[label].names, object)[drawn[label].astype(int)] for label in named]
        )
        variables[dim] = text(dim, named, "input")
        variables[f"{prefix}choice_samples"] = variable((axis, dim), names, "1", "sampled name")
    return variables
