"""Process performance indices (ISO 22514-2), from the sample standard deviation."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple


class Performance(NamedTuple):
    mean: float
    deviation: float
    pp: float | None
    ppk: float | None


def performance(readings: Sequence[float], lower: float | None, upper: float | None) -> Performance:
    """Pp and Ppk of two or more readings. Pp needs both limits, and neither exists without scatter."""
    count = len(readings)
    if readings.count(readings[0]) == count:
        return Performance(readings[0], 0.0, None, None)
    mean = math.fsum(readings) / count
    deviation = math.dist(readings, [mean] * count) / math.sqrt(count - 1)
    below, above = math.inf if lower is None else mean - lower, math.inf if upper is None else upper - mean
    if not deviation or below == above == math.inf:
        return Performance(mean, deviation, None, None)
    pp = None if lower is None or upper is None else (below + above) / (6 * deviation)
    return Performance(mean, deviation, pp, min(below, above) / (3 * deviation))
