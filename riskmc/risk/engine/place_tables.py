"""The risk of one place against distance: its accidents added up on one ladder, to become part of a field."""

from collections.abc import Iterator

import numpy as np

from riskmc.risk.engine.field import FieldParts, Moving, Table, Term
from riskmc.risk.engine.placement import Placement, spans_of
from riskmc.risk.footprints.effect import Effect
from riskmc.risk.footprints.footprint import Sector
from riskmc.risk.footprints.radial import summed
from riskmc.risk.geometry.spans import spans_of_points
from riskmc.risk.sampling.samples import Samples, with_partners
from riskmc.risk.site.evaluation import in_rows
from riskmc.study.model import Model, labels_in
from riskmc.uncertainty.design import SCRAMBLES, scramble_of_rows
from riskmc.uncertainty.laws import Array


def is_tabled(effect: Effect, model: Model) -> bool:
    """A table holds the mean over aleatory samples, so an aleatory position must not depend on its inputs."""
    positions = with_partners(model, labels_in(effect.example.position))
    return effect.is_radial and not positions & effect.input_labels & {*model.labels(aleatory=True)}


class PlaceTables:
    def __init__(self, placement: Placement, samples: Samples) -> None:
        self._placement, self._samples = placement, samples
        self._position = placement.effects[0].example.position
        self._position_draws = samples.draws.only(labels_in(self._position))
        self._sums: dict[tuple[bool, Sector | None], tuple[Array, Array]] = {}

    def add(
        self, of_plume: bool, sector: Sector | None, lethality: Array, position: Array, rate: Array
    ) -> None:
        """`lethality` is by (rung, design, distinct row); `position` and `rate` are by row."""
        band, means = slice(self._samples.band_rows), self._samples.for_means
        rate, position = rate.astype(np.float32), position * (lethality.shape[2] > 1)
        of_band = in_rows(lethality, position[band]) * rate[band]
        if self._position_draws.epistemic:  # each row has a position of its own, so the mean must wait
            of_means = in_rows(lethality, position[means]) * rate[means]
        else:
            cells = scramble_of_rows(self._samples.mean_rows) * lethality.shape[2] + position[means]
            weights = np.bincount(cells, rate[means], SCRAMBLES * lethality.shape[2]).reshape(SCRAMBLES, -1)
            weights = (weights * SCRAMBLES / self._samples.mean_rows).astype(np.float32)
            of_means = (lethality.reshape(-1, lethality.shape[2]) @ weights.T).reshape(
                *lethality.shape[:2], -1
            )
        before = self._sums.get(key := (of_plume, sector))
        self._sums[key] = (
            (summed(before[0], of_band), summed(before[1], of_means)) if before else (of_band, of_means)
        )

    def parts(self) -> FieldParts:
        of_place = FieldParts()
        for (of_plume, sector), (band, means) in self._sums.items():
            band[-1] = means[-1] = 0
            rungs = self._placement.rungs(of_plume)[: len(band)]
            if band.shape[1] == 1 and self._position_draws.scrambles is None:
                of_place.steady += self._of_design(sector, rungs, band[:, 0], means[:, 0], 0)
                continue
            for design, parts in enumerate(of_place.by_design):
                parts += self._of_design(sector, rungs, band[:, -design], means[:, -design], design)
        return of_place

    def _of_design(
        self, sector: Sector | None, rungs: Array, band: Array, means: Array, design: int
    ) -> Iterator[Table | Term]:
        if not (self._position_draws.epistemic or self._position_draws.aleatory):
            yield Table(sector, spans_of(self._placement.effects[0]), rungs, band, means)
            return
        count, band_rows = self._position_draws.inner_size, self._samples.band_rows
        draws = self._position_draws.rows(
            slice(self._samples.for_means.stop if self._position_draws.epistemic else SCRAMBLES)
        )
        x, y = np.broadcast_arrays(*(draws.number(each)[0] for each in self._position))
        x, y = (each[design * count : (design + 1) * count] if len(each) > 1 else each for each in (x, y))
        if self._position_draws.epistemic:
            origins, counts = np.unique(x + 1j * y, axis=0, return_counts=True)
            values = np.concatenate([band, means], axis=1)
            yield Moving(sector, rungs, values, origins.real, origins.imag, counts / counts.sum(), band_rows)
        elif not design:
            yield Table(sector, spans_of_points(x[:, 0], y[:, 0]), rungs, band, means)
        else:
            for scramble in range(SCRAMBLES):
                of_scramble = (each * (scramble_of_rows(each.shape[1]) == scramble) for each in (band, means))
                yield Table(sector, spans_of_points(x[:, scramble], y[:, scramble]), rungs, *of_scramble)
