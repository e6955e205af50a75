"""Interpolate a costly function of two numbers, from the nodes of a fixed grid that the inputs lie among."""

from collections.abc import Callable

import numpy as np

from riskmc.physics.numerics import Array, Number


def between_nodes(at_node: Callable[[int, int], float], x: Number, y: Number) -> Array:
    """Bilinear between the whole numbers about `x` and `y`, which broadcast. `at_node` should have a cache.

    No value depends on which other values are asked for with it.
    """
    x, y = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
    left, lower = np.floor(x), np.floor(y)
    cells, cell_of_point = np.unique((left + 1j * lower).ravel(), return_inverse=True)
    corners = np.array(
        [[at_node(int(cell.real) + i, int(cell.imag) + j) for cell in cells] for i in (0, 1) for j in (0, 1)]
    )[:, cell_of_point].reshape(2, 2, *x.shape)
    along_x = corners[0] + (x - left) * (corners[1] - corners[0])
    return np.asarray(along_x[0] + (y - lower) * (along_x[1] - along_x[0]))
