"""The rate constant and activation energy that give measured burning velocities, and their uncertainty."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from riskmc.messages import InputError, Message
from riskmc.messages.faults import RiskWarning
from riskmc.physics.flame.velocity import GAS_CONSTANT, NO_HEAT, Flame, by_shooting, unburnt_kelvin
from riskmc.physics.numerics import ZERO_CELSIUS, Array, Number, checked

METHANE_KINETICS = 6.29e9, 22_136 * GAS_CONSTANT  # fitted to velocities that were computed with GRI-Mech 3.0
USUAL_ERROR = 0.02  # of a good measurement
_SAMPLES = 20_000
_WORST_MISS = 0.25
_FITTED_BETAS = 1.5, 60.0
_BETAS = np.array([2.0, 3, 4, 6, 9, 15, 40])  # at which the eigenvalue is solved for sampling
_FAILED = Message(
    "the fit fails, since no activation energy makes the velocity rise with temperature as these do; check "
    "their units, and the flame temperature"
)
PRODUCT_ONLY = Message(
    "Velocities cannot tell the conductivity from the rate constant: only the product of the diffusivity "
    "and the rate constant enters. The constants interpolate these points, and are not chemistry."
)


@dataclass(frozen=True)
class Gas:
    """What a fit assumes, in K and m²/s. The default is methane in air; its diffusivity is recalled."""

    unburnt: float = 300.0
    burnt: float = 2227.3
    diffusivity: float = 2.25e-5
    burnt_slope: float = 0.4606
    diffusivity_exponent: float = 2.0

    def flame(self, unburnt: Number, rate_constant: Number, activation_energy: Number) -> Flame:
        burnt = self.burnt + self.burnt_slope * (unburnt - self.unburnt)
        diffusivity = self.diffusivity * (unburnt / self.unburnt) ** self.diffusivity_exponent
        return Flame(unburnt, burnt, diffusivity, rate_constant, activation_energy)

    @classmethod
    def at(cls, temperature: float, flame_temperature: float | None, diffusivity: float | None) -> "Gas":
        """From °C. What is not given is methane's at this temperature."""
        methane = cls().flame(unburnt := float(unburnt_kelvin(temperature)), *METHANE_KINETICS)
        burnt = methane.burnt
        if flame_temperature is not None:
            burnt = checked("flame_temperature", flame_temperature, -np.inf) + ZERO_CELSIUS
        if not burnt > unburnt:
            raise InputError(NO_HEAT)
        spread = methane.diffusivity if diffusivity is None else checked("diffusivity", diffusivity, 0)
        return cls(unburnt, float(burnt), float(spread))


@dataclass(frozen=True)
class FlameFit:
    """`covariance` is of ln k and E [kJ/mol]; `residuals` are ln(model / measured)."""

    rate_constant: float
    activation_energy: float
    covariance: Array
    residuals: Array
    gas: Gas
    _unburnt: Array
    _measured: Array
    _degrees: float  # of freedom of the error; infinite if that is given

    @property
    def scatter(self) -> float:
        return float(np.sqrt((self.residuals**2).sum() / (len(self.residuals) - 2)))

    def velocity(self, temperature: ArrayLike) -> Array:
        """In m/s, for °C."""
        flame = self.gas.flame(unburnt_kelvin(temperature), self.rate_constant, self.activation_energy)
        return flame.velocity(flame.eigenvalue())

    def sample(self, size: int, seed: int = 0) -> tuple[Array, Array]:
        """Rate constants and activation energies, drawn jointly. Few residuals give Student's tails."""
        random = np.random.default_rng(seed)
        offsets = random.multivariate_normal([0, 0], self.covariance, size, method="eigh").T
        if np.isfinite(self._degrees):
            offsets *= np.sqrt(self._degrees / random.chisquare(self._degrees, size))
        # Far along the ridge the energy would be negative, or the rate overflow.
        offsets /= np.maximum(abs(offsets[1]) / (0.9 * self.activation_energy), abs(offsets[0]) / 100).clip(1)
        return self.rate_constant * np.exp(offsets[0]), self.activation_energy + offsets[1]

    def band(self, temperature: ArrayLike) -> Array:
        """The velocity's 5th and 95th percentiles, along a new first axis."""
        from scipy.interpolate import PchipInterpolator

        kinetics, unburnt, ends = self.sample(_SAMPLES), unburnt_kelvin(temperature), []
        for each in unburnt.ravel():
            flames = self.gas.flame(each, *kinetics)
            # Lower down the unburnt gas itself would react, so the first node's ratio is held.
            betas = np.unique(_BETAS.clip(8 * (1 - flames.gamma)))
            scaled = PchipInterpolator(
                -1 / betas, [by_shooting(beta, float(flames.gamma)) / beta**2 for beta in betas]
            )
            eigenvalues = scaled(-1 / np.maximum(flames.beta, betas[0])) * flames.beta**2
            ends.append(np.quantile(flames.velocity(eigenvalues), [0.05, 0.95]))
        return np.reshape(np.transpose(ends), (2, *unburnt.shape))

    def rivals(self) -> list["FlameFit"]:
        """The same points with a ∝ T^1.7, and with the flame warming by 0.7 K a kelvin, where they fit."""
        found = []
        for gas in (replace(self.gas, diffusivity_exponent=1.7), replace(self.gas, burnt_slope=0.7)):
            try:
                found.append(fitted(self._unburnt, self._measured, gas, None))
            except InputError:
                continue
        return found

    def cautions(self, temperature: ArrayLike = ()) -> Iterator[Message]:
        """Of the fit, and of its use at these temperatures."""
        yield PRODUCT_ONLY
        wanted = unburnt_kelvin(temperature).ravel()
        flames = self.gas.flame(np.append(self._unburnt, wanted), self.rate_constant, self.activation_energy)
        yield from flames.cautions(flames.velocity(flames.eigenvalue()))
        if np.isfinite(self._degrees) and self.scatter < USUAL_ERROR:
            yield Message(
                "The band rests on a scatter of {:.2g} %, which is less than measurements usually err by. "
                "Give their own error as velocity_error.",
                100 * self.scatter,
            )
        if self.scatter > 5 * USUAL_ERROR:
            yield Message(
                "The fit misses the points by {:.0f} %; check them and their units.", 100 * self.scatter
            )
        if np.quantile(self.sample(_SAMPLES)[1], 0.05) < 0.11 * self.activation_energy:
            yield Message(
                "The points barely fix the activation energy, so even this band is too narrow. Measure at "
                "more temperatures, and farther apart."
            )
        if np.any((wanted < self._unburnt.min() - 10) | (wanted > self._unburnt.max() + 10)):
            yield Message(
                "Beyond the measured temperatures the velocity rests on the assumed laws of the diffusivity "
                "and the flame temperature, whose doubt is not in the band."
            )


