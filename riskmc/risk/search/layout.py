"""A site with the point at which each receptor's risk is taken."""

from riskmc.messages import Message
from riskmc.physics.numerics import lazy
from riskmc.risk.engine.passes import Pass, with_usable
from riskmc.risk.engine.placement import Points
from riskmc.risk.engine.request import Request
from riskmc.risk.sampling.samples import in_outer_loop, sample
from riskmc.risk.search.peaks import most_exposed
from riskmc.risk.site.effects import SiteEffects
from riskmc.study.model import Value

SEARCH_SAMPLES, WITH_EQUIPMENT = 1024, 128


class Site(SiteEffects):
    @lazy
    def receptor_points(self) -> list[tuple[Value, Value]]:
        """A polygon's place is its most exposed point, which depends on neither the seed nor the samples."""
        peaks: list[tuple[float, float]] = []
        if areas := [receptor.polygon for receptor in self.model.receptors if receptor.polygon]:
            self.engine.progress.begin(Message("The most exposed point of each polygon"))
            # One loop holds more values of an aleatory input than two, and follows its tails too.
            model = in_outer_loop(self.model, self.model.labels(aleatory=True))
            candidates = sample(model, WITH_EQUIPMENT if model.has_equipment else SEARCH_SAMPLES, 1, seed=0)
            search = with_usable(candidates, lambda samples: Pass(self, samples, Request(has_field=True)))
            peaks = most_exposed(search, areas)
        return [
            peaks.pop(0) if receptor.polygon else (receptor.x, receptor.y)
            for receptor in self.model.receptors
        ]

    @property
    def at_receptors(self) -> Points | None:
        return Points(*zip(*self.receptor_points, strict=True)) if self.model.receptors else None
