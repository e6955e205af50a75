"""What one cloud leaves on the ground. Places are so many metres `along` the wind and `aside` from it."""

import numpy as np
import scipy
from scipy.special import erf, erfc

from riskmc.physics.integral.box import Track
from riskmc.physics.numerics import Array, Number, bisect_edge

LONGEST_EXPOSURE = 1800.0  # s, as in the Purple Book
_OUTLINE_POINTS = 48
_REFINED = 4  # steps to each of the track's, for a load
_TINY = 1e-300


def _slab(offset: Number, half: Number, spread: Number) -> Array:
    """Of a slab that is so wide and then blurred, what is left at this offset from its middle."""
    offset, scale = np.abs(offset), np.sqrt(2) * spread
    return np.asarray((erfc((offset - half) / scale) - erfc((offset + half) / scale)) / 2)


def _across(track: Track, aside: Number) -> Array:
    centre = erf(track.radius / (np.sqrt(2) * track.crosswind_spread))
    return np.asarray(_slab(aside, track.radius, track.crosswind_spread) / centre)


def _upwards(height: float, depth: Array) -> Array:
    return np.asarray(np.exp(-((0.903 * height / depth) ** 1.5)))


def _refined(track: Track) -> Track:
    return track.at(np.arange(_REFINED * (len(track.time) - 1) + 1) / _REFINED)


def peak_on_axis(track: Track, along: Number, height: float = 0.0) -> Array:
    """The highest share by volume. It is NaN beyond where the cloud was followed."""
    places = np.log(np.maximum(along, _TINY)), np.log(track.front)
    on_ground = np.interp(*places, np.log(np.maximum.accumulate(track.share[::-1])[::-1]), right=np.nan)
    depth = np.exp(np.interp(*places, np.log(track.depth)))
    return np.asarray(np.exp(on_ground) * _upwards(height, depth))


def peak_on_ground(track: Track, along: Array, aside: Array) -> Array:
    """The highest share by volume, by (along, aside)."""
    own = _refined(track)
    overhang = own.overhang + np.gradient(own.centre) / 2
    overhang[0] = own.radius[0]
    across = own.share * _across(own, aside[:, None])
    return np.array(
        [across[:, np.abs(each - own.centre) <= overhang].max(axis=1, initial=0) for each in along]
    )


def outline(track: Track, share: float) -> tuple[Array, Array]:
    """Of all the ground that ever has this share by volume: places from upwind on, and the half-widths."""
    if not len(reached := np.flatnonzero(track.share >= share)):
        return np.zeros(1), np.zeros(1)
    last = end = reached[-1]
    if last + 1 < len(track.share):
        end = last + np.log(track.share[last] / share) / np.log(track.share[last] / track.share[last + 1])
    # Most of the way is made in the last steps.
    own = track.at(end * (1 - np.linspace(1, 0, _OUTLINE_POINTS) ** 3))
    widest = own.radius + 7 * own.crosswind_spread
    half = bisect_edge(lambda aside: own.share * _across(own, aside) >= share, 0 * widest, widest, steps=12)
    top = int(np.argmax(half))
    rear = np.minimum.accumulate((own.centre - own.overhang)[top::-1])[::-1]
    along, half = np.r_[rear, own.front[top:]], np.r_[np.maximum.accumulate(half[: top + 1]), half[top:]]
    # A steady plume's box has no length at first, but its source has.
    source = min(track.radius[0], half[0])
    return (np.r_[-source, along], np.r_[source, half]) if -source < along[0] else (along, half)


def half_width(edge: tuple[Array, Array], along: Array) -> Array:
    """Of an `outline`; negative beyond its ends."""
    return np.asarray(np.interp(along, *edge, left=-1, right=-1)) if edge[1].any() else -np.ones(along.shape)


def toxic_load(
    track: Track, duration: float, exponent: float, along: Array, aside: Array, height: float = 0.0
) -> Array:
    """∫cⁿ dt with c in g/m³ and t in s, by (along, aside). Nobody is exposed for over half an hour."""
    own = _refined(track)
    blur = np.maximum(np.minimum(own.alongwind_spread, 0.1 * own.centre), np.gradient(own.centre))
    whole = own.length / erf(own.length / (np.sqrt(8) * own.alongwind_spread))
    rounded = np.minimum(1, np.sqrt(2 * np.pi) * own.alongwind_spread / whole)
    length = whole * (1 - (1 - exponent**-0.5) * rounded)
    strength = (
        (1000 * own.concentration * _upwards(height, own.depth)) ** exponent * length / (2 * own.overhang)
    )
    strength *= np.gradient(own.time) * LONGEST_EXPOSURE / max(duration, LONGEST_EXPOSURE)

    # A steady plume has no gas upwind of its centre, so its whole source is taken as that centre.
    along = np.where(np.abs(along) < track.radius[0], np.maximum(along, track.radius[0] / 2), along)
    place, step = np.nonzero(np.abs(along[:, None] - own.centre) < own.overhang + 6 * blur)
    passing = strength[step] * _slab(along[place] - own.centre[step], own.overhang[step], blur[step])
    # The profile across the wind changes slowly, so each of the track's own steps lends it to those nearby.
    before, part = np.minimum(step // _REFINED, len(track.time) - 2), step / _REFINED
    shares = np.r_[passing * (before + 1 - part), passing * (part - before)]
    weights = scipy.sparse.csr_array(
        (shares, (np.r_[place, place], np.r_[before, before + 1])), (len(along), len(track.time))
    )
    return np.asarray(weights @ (_across(track, aside[:, None]) ** exponent).T)
