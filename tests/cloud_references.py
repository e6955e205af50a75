"""The reference cases of the heavy-gas model, which the tests and benchmarks/dense_gas.py share."""

import math

import numpy as np

from riskmc.physics.dense_gas import FLAT, Grid, Ground, Release, Terrain, Wind, solve
from riskmc.physics.dense_gas.closures import IDEAL
from riskmc.physics.dense_gas.layer import Layer

GRAVITY = 9.81
PERCENTS = (10, 5, 2, 1)
# Britter and McQuaid, second-hand: the reach of each of PERCENTS is a length times 10^β, by α.
SUDDEN = {0: (0.81, 1.00, 1.19, 1.39), 0.75: (0.93, 1.03, 1.185, 1.375)}
# These played no part in the fit. They are worked from the piecewise lines in GasDispersion.jl.
SUDDEN_UNFITTED = {
    -0.4: (0.706, 0.896, 1.046, 1.254),
    0.35: (0.901, 1.078, 1.289, 1.509),
    1: (0.93, 1.0, 1.12, 1.28),
}


def pure_gas(volume, molar_mass=44.1, **more):
    """At 20 °C, where a kilomole fills 24.055 m³."""
    return Release(volume * molar_mass / 24.055, molar_mass, **more)


def buoyancy(molar_mass=44.1):
    return GRAVITY * (molar_mass / 28.96 - 1)


def reach_ratios(volume, alpha, betas, molar_mass=44.1, **settings):
    """The model's reach over Britter and McQuaid's, for a sudden release."""
    length = volume ** (1 / 3)
    wind = Wind(math.sqrt(buoyancy(molar_mass) * length) / 10**alpha)
    cloud = solve(pure_gas(volume, molar_mass), wind, threshold=min(PERCENTS), **settings)
    return np.array([cloud.reach(each) for each in PERCENTS]) / (length * 10 ** np.array(betas))


def slumping_ratios(volume, growths, molar_mass=44.1, **settings):
    """The radius that holds 99 % of the gas over the box model's, when that has grown by these factors."""
    first = (volume / (2 * math.pi)) ** (1 / 3)
    rate = 2 * 1.1 * math.sqrt(buoyancy(molar_mass) * volume / math.pi)
    times = [(growth**2 - 1) * first**2 / rate for growth in growths]
    cloud = solve(
        pure_gas(volume, molar_mass), Wind(), threshold=0.01, times=times, until=times[-1], **settings
    )
    distance = np.hypot(cloud.x, cloud.y[:, None]).ravel()
    gases = [(each.concentration * each.depth).ravel() for each in cloud.snapshots]
    radii = [np.quantile(distance, 0.99, weights=gas, method="inverted_cdf") for gas in gases]
    return np.array(radii) / (first * np.array(growths))


def advance(layer, end):
    """Yield after every step."""
    layer.settle()
    time = 0.0
    while time < end:
        step = min(layer.longest_step(), end - time)
        layer.advance(step)
        time += step
        yield


def ritter_error(cells):
    """The summed error in depth over the summed depth, 10 s after a dam of 1 m breaks on a dry bed."""
    grid, excess = Grid(-50, 0, 100 / cells, cells, 1), 0.5
    layer = Layer(grid, FLAT, Wind(), excess, IDEAL)
    # Walls along both sides make a channel of the middle row.
    layer.move_to(grid.window(0, cells, -1, 2), coarsen=False)
    layer.bed.level[[0, 2]] = 10
    layer.pour(np.array([[0], [1], [0]]) * (grid.x < 0), 1.0)
    list(advance(layer, 10))
    wave = math.sqrt(GRAVITY * excess / (1 + excess))
    exact = np.clip((2 * wave - grid.x / 10) / (3 * wave), 0, 1) ** 2
    return abs(layer.depth[1] - exact).sum() / exact.sum()


def pool_in_a_hollow():
    """A level pool, with a shore all round and an island."""
    grid = Grid.square(0, 0, 200, 40)
    x, y = grid.x, grid.y[:, None]
    heights = 120 + (x**2 + 2 * y**2) / 1000 + 6 * np.exp(-((x - 20) ** 2 + y**2) / 150)
    layer = Layer(grid, Ground(Terrain(grid, heights)), Wind(), 1.45)
    layer.pour(np.maximum(124 - heights, 0), 0.3)
    return layer
