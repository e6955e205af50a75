"""The figures that can be drawn, each with a caption of its own."""

import re
from collections.abc import Sequence

import xarray as xr

from riskmc.messages import say
from riskmc.report.digest import mapped_limits, tree_pages
from riskmc.report.document import Figure
from riskmc.report.wording import power_of_ten


class Figures:
    def __init__(self, results: xr.Dataset, names: Sequence[str]) -> None:
        self._results, self._names = results, names

    def named(self, *stems: str) -> list[Figure]:
        """Further pages of a figure have a number after its name."""
        found = []
        for stem in stems:
            pages = [name for name in self._names if re.fullmatch(rf"{stem}(_\d+)?", name)]
            found += [Figure(name, self._caption(stem, page, len(pages))) for page, name in enumerate(pages)]
        return found

    @property
    def leading_map(self) -> str:
        return "norm_map" if "norm_map" in self._names else "risk_map"

    def _caption(self, stem: str, page: int, pages: int) -> str:
        if stem == "exceedance_map":
            limit = power_of_ten(mapped_limits(self._results)[-1 - page])
            return say("Map of the probability that individual risk exceeds {} a year", limit)
        if stem == "event_trees":
            first, last = (tree_pages(self._results)[page][end] + 1 for end in (0, -1))
            return say("Event tree {}", first) if first == last else say("Event trees {} to {}", first, last)
        caption = {
            "individual_risk": say("Individual risk east of the first source, with its band"),
            "norm_map": say("Map of individual risk by the norm"),
            "site_map": say("Individual risk on the site: a close view"),
            "risk_map": say("Map of the mean individual risk"),
            "risk_map_band": say("Maps of individual risk at each quantile"),
            "fn_curve": say("Societal risk: the F-N curve with its band"),
            "shares": say("Where the mean risk comes from"),
            "hazard_shares": say("Each hazard's share of the mean risk"),
            "lethality": say("Probability of death against distance, with its band"),
            "coefficient_sets": say("Probability of death by each published method, at median inputs"),
            "risk_drivers": say("Sobol indices of the risk"),
            "narrowing": say("Expected narrowing of the band if one input were known"),
            "sobol": say("Sobol indices of lethality at chosen distances"),
            "sobol_along_distance": say("Total Sobol indices of lethality against distance"),
            "inputs": say("The uncertain inputs as they were sampled"),
            "risk_change": say("Change in individual risk from A to B"),
        }[stem]
        return caption if pages == 1 else say("{}, sheet {} of {}", caption, page + 1, pages)