def fitted(unburnt: Array, measured: Array, gas: Gas, error: float | None) -> FlameFit:
    from scipy.optimize import least_squares

    if (count := len(np.unique(unburnt))) < 3:
        raise InputError("a fit needs velocities at three or more temperatures, and there are {}", count)

    def misses(energy: Array) -> Array:
        """With k = 1. They are linear in ln k, whose best value therefore only takes their mean away."""
        flame = gas.flame(unburnt, 1.0, energy[0])
        return np.asarray(np.log(flame.velocity(flame.eigenvalue()) / measured))

    def residuals(energy: Array) -> Array:
        try:
            return np.asarray((found := misses(energy)) - found.mean())
        except InputError:
            return np.full(len(measured), np.nan)  # which makes the search take a shorter step

    if not ((beta := gas.flame(unburnt, 1.0, 1.0).beta) > 0).all():  # for each kJ/mol
        raise InputError(_FAILED)
    low, high = _FITTED_BETAS[0] / beta.min(), _FITTED_BETAS[1] / beta.max()
    try:
        found = least_squares(
            residuals,
            [np.sqrt(low * high)],
            bounds=(low, high),
            diff_step=1e-4,
            x_scale=100,
            xtol=1e-6,
            gtol=None,
        )
    except ValueError:
        raise InputError(_FAILED) from None
    if not (found.success and 1.01 * low < found.x[0] < high / 1.01 and found.fun.std() < _WORST_MISS):
        raise InputError(_FAILED)
    at_best = misses(found.x)
    slopes = np.column_stack(
        [np.full(len(measured), 0.5), (misses(1.0001 * found.x) - at_best) / (1e-4 * found.x)]
    )
    degrees = float(len(measured) - 2)
    variance = 2 * found.cost / degrees
    if error is not None and error**2 >= variance:
        variance, degrees = error**2, np.inf
    kinetics = float(np.exp(-2 * at_best.mean())), float(found.x[0])
    return FlameFit(
        *kinetics, variance * np.linalg.inv(slopes.T @ slopes), found.fun, gas, unburnt, measured, degrees
    )


def fit_flame(
    temperatures: ArrayLike,
    velocities: ArrayLike,
    *,
    temperature: float = 26.85,
    flame_temperature: float | None = None,
    diffusivity: float | None = None,
    velocity_error: float | None = None,
) -> FlameFit:
    """Fit the rate constant and activation energy of `burning_velocity` to measured velocities.

    Only the product of the diffusivity and the rate constant enters, so conductivity cannot be fitted.

    Parameters
    ----------
    temperatures, velocities : array_like
        Three or more, of the unburnt gas [°C], and their burning velocities [m/s].
    temperature : float
        At which the next two hold [°C]. The flame warms by 0.46 K for each kelvin from there, and the
        diffusivity goes as T².
    flame_temperature, diffusivity : float, optional
        [°C] and [m²/s]. By default those of stoichiometric methane and air.
    velocity_error : float, optional
        The relative standard error of a measurement. The residuals' scatter is used if it is greater.

    Returns
    -------
    An object with ``rate_constant`` [1/s], ``activation_energy`` [kJ/mol], the ``covariance`` of ln k and E,
    the ``residuals``, and the methods ``velocity(temperature)``, ``band(temperature)`` and ``sample(size)``.

    Examples
    --------
    >>> fit = fit_flame([27, 227, 427], [0.38, 0.91, 1.78], velocity_error=0.02)
    >>> print(fit.velocity(-50).round(2), fit.band(-50).round(2))
    0.25 [0.24 0.26]
    """
    unburnt, measured = np.ravel(unburnt_kelvin(temperatures)), np.ravel(checked("velocities", velocities, 0))
    if len(unburnt) != len(measured):
        raise InputError(
            "there are {} temperatures and {} velocities; give them in pairs", len(unburnt), len(measured)
        )
    error = None if velocity_error is None else float(checked("velocity_error", velocity_error, 0, 1))
    fit = fitted(unburnt, measured, Gas.at(temperature, flame_temperature, diffusivity), error)
    for caution in fit.cautions():
        warnings.warn(str(caution), RiskWarning, stacklevel=2)
    return fit
