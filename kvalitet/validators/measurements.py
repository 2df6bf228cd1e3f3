"""The rule that readings lie within their limits, and the statistics that go with it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from kvalitet.standards.arguments import exact
from kvalitet.standards.capability import performance
from kvalitet.texts import Text
from kvalitet.validators.report import Check
from kvalitet.validators.rule import Rule


def check_readings(
    rule: Rule, readings: Sequence[float], low: float | None, high: float | None, source: str, basis: str
) -> Check:
    """Readings in mm against limits that are themselves allowed. `actual` is the reading with the least margin."""
    least_reading, greatest = min(readings), max(readings)
    under = math.inf if low is None else exact(least_reading - low)
    over = math.inf if high is None else exact(high - greatest)
    least = min(under, over)
    if under == over:
        closest = min(least_reading, greatest, key=readings.index)
    else:
        closest = least_reading if under < over else greatest
    outside = _count_outside(readings, low, high) if least < 0 else 0
    allowed = _allowed(low, high)
    if outside:
        side = "above" if high is not None and closest > high else "below"
        message = Text(f"size.{side}", reading=closest, excess=exact(-1000 * least), allowed=allowed)
        if len(readings) > 1:
            message = Text("size.some_outside", outside=outside, count=len(readings), message=message)
    elif len(readings) == 1:
        message = Text("size.within", reading=closest, allowed=allowed)
    else:
        message = Text("size.all_within", count=len(readings), low=least_reading, high=greatest, allowed=allowed)
    return rule.judge(not outside, message, actual=closest, min=low, max=high, unit="mm", source=source, basis=basis)


def _count_outside(readings: Sequence[float], low: float | None, high: float | None) -> int:
    floor, ceiling = -math.inf if low is None else low, math.inf if high is None else high
    beyond = [reading for reading in readings if not floor <= reading <= ceiling]
    return len([reading for reading in beyond if exact(min(reading - floor, ceiling - reading)) < 0])


@lru_cache(maxsize=4096)
def _allowed(low: float | None, high: float | None) -> Text:
    key = "size.at_least" if high is None else "size.at_most" if low is None else "size.between"
    return Text(key, low=low, high=high)


def reading_values(
    readings: Sequence[float], low: float | None, high: float | None, natural_zero: bool = False
) -> dict[str, Any]:
    """Counts and indices. A zero that no part can cross, as for flatness, is no limit for Pp and Ppk."""
    inside = 0
    for reading in readings:
        inside += (low is None or low <= reading) and (high is None or reading <= high)
    if len(readings) < 2:
        return {"measured_count": len(readings), "in_tolerance_count": inside, "pp": None, "ppk": None}
    mean, deviation, pp, ppk = performance(readings, None if natural_zero else low, high)
    return {
        "measured_count": len(readings),
        "in_tolerance_count": inside,
        "pp": pp,
        "ppk": ppk,
        "mean_mm": exact(mean),
        "standard_deviation_um": exact(deviation * 1000),
    }
