"""One release by the integral model: its fields, and the few numbers that sum it up."""

import math
from dataclasses import dataclass, replace

import numpy as np

from riskmc.hazards.clouds import INTEGRAL
from riskmc.hazards.clouds.blending import tracks_of
from riskmc.hazards.clouds.footprint import load_reach
from riskmc.hazards.clouds.model import BEYOND_TRIALS, FARTHEST_TRIED
from riskmc.hazards.clouds.poisons import probit_beside_table, too_brief, underrated_within
from riskmc.hazards.clouds.questions import Findings, Questions
from riskmc.messages import InputError, Message
from riskmc.physics.dense_gas.limits import unfinished as unfinished_at
from riskmc.physics.flash_fire import vapour_density
from riskmc.physics.integral import box, fields
from riskmc.physics.numerics import GRAVITY, Array, lazy
from riskmc.physics.toxic import ToxicProbit

_STEPS = np.linspace(0, 1, 241) ** 2
_SHOWN_RELEASE = (
    "duration",
    "temperature",
    "liquid_fraction",
    "air_temperature",
    "roughness",
    "averaging_time",
)


@dataclass(frozen=True, kw_only=True)
class IntegralCase(Questions):
    """The release's averaging time is for concentrations. The wind blows from `direction`."""

    release: box.Release
    wind: box.Wind
    dose_averaging: float
    direction: float = 270.0
    x: float = 0.0
    y: float = 0.0
    distance: float | None = None
    height: float = 0.0

    @property
    def gas_density(self) -> float:
        return float(vapour_density(self.release.molar_mass, self.release.air_temperature))

    @lazy
    def _tracks(self) -> list[box.Track]:
        for_doses = self.release._replace(averaging_time=self.dose_averaging)
        return tracks_of([(self.release, self.wind), (for_doses, self.wind)])

    @property
    def track(self) -> box.Track:
        return self._tracks[0]

    def load(self, along: Array, aside: Array, height: float = 0.0) -> Array:
        return fields.toxic_load(self._tracks[1], self.release.duration, self.exponent, along, aside, height)

    def _load_reach(self, load: float) -> float:
        return load_reach(self._tracks[1], self.release.duration, self.exponent, math.log(load))

    @lazy
    def _outline(self) -> tuple[Array, Array]:
        return fields.outline(self.track, (self.concentration or math.inf) / 100)

    @lazy
    def reach(self) -> float:
        """Downwind, of all that is asked about."""
        of_harm = self._load_reach(self.least_load) if self.least_load else 0.0
        return float(max(self._outline[0][-1], of_harm, self.distance or 0.0, 4 * self.track.radius[0]))

    def places(self) -> tuple[Array, Array]:
        """Along the wind and to one side of it, closer together near the source."""
        widest = np.interp(
            self.reach, self.track.front, self.track.radius + 5 * self._tracks[1].crosswind_spread
        )
        return np.r_[-widest * _STEPS[:0:-2], 1.1 * self.reach * _STEPS], widest * _STEPS

    def findings(self, earlier: list[Message]) -> Findings:
        track, warnings, harm = self.track, list(earlier), {}
        figures = {"mass": self.release.mass, **{key: getattr(self.release, key) for key in _SHOWN_RELEASE}}
        figures |= {"gas_density": self.gas_density, "reduced_gravity": GRAVITY * track.weight[0]}
        figures |= {"diameter": 2 * track.radius[0], "wind_speed": self.wind.speed}
        if (level := self.concentration) is not None:
            along, half = self._outline
            figures |= {"concentration": level, "distance": along[-1], "radius": np.hypot(along, half).max()}
            figures["area"] = (np.diff(along) * (half[1:] + half[:-1])).sum()
            if level >= 100 * track.share[0]:
                warnings.append(
                    Message("The release has only {:.3g} % of gas by volume.", 100 * track.share[0])
                )
        if self.distance is not None:
            figures |= self._at_distance(self.distance)
            if self.height > np.interp(self.distance, track.front, track.depth):
                warnings.append(
                    Message("That height is above the box, whose values there are too low; try the ground.")
                )
        if self.grades:
            along, aside = self.places()
            cells = 2 * np.outer(
                np.gradient(along), np.diff(np.r_[0, (aside[1:] + aside[:-1]) / 2, aside[-1]])
            )
            areas = (self.probabilities(self.load(along, aside)) * cells).sum(axis=(1, 2))
            harm = {
                "effective_areas": areas,
                "grade_radii": np.array([*map(self._load_reach, self.halfway_loads)]),
            }
            harm |= {} if self.density is None else {"casualties": self.casualties(areas)}
        if isinstance(self.harm, ToxicProbit) and (
            within := underrated_within(self._tracks[1], self.release.duration, self.harm, self.gas_density)
        ):
            warnings.append(too_brief(within))
        if self.rival:
            other = replace(self, harm=self.rival)
            figures["probit_distance"] = other._load_reach(other.halfway_loads[0])
            warnings.append(probit_beside_table(harm["grade_radii"][0], figures["probit_distance"]))
        farthest = max([figures.get("distance", 0.0), self.distance or 0.0, *harm.get("grade_radii", ())])
        if unfinished := bool(farthest > 0.99 * track.front[-1]):
            warnings.append(unfinished_at(track.time[-1]))
        warnings += [Message("{}.", BEYOND_TRIALS)] * bool(farthest > FARTHEST_TRIED)
        details = {"dispersion": INTEGRAL, "stability": str(self.wind.stability), "unfinished": unfinished}
        numbers = {key: float(each) for key, each in figures.items()}
        return Findings(
            Message("Gas cloud, by the integral model"), numbers, self.by_grade(harm), details, warnings
        )

    def _at_distance(self, distance: float) -> dict[str, float]:
        if distance > self.track.front[-1]:
            raise InputError(
                "the cloud is followed for {:.0f} m; give a shorter distance", self.track.front[-1]
            )
        found = {"peak": 100 * float(fields.peak_on_axis(self.track, distance, self.height))}
        if self.grades:
            found["lethality"] = self.probabilities(
                self.load(np.array([distance]), np.zeros(1), self.height)
            )[0].item()
        return found
