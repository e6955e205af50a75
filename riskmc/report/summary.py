"""The content of summary.json: the results without their samples, curves and maps."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from riskmc.report.digest import has_whole_trees, largest, recorded, scenario_weights, summed_by, zones


def _estimate(name: str) -> dict[str, str]:
    return {part: f"{name}_{part}" for part in ("mean", "nominal", "band", "error", "band_error")}


def _change(name: str) -> dict[str, str]:
    ways = {"probability_lower": f"{name}_falls", "probability_higher": f"{name}_rises"}
    return _estimate(f"{name}_change") | {"means": f"{name}_mean"} | ways


def _sobol(prefix: str) -> dict[str, str]:
    parts = [f"{order}{end}" for order in ("first", "total") for end in ("", "_low", "_high")]
    return {part: f"{prefix}sobol_{part}" for part in (*parts, "note")}


def _drivers(name: str) -> dict[str, str]:
    return _sobol(f"{name}_") | {part: f"{name}_{part}" for part in ("narrowing", "narrowing_error")}


_VERDICT_PARTS = (
    "criteria",
    "subject",
    "kind",
    "limit",
    "state",
    "reason",
    "modelled_only",
    "met",
    "probability",
    "probability_error",
    "nominal_limit",
    "nominal_state",
    "nominal_reason",
)
_SECTIONS = {
    "results": {
        "risk_reach": _estimate("risk_reach")
        | {"bearing": "risk_reach_bearing", "source": "risk_reach_source"},
        "individual_risk": _estimate("individual_risk"),
        "risk_distance": _estimate("risk_distance"),
        "receptor_risk": _estimate("receptor_risk") | {"role": "receptor_role"},
        "person_risk": _estimate("person_risk") | {"role": "person_role"},
        "pll": _estimate("pll"),
        "fn": _estimate("fn"),
        "verdicts": {part: f"verdict_{part}" for part in _VERDICT_PARTS} | _estimate("verdict"),
        "scenarios": {
            "frequency": "scenario_frequency",
            "source": "scenario_source",
            "hazard": "scenario_hazard",
            "pll_share": "pll_share",
        },
        "receptor_shares": {"share": "receptor_share"},
        "not_modelled": {"frequency": "unmodelled_frequency"},
        "sobol": _sobol(""),
        "pll_sobol": _drivers("pll"),
        "receptor_sobol": _drivers("receptor"),
    },
    "comparison": {
        f"{name}_change": _change(name) for name in ("individual_risk", "receptor_risk", "pll", "fn")
    },
}
# With whole event trees these sections hold only the weightiest scenarios; results.nc has them all.
_LONGEST, MOST_SCENARIOS = ("receptor_shares", "sobol"), 100
_ATTRIBUTES = ("kind", "format", "title", "title_a", "title_b", "seed", "samples", "aleatory_samples")


def summary(results: xr.Dataset) -> dict[str, Any]:
    """Each section is a list of records, or one record where it has no coordinates. NaN becomes null."""
    wanted = (*_ATTRIBUTES, "precision", "relative_error")
    content = {key: results.attrs[key] for key in wanted if key in results.attrs}
    content["quantiles"] = results["quantile"].to_numpy().tolist()
    content["warnings"] = recorded(results, "warnings")
    if "assumptions" in results.attrs:
        content["assumptions"] = recorded(results, "assumptions")
    of_zones = {each["variable"]: _estimate(each["variable"]) for each in zones(results)}
    if has_whole_trees(results):
        names = {"frequency": "scenario_frequency", "pll_share": "pll_share"}
        for by in ("source", "hazard"):
            content[f"{by}s"] = _records(
                {key: summed_by(results, name, by) for key, name in names.items() if name in results}
            )
    for section, parts in (_SECTIONS[results.attrs["kind"]] | of_zones).items():
        if present := {key: results[name] for key, name in parts.items() if name in results}:
            if section in _LONGEST and has_whole_trees(results):
                leading = largest(scenario_weights(results), MOST_SCENARIOS)
                present = {key: part.sel(scenario=leading) for key, part in present.items()}
            content[section] = _records(present)
    return content


def _records(parts: Mapping[str, xr.DataArray]) -> Any:
    first = next(iter(parts.values()))
    rows = {str(dim): first[dim].to_numpy().tolist() for dim in first.dims}
    values = {key: part.broadcast_like(first).transpose(*rows, ...) for key, part in parts.items()}
    arrays = {key: part.to_numpy() for key, part in values.items()}
    records = [
        {dim: rows[dim][position] for dim, position in zip(rows, index, strict=True)}
        | {key: _without_nan(array[(*index, ...)].tolist()) for key, array in arrays.items()}
        for index in np.ndindex(first.shape)
    ]
    return records if rows else records[0]


def _without_nan(value: Any) -> Any:
    if isinstance(value, list):
        return [_without_nan(each) for each in value]
    return None if isinstance(value, float) and math.isnan(value) else value
