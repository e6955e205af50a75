"""The labels of results, put into the reader's words."""

import xarray as xr

from riskmc.messages import say
from riskmc.report.digest import recorded

_INPUTS = ("input", "other_input", "numeric_input")


def with_named_doubts(results: xr.Dataset) -> xr.Dataset:
    """The inputs of the typical doubt have English names for labels."""
    names = {
        each["label"]: say(each["label"]) for each in recorded(results, "inputs") or () if "basis" in each
    }
    dims = (dim for dim in _INPUTS if names and dim in results.coords)
    return results.assign_coords(
        {dim: [names.get(each, each) for each in results[dim].to_numpy().tolist()] for dim in dims}
    )
