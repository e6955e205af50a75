"""Individual risk at very many points, for maps, curves and risk distances. One field has bands and means."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np
from scipy import sparse

from riskmc.physics.numerics import lazy
from riskmc.risk.engine.placement import Placement, Points
from riskmc.risk.footprints.effect import Effect
from riskmc.risk.footprints.footprint import Sector
from riskmc.risk.geometry.spans import Sources
from riskmc.risk.sampling.samples import Samples
from riskmc.risk.site.evaluation import evaluated, in_rows
from riskmc.uncertainty.design import SCRAMBLES
from riskmc.uncertainty.laws import Array

# A risk within this share of a level equals the level, as far as single precision can tell.
ROUNDING = 2e-5
PATCH = 64  # points that share one matrix product
_SPARSER = 6  # with more cells than this to an entry, a sparse product is the quicker
_CACHED_ELEMENTS, _PAIRS_AT_ONCE = 2**18, 2**17


class Risk(NamedTuple):
    """Individual risk a year: `band` by (point, row), and `means` by (point, scramble)."""

    band: Array
    means: Array

    @property
    def mean(self) -> Array:
        return np.asarray(self.means.mean(axis=1, dtype=float))


class Term(Protocol):
    def add_to(self, risk: Risk, x: Array, y: Array) -> None: ...


class Table(NamedTuple):
    """A place's risk in one sector, by rung, with the columns of `Risk`."""

    sector: Sector | None
    spans: Array
    rungs: Array
    band: Array
    means: Array


