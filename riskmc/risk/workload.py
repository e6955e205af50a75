"""How much work and memory a run takes, judged before it starts, and the limits on both."""

import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass

from riskmc.messages import Message, refusal
from riskmc.risk.footprints.effect import Effect
from riskmc.risk.geometry import ladder
from riskmc.risk.results.headline import INNER_ALLOWANCE, MOST_FIGURE_SAMPLES
from riskmc.risk.sampling.samples import MOST_PLAIN, further_size, linear_labels
from riskmc.risk.search import grids
from riskmc.risk.search.layout import Site
from riskmc.risk.site.grouping import effects_of
from riskmc.study.model import Model, labels_in
from riskmc.study.schema.document import Sensitivity

GIGABYTE = 10**9
MOST_OPERATIONS = 1e13
MOST_BYTES = 32 * GIGABYTE

# `python benchmarks/workload.py` fits these five to whole runs, and prints them in this form.
SECONDS_TO_START = 8.2
SECONDS_PER_EVALUATION = 6.1e-9
SECONDS_PER_VALUE = 3e-9
SECONDS_PER_CALL = 9e-4
BYTES_TO_START = 3.3e8

_DEFAULT_DISTANCES, _DEFAULT_MAP_POINTS, _DEFAULT_SOBOL_DISTANCES = 41, 101**2, 15
_CURVE_POINTS = 400  # of the curves for figures, and of the searches for radii
_PROFILE_POINTS = 100  # at which a radial hazard is evaluated for curves and maps
_NODES = 7  # for each aleatory input of a radial hazard
_LOOK_UP = 50  # operations for a point and sample of a source whose position is uncertain
_CALLS = 20  # for one accident in one pass
_POLYGON_POINTS = 150
_SAMPLE_VISITS = 40  # operations on each aleatory sample of an accident: its steps, branch and deaths
_NARROWING_ROWS = 8 * 2048  # for each group of inputs
_HELD_PER_SAMPLE = 4  # numbers, beside those of inputs and receptors


@dataclass(frozen=True)
class Workload:
    """`evaluations` of a hazard at a point, `values` that are summed or sorted, `calls` on arrays."""

    evaluations: float
    values: float
    calls: float
    numbers_held: float

    def __add__(self, other: "Workload") -> "Workload":
        return Workload(*(mine + theirs for mine, theirs in zip(astuple(self), astuple(other), strict=True)))

    @property
    def operations(self) -> float:
        return self.evaluations + self.values

    @property
    def seconds(self) -> float:
        """Processor time; several cores share it."""
        arithmetic = self.evaluations * SECONDS_PER_EVALUATION + self.values * SECONDS_PER_VALUE
        return SECONDS_TO_START + arithmetic + self.calls * SECONDS_PER_CALL

    @property
    def bytes(self) -> float:
        return BYTES_TO_START + 8 * self.numbers_held

    @property
    def cost(self) -> Message:
        time = (
            Message("{:.0f} min", self.seconds / 60)
            if self.seconds > 120
            else Message("{:.0f} s", self.seconds)
        )
        time = Message("{:.0f} h", self.seconds / 3600) if self.seconds > 7200 else time
        return Message("{} of processor time, {:.1f} GB of memory", time, self.bytes / GIGABYTE)


def require_feasible(model: Model) -> Workload:
    """Refuse a run beyond the limits. Call it before anything is drawn. Gives what it expects."""
    effects = effects_of(model)
    # Without the map first, since its default extent takes a pilot run.
    for with_map in (False, True):
        work = workload(model, at_most=True, with_map=with_map, effects=effects)
        if work.operations > MOST_OPERATIONS:
            problem = Message("{:.1e} operations, and the limit is {:.0e}", work.operations, MOST_OPERATIONS)
        elif work.bytes > MOST_BYTES:
            problem = Message(
                "{:,.0f} GB of memory, and the limit is {} GB", work.bytes / GIGABYTE, MOST_BYTES // GIGABYTE
            )
        else:
            continue
        if with_map:
            raise refusal("output.map: the run would take {}; use a larger cell or fewer samples", problem)
        raise refusal("sampling: the run would take {}; {}", problem, _cure(model))
    return workload(model, effects=effects) if model.sampling.precision else work


def _cure(model: Model) -> Message:
    keys = ["samples"]
    keys += ["aleatory_samples"] if model.labels(aleatory=True) else []
    keys += ["max_samples"] if model.sampling.precision else []
    keys += ["sensitivity.samples"] if model.sensitivity else []
    return Message("lower {:or}, or use fewer distances or receptors", keys)


