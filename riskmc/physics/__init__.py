"""Deterministic models as pure functions that broadcast over numpy arrays.

A bare number is in the unit that a function names. Text such as "50 t", or a pint quantity, may have another.
The public names are those in ``__all__``; the modules behind them may move.
"""

from riskmc.physics.blast import blast_effects
from riskmc.physics.fireball.calculation import fireball_effects
from riskmc.physics.fireball.effects import dose_radius
from riskmc.physics.flame.kinetics import fit_flame
from riskmc.physics.flame.velocity import burning_velocity
from riskmc.physics.flash_fire import flash_fire_effects
from riskmc.physics.harm import harm_probability
from riskmc.physics.inventory import burning_mass

__all__ = [
    "blast_effects",
    "burning_mass",
    "burning_velocity",
    "dose_radius",
    "fireball_effects",
    "fit_flame",
    "flash_fire_effects",
    "harm_probability",
]
