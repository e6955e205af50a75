"""One release as a shallow layer: its solve, and the few numbers that sum it up."""

from dataclasses import dataclass, replace

import numpy as np

from riskmc.hazards.clouds.poisons import probit_beside_table
from riskmc.hazards.clouds.questions import Findings, Questions
from riskmc.messages import Message
from riskmc.physics import toxic
from riskmc.physics.dense_gas import DEFAULT_CELLS, FLAT, Cloud, Grid, Ground, Release, Wind, solve
from riskmc.physics.numerics import Array

CELLS_IN_EXTENT = 200
# Round times, ten to a decade, since the end is not known beforehand.
_LADDER = tuple(
    step * 10**power / 10 for power in range(5) for step in (10, 12, 15, 20, 25, 30, 40, 50, 60, 80)
)


@dataclass(frozen=True, kw_only=True)
class LayerCase(Questions):
    """`extent` fixes a square grid around the source."""

    release: Release
    wind: Wind
    ground: Ground = FLAT
    cells: int | None = None
    extent: float | None = None
    until: float | None = None
    times: tuple[float, ...] = ()  # of the pictures

    @property
    def gas_density(self) -> float:
        return self.release.gas_density

    def solve(self, *, history: bool) -> Cloud:
        """With `history`, the cloud has snapshots at round times throughout."""
        release, grid = self.release, None
        if self.extent is not None:
            grid = Grid.square(release.x, release.y, self.extent, self.cells or CELLS_IN_EXTENT)
        return solve(
            release,
            self.wind,
            self.ground,
            threshold=self.concentration,
            least_load=self.least_load,
            exponent=self.exponent,
            cells=self.cells or DEFAULT_CELLS,
            grid=grid,
            until=self.until,
            times=self.times,
            times_if_reached=(0.0, *_LADDER, *filter(None, [self.until])) if history else (),
        )

    def effective_areas(self, cloud: Cloud, load: Array) -> Array:
        """∫P dA over the open ground [m²], for each grade or worse."""
        return np.asarray(self.probabilities(load[~cloud.built]).sum(axis=1) * cloud.grid.cell**2)

    def _fatal_radius(self, cloud: Cloud) -> float:
        return cloud.reach(0.5, self.probabilities(cloud.load)[0], downwind=False)

    def findings(self, cloud: Cloud, earlier: list[Message]) -> Findings:
        release, warnings, harm = self.release, [*earlier, *cloud.warnings], {}
        figures = {key: getattr(release, key) for key in ("mass", "gas_density", "volume", "reduced_gravity")}
        figures |= {"diameter": 2 * release.radius, "wind_speed": self.wind.speed}
        if (level := self.concentration) is not None:
            figures |= {"concentration": level, "distance": cloud.reach(level)}
            figures["radius"] = cloud.reach(level, downwind=False)
            figures["area"] = float(((cloud.peak >= level) & ~cloud.built).sum() * cloud.grid.cell**2)
            if level >= (share := 100 * release.volume_fraction):
                warnings.append(Message("The release has only {:.3g} % of gas by volume.", share))
        if self.grades:
            areas, any_depth = (
                self.effective_areas(cloud, each) for each in (cloud.load, cloud.load_at_any_depth)
            )
            halfway = np.array(
                [cloud.reach(0.5, each, downwind=False) for each in self.probabilities(cloud.load)]
            )
            harm = {"effective_areas": areas, "effective_areas_at_any_depth": any_depth}
            harm["grade_radii"] = halfway
            harm |= {} if self.density is None else {"casualties": self.casualties(areas)}
            warnings += toxic.hidden_dose_warning(areas[0], any_depth[0])
            if self.rival:
                other = replace(self, harm=self.rival, concentration=None, times=())
                figures["probit_distance"] = other._fatal_radius(other.solve(history=False))
                warnings.append(probit_beside_table(halfway[0], figures["probit_distance"]))
        figures |= {"end_time": cloud.end_time, "mass_error": cloud.mass_error}
        solve = {key: getattr(cloud, key) for key in ("cell_range", "left_domain", "unfinished")}
        return Findings(
            Message("Heavy-gas cloud, as a shallow layer"), figures, self.by_grade(harm), solve, warnings
        )
