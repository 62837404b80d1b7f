"""The array types that engines take and return, and arithmetic that they share."""

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]


def ratio(above: FloatArray, below: FloatArray, otherwise: float = 0.0) -> FloatArray:
    """Divide, with `otherwise` where there is nothing to divide by."""
    result = np.full(np.broadcast_shapes(np.shape(above), np.shape(below)), otherwise)
    np.divide(above, below, out=result, where=below > 0)
    return result


def in_any_table(flags: BoolArray) -> BoolArray:
    """Reduce flags over many tables to one for each age."""
    return np.asarray(flags.reshape(-1, flags.shape[-1]).any(axis=0))
