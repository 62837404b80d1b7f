"""Ways to smooth, split and extend figures by age."""

from functools import cache

import numpy as np
from scipy.special import expit, logit

from bagdad.engines.arrays import BoolArray, FloatArray, IntArray, ratio

# Sprague's multipliers, from the classes around to the five single ages of the first, the second and a middle class.
_FIRST = [
    [0.3616, -0.2768, 0.1488, -0.0336],
    [0.2640, -0.0960, 0.0400, -0.0080],
    [0.1840, 0.0400, -0.0320, 0.0080],
    [0.1200, 0.1360, -0.0720, 0.0160],
    [0.0704, 0.1968, -0.0848, 0.0176],
]
_SECOND = [
    [0.0336, 0.2272, -0.0752, 0.0144],
    [0.0080, 0.2320, -0.0480, 0.0080],
    [-0.0080, 0.2160, -0.0080, 0.0000],
    [-0.0160, 0.1840, 0.0400, -0.0080],
    [-0.0176, 0.1408, 0.0912, -0.0144],
]
_MIDDLE = [
    [-0.0128, 0.0848, 0.1504, -0.0240, 0.0016],
    [-0.0016, 0.0144, 0.2224, -0.0416, 0.0064],
    [0.0064, -0.0336, 0.2544, -0.0336, 0.0064],
    [0.0064, -0.0416, 0.2224, 0.0144, -0.0016],
    [0.0016, -0.0240, 0.1504, 0.0848, -0.0128],
]
_PARABOLA_POINTS = 7


def sprague(classes: FloatArray) -> FloatArray:
    """Split five or more five-year classes into single ages, keeping each total. A result can be negative."""
    return classes @ _sprague_matrix(classes.shape[-1])


@cache
def _sprague_matrix(classes: int) -> FloatArray:
    matrix = np.zeros((5 * classes, classes))
    matrix[:10, :4] = [*_FIRST, *_SECOND]
    matrix[-10:, -4:] = matrix[:10, :4][::-1, ::-1]
    for middle in range(2, classes - 2):
        matrix[5 * middle : 5 * middle + 5, middle - 2 : middle + 3] = _MIDDLE
    return matrix.T


def along_parabolas(values: FloatArray, *, beyond: int = 0) -> FloatArray:
    """Smooth by least-squares parabolas through seven points. The last parabola can go on `beyond` the end."""
    return values @ _parabola_matrix(values.shape[-1], beyond)


@cache
def _parabola_matrix(points: int, beyond: int) -> FloatArray:
    fit = np.linalg.pinv(np.vander(np.arange(float(_PARABOLA_POINTS)), 3))
    matrix = np.zeros((points + beyond, points))
    for point in range(points + beyond):
        start = min(max(point - _PARABOLA_POINTS // 2, 0), points - _PARABOLA_POINTS)
        matrix[point, start : start + _PARABOLA_POINTS] = np.vander([point - start], 3) @ fit
    return matrix.T


def straight_line(x: FloatArray, y: FloatArray, usable: BoolArray) -> tuple[FloatArray, FloatArray]:
    """Return the least-squares intercept and slope through the usable points. With no spread in x the slope is 0."""
    points = usable.sum(axis=-1, keepdims=True).astype(np.float64)
    mean_x, mean_y = (ratio(np.where(usable, z, 0).sum(axis=-1, keepdims=True), points) for z in (x, y))
    off_x = np.where(usable, x - mean_x, 0)
    slope = ratio((off_x * np.where(usable, y, 0)).sum(axis=-1), (off_x**2).sum(axis=-1))
    return mean_y[..., 0] - slope * mean_x[..., 0], slope


def fit_kannisto(age: IntArray, mortality: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return ln alpha and beta of logit q = ln alpha + beta x, by least squares on the figures between 0 and 1."""
    return straight_line(age.astype(np.float64), logit(mortality), (mortality > 0) & (mortality < 1))


def kannisto(age: IntArray, log_alpha: FloatArray, beta: FloatArray) -> FloatArray:
    return expit(log_alpha[..., None] + beta[..., None] * age)
