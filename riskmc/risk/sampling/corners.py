"""The far corners of the inputs, where several are extreme together. They show what every sample can miss."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from riskmc.risk.sampling.draws import INNER_STREAM, transform
from riskmc.study.model import Model
from riskmc.uncertainty.design import one_scramble
from riskmc.uncertainty.laws import Array
from riskmc.uncertainty.tails import rare_branches

PROBES = 64  # corners in each layer
THINNING = 4.0  # from one layer of the tails to the next
_LAYERS = 4


def corner_points(tails: Array, dimensions: int) -> Array:
    """Points of the unit cube, by (layer and corner, input). Each input is at one end, `tails` deep."""
    upper = one_scramble(PROBES, dimensions, (0, INNER_STREAM)) > 0.5
    return np.concatenate([np.where(upper, 1 - tail, tail) for tail in tails])


@dataclass(frozen=True)
class Corners:
    """Rows for the epistemic inputs. The means follow each one's own tails; these are for two at once.

    `layers` are probabilities, and `values` are those of the continuous inputs that no mean takes as linear.
    """

    layers: Array
    values: Mapping[str, Array]

    @classmethod
    def of(cls, model: Model, linear: frozenset[str], size: int) -> "Corners | None":
        labels = model.labels(aleatory=False)
        smooth = [
            label
            for label in labels
            if label not in linear and not rare_branches(model.distributions[label].law)
        ]
        if len(smooth) < 2 or not model.receptors:
            return None
        layers = THINNING ** -np.arange(_LAYERS) / size
        points = corner_points(ndtr(ndtri(layers / 2) / np.sqrt(2)), len(labels))
        drawn = transform(model, dict(zip(labels, points.T, strict=True)), aleatory=False)
        return cls(layers, {label: drawn[label] for label in smooth})

    @property
    def rows(self) -> int:
        return len(self.layers) * PROBES

    def column(self, label: str, usual: Array) -> Array:
        return self.values.get(label, usual[np.arange(self.rows) % min(len(usual), PROBES)])

    def unseen(self, labels: frozenset[str], in_band: Array, in_corners: Array) -> Array | float:
        """A generous lethality beyond the samples, from an accident's lethality by (point, row) in both.

        Each layer counts with its probability, and with how much more lethal its corners are than any sample.
        """
        if len(labels & self.values.keys()) < 2:
            return 0.0
        probed = in_corners.reshape(len(in_corners), len(self.layers), -1).max(axis=2)
        return np.asarray(
            np.einsum("il,l->i", np.maximum(probed - in_band.max(axis=1, keepdims=True), 0), self.layers)
        )
