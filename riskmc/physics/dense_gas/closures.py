"""The constants of the model. docs/dense-gas.md says where each comes from."""

from typing import NamedTuple

SCHMIDT = 0.7
BREATHING_DEPTH = 1.0  # m: a thinner layer gives no dose
LONGEST_WAIT = 7200.0  # s after the release ends: no weather lasts for ever
SLOSHING = 0.15  # the Froude number below which a cloud is a pool, and no longer takes in air by spreading
THINNEST = 0.01  # m: the gas in a thinner film counts as mixed over this depth


class Closures(NamedTuple):
    """Air enters at w = entrainment · v / (1 + damping · g′h/v²) + spreading · max(h ∇·V − max(V·∇z, 0), 0).

    v² = u*² + stirring² · ground_drag · V² + shear² · (V − Vₐ)², and the eddy viscosity is mixing · h · v.
    """

    entrainment: float = 0.4
    damping: float = 0.11
    stirring: float = 1.3
    shear: float = 0.1
    front_drag: float = 0.5  # 1 / (2 Fr²)
    ground_drag: float = 0.002
    air_drag: float = 0.002
    mixing: float = 1.0
    spreading: float = 0.5


STANDARD = Closures()
IDEAL = Closures(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)  # the plain shallow-water equations
