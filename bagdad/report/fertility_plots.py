"""Figures."""

from collections.abc import Callable
from typing import Any

from matplotlib.figure import Figure

FIGURES: dict[str, Callable[[Any], Figure]] = {}