def workload(
    model: Model, *, at_most: bool = False, with_map: bool = True, effects: Sequence[Effect] = ()
) -> Workload:
    """With `at_most`, for a run whose samples double for precision as far as they may."""
    settings = model.sampling
    size, inner_size = settings.samples, settings.aleatory_samples
    if at_most and settings.precision:
        most = max(size, settings.max_samples)
        inner_size = max(2, max(inner_size * size, INNER_ALLOWANCE * settings.max_samples) // most)
        size = most
    run = _Run(model, inner_size, effects or effects_of(model))
    plain = min(size, MOST_PLAIN)
    weighted = further_size(plain) if set(model.labels(aleatory=False)) - linear_labels(model) else 0
    work = run.headline(size + weighted) + run.figures(
        min(size, MOST_FIGURE_SAMPLES), _map_points(model) if with_map else 0
    )
    return work + run.analysis(model.sensitivity) if model.sensitivity else work


class _Run:
    def __init__(self, model: Model, inner_size: int, effects: Sequence[Effect]) -> None:
        self._model, self._inner_size, self._effects = model, inner_size, effects
        self._aleatory = frozenset(model.labels(aleatory=True))
        self._of_people = frozenset[str]().union(*(receptor.labels for receptor in model.receptors))
        self._receptors = len(model.receptors)
        self._spread = sum(_POLYGON_POINTS if receptor.polygon else 1 for receptor in model.receptors)
        self._taken_singly = sum(bool(receptor.polygon or receptor.labels) for receptor in model.receptors)

    def _per_point(self, effect: Effect, rows: float) -> float:
        """An effect is evaluated only along the axes that its inputs vary on."""
        outer = rows if effect.labels - self._aleatory else 1
        nodes = 2 * self._inner_size if (varying := effect.labels & self._aleatory) else 1
        if effect.is_radial and not effect.has_arcs and varying <= effect.input_labels:
            nodes = min(nodes, _NODES ** len(varying))
        return outer * nodes * (len(effect.fans) or 1)

    def headline(self, size: int) -> Workload:
        model, effects = self._model, len(self._effects)
        distances = len(model.output.distances or range(_DEFAULT_DISTANCES))
        points = 2 * distances + self._spread
        singly = effects * self._taken_singly
        varying = sum(not effect.labels.isdisjoint(self._aleatory) for effect in self._effects)
        values = size * (distances + self._receptors) * (effects + 2 * math.log2(size))
        values += (singly + _SAMPLE_VISITS * varying) * size * (self._inner_size if self._aleatory else 1)
        held = size * (_HELD_PER_SAMPLE + 2 * len(model.distributions) + 3 * self._receptors)
        held += 9 * self._inner_size * len(self._aleatory) + 3 * len(model.scenarios) * (
            distances + self._receptors
        )
        evaluations = points * sum(self._per_point(effect, size) for effect in self._effects)
        return Workload(evaluations, values, singly + 10 * len(model.distributions), held)

    def figures(self, size: int, area: float) -> Workload:
        effects, centres = len(self._effects), {effect.centre for effect in self._effects}
        distinct = area / 8 if len(centres) == 1 and None not in centres else area
        points = (_PROFILE_POINTS if effect.is_radial else _CURVE_POINTS + area for effect in self._effects)
        evaluations = sum(
            self._per_point(effect, size) * count for effect, count in zip(self._effects, points, strict=True)
        )
        places = len({effect.place for effect in self._effects})
        rungs = ladder.USUAL_LENGTH / ladder.step_for(effects, places, size)
        at_points = (_CURVE_POINTS + distinct) * (places + math.log2(size)) / 4  # in compiled loops
        positions = {labels_in(effect.example.position) for effect in self._effects} - {frozenset()}
        # A position that is both epistemic and aleatory is looked up for every pair of samples.
        moving = sum(
            self._inner_size if each & self._aleatory and each - self._aleatory else 1 for each in positions
        )
        at_points += _LOOK_UP * moving * (_CURVE_POINTS + area)
        held = size * (places * rungs + _CURVE_POINTS) + 30 * area
        passes = 2 if self._model.preset else 1  # the second is the point estimate
        return Workload(evaluations, size * (effects * rungs + at_points), passes * effects * _CALLS, held)

    def analysis(self, settings: Sensitivity) -> Workload:
        model, size, effects = self._model, settings.samples, len(self._effects)
        group_of = {label: name for name, members in model.groups.items() for label in members}
        of_people = {group_of[label] for label in self._of_people - self._aleatory}
        distances = len(settings.distances or range(_DEFAULT_SOBOL_DISTANCES))
        evaluations = calls = 0.0
        for effect in self._effects:
            own = {group_of[label] for label in effect.labels - self._aleatory}
            evaluations += (
                self._per_point(effect, size * (2 + len(own) * (1 + settings.second_order))) * distances
            )
            feeding = len(own | of_people)
            evaluations += (
                self._per_point(effect, 3 * size + feeding * (size + _NARROWING_ROWS)) * 2 * self._spread
            )
            calls += 9 * feeding * (1 + self._taken_singly)
        groups, outputs = len(model.groups), self._receptors + 1
        values = groups * (size + _NARROWING_ROWS) * (effects + 10) * outputs
        held = size * (6 * len(model.distributions) + (effects + groups) * outputs)
        held += size * distances * 2 * (2 + min(groups, 20))
        held += 4 * len(model.scenarios) * distances * groups * (groups if settings.second_order else 2)
        return Workload(evaluations, values, calls + 9 * groups * effects, held)


def _map_points(model: Model) -> float:
    settings = model.output.map
    if not settings.enabled or not settings.cell:
        return _DEFAULT_MAP_POINTS * settings.enabled
    if settings.x and settings.y:
        points = math.prod((high - low) / settings.cell + 1 for low, high in (settings.x, settings.y))
        grids.require_few_enough(points)
        return points
    if not (site := Site(model, solve=False)).complete:
        return _DEFAULT_MAP_POINTS
    grid = grids.map_grid(site)  # which refuses too many points
    return grid.x.size * grid.y.size if grid else 0