class Stack:
    """The tables of many places in one sector, so that one sparse product serves them all."""

    def __init__(self, tables: list[Table]) -> None:
        """Empties `tables` while copying them, since a plant's tables fill much of the memory."""
        sector, ladders = tables[0].sector, [table.rungs for table in tables]
        self._sources = Sources(ladders, [table.spans for table in tables], sector.chance if sector else None)
        self._means = np.concatenate([table.means for table in tables])
        self._band = np.empty((len(self._means), tables[0].band.shape[1]), np.float32)
        end = len(self._band)
        while tables:
            band = tables.pop().band
            self._band[end - len(band) : end], end = band, end - len(band)
        self._narrow = {self._band.shape[1]: self._band}

    def add_to(self, risk: Risk, x: Array, y: Array) -> None:
        if (rows := risk.band.shape[1]) not in self._narrow:
            self._narrow[rows] = self._band[:, :rows].copy()
        step = max(PATCH, _PAIRS_AT_ONCE // self._sources.span_count // PATCH * PATCH)
        for start in range(0, len(x), step):
            weights = self._sources.weights(x[start : start + step], y[start : start + step])
            risk.means[start : start + step] += weights @ self._means
            if rows and weights.nnz:
                _add_product(risk.band[start : start + step], weights, self._narrow[rows])


def _add_product(total: Array, weights: Any, table: Array) -> None:
    """Neighbouring points read much the same rungs, so a dense product on those is the quickest."""
    patches = (weights.row // PATCH).astype(np.int16)
    by_patch = np.argsort(patches, kind="stable")
    ends = np.cumsum(np.bincount(patches))
    scattered = []
    for patch, entries in enumerate(np.split(by_patch, ends[:-1])):
        rungs, points = weights.col[entries], total[patch * PATCH :][:PATCH]
        is_read = np.zeros(len(table), bool)
        is_read[rungs] = True
        if np.count_nonzero(is_read) * len(points) > _SPARSER * len(entries):
            scattered.append(entries)
            continue
        read, column = np.flatnonzero(is_read), np.empty(len(table), np.intp)
        column[read] = np.arange(len(read))
        cells = (weights.row[entries] - patch * PATCH) * len(read) + column[rungs]
        dense = np.bincount(cells, weights.data[entries], len(points) * len(read)).astype(np.float32)
        points += dense.reshape(len(points), len(read)) @ table[read]
    if scattered:
        entries = np.concatenate(scattered)
        cells = weights.row[entries], weights.col[entries]
        total += sparse.coo_array((weights.data[entries], cells), weights.shape) @ table


@dataclass(frozen=True)
class Moving:
    """The table of a source that lies elsewhere in each row, so that each looks up distances of its own.

    `values` are by (rung, row), for the band's rows and then the means'; `x` and `y` by (origin, row).
    """

    sector: Sector | None
    rungs: Array
    values: Array
    x: Array
    y: Array
    shares: Array  # of each origin
    band_rows: int

    def add_to(self, risk: Risk, x: Array, y: Array) -> None:
        rows = np.r_[: risk.band.shape[1], self.band_rows : self.values.shape[1]]
        gaps = (
            np.maximum(np.maximum(at.min() - axis, axis - at.max()), 0)
            for axis, at in ((x, self.x), (y, self.y))
        )
        near = np.flatnonzero(np.hypot(*gaps) < self.rungs[-1])
        step = max(1, _CACHED_ELEMENTS // 8 // len(rows))
        for points in (near[start : start + step] for start in range(0, len(near), step)):
            origins = zip(self.shares, self.x[:, rows], self.y[:, rows], strict=True)
            by_row = sum(
                share * self._at(x[points, None] - a, y[points, None] - b, rows) for share, a, b in origins
            )
            _add_rows(risk, points, np.asarray(by_row))

    def _at(self, east: Array, north: Array, rows: Array) -> Array:
        position = np.interp(np.sqrt(east * east + north * north), self.rungs, np.arange(len(self.rungs)))
        below = np.minimum(position.astype(np.intp), len(self.rungs) - 2)
        cells, flat = below * self.values.shape[1] + rows, self.values.ravel()
        lower = flat.take(cells)
        risk = lower + (flat[self.values.shape[1] :].take(cells) - lower) * (position - below)
        return np.asarray(risk * self.sector.chance(east, north) if self.sector else risk)


@dataclass(frozen=True)
class Untabled:
    """An effect that no table over distance holds, evaluated at every point for one aleatory design."""

    effect: Effect
    samples: Samples
    design: int

    @lazy
    def _rate(self) -> Array:
        return np.asarray(sum(map(self.samples.rate, self.effect.scenarios)))

    def add_to(self, risk: Risk, x: Array, y: Array) -> None:
        wanted = np.r_[: risk.band.shape[1], self.samples.for_means]
        draws = self.samples.draws if self.design else self.samples.draws.with_shared_design()
        rows, position = draws.rows(wanted).distinct(self.effect.labels)
        placement = Placement([self.effect], math.nan)
        step = max(1, 8 * _CACHED_ELEMENTS // len(wanted))
        for run in (slice(start, start + step) for start in range(0, len(x), step)):
            points = Points(x[run], y[run])

            def read(footprint: Any, points: Points = points) -> dict[int, Array]:
                return {0: placement.at(footprint, points, footprint.branch)}

            lethality = evaluated([self.effect], rows, read, self.effect.labels)[0][0][:, -1]
            harmed = np.flatnonzero(lethality.any(axis=1))
            _add_rows(risk, run.start + harmed, in_rows(lethality[harmed], position) * self._rate[wanted])


def _add_rows(risk: Risk, points: Array, by_row: Array) -> None:
    """`by_row` has the band's rows that are asked for, and then the weighted rows of the means."""
    count = risk.band.shape[1]
    risk.band[points] += by_row[:, :count]
    risk.means[points] += (
        by_row[:, count:].reshape(len(points), (by_row.shape[1] - count) // SCRAMBLES, SCRAMBLES).mean(axis=1)
    )


@dataclass(frozen=True)
class Field:
    """`rerun` is the same field with each scramble's own aleatory design, if that makes a difference.

    `rates` has the rate of all accidents together: its mean, and then its value in each of the band's rows.
    """

    rates: Array
    terms: Sequence[Term]
    rerun: "Field | None" = None

    def risk(self, x: Array, y: Array, rows: int | None = None) -> Risk:
        """With all the band's rows, or only the first so many."""
        rows = len(self.rates[1:][:rows])
        risk = Risk(np.zeros((len(x), rows), np.float32), np.zeros((len(x), SCRAMBLES)))
        for term in self.terms:
            term.add_to(risk, x, y)
        return risk

    def mean_risk(self, x: Array, y: Array) -> Array:
        return self.risk(x, y, rows=0).mean


@dataclass
class FieldParts:
    """What the places give to a field: parts that are `steady`, and others by aleatory design."""

    steady: list[Table | Term] = field(default_factory=list)
    by_design: tuple[list[Table | Term], list[Table | Term]] = field(default_factory=lambda: ([], []))

    def take(self, other: "FieldParts") -> None:
        for mine, theirs in zip(
            (self.steady, *self.by_design), (other.steady, *other.by_design), strict=True
        ):
            mine += theirs

    def field(self, rates: Array) -> Field:
        steady, shared, of_rerun = (list(_stacked(each)) for each in (self.steady, *self.by_design))
        return Field(rates, steady + shared, Field(rates, steady + of_rerun) if of_rerun else None)


def _stacked(parts: list[Table | Term]) -> Iterator[Term]:
    by_sector: dict[Sector | None, list[Table]] = {}
    for part in parts:
        if isinstance(part, Table):
            by_sector.setdefault(part.sector, []).append(part)
        else:
            yield part
    parts.clear()
    yield from map(Stack, by_sector.values())
