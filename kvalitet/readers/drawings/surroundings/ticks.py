"""The tick of a roughness mark: two legs at 60°, one about twice as long as the other (ISO 1302, GOST 2.309)."""

from __future__ import annotations

import cmath
import math
from itertools import product
from typing import NamedTuple

from kvalitet.readers.drawings.page import Piece
from kvalitet.readers.drawings.surroundings.lines import Axes, LineArt, Segment

_SHORT_LEG = (0.6, 2.6)
_LONG_OVER_SHORT = (1.4, 4.5)
_LEG_ANGLE, _LEG_SLACK = math.radians(30), math.radians(6)  # from the upright
_MEET = 0.15


class Tick(NamedTuple):
    """On the page. `upwards` is one text height long, and points away from the surface."""

    apex: complex
    upwards: complex


def tick_of(art: LineArt, text: Piece) -> Tick | None:
    """The tick that a text stands over or beside. It may be upside down, as under a part."""
    axes, width = Axes.of(text), text.width / text.height
    segments = art.segments(axes, (-4, -3.5, width + 4, 4.5)).longer_than(_SHORT_LEG[0], 8)
    segments = [(start, end) for start, end in segments if _leans_as_a_leg(end - start)]
    for up in (1j, -1j):
        leaning = [_legs(segments, up, side) for side in (1, -1)]
        for (apex, one), (other_apex, other) in product(*leaning):
            if abs(apex - other_apex) < _MEET and _is_its_tick(one, other, (complex(width / 2, 0.5) - apex), width):
                return Tick(axes.on_page(apex), up * axes.unit)
    return None


def _leans_as_a_leg(run: complex) -> bool:
    return abs(math.atan2(abs(run.real), abs(run.imag)) - _LEG_ANGLE) < _LEG_SLACK


def _legs(segments: list[Segment], up: complex, side: int) -> list[tuple[complex, complex]]:
    """The segments that lean to one side as a leg does: each as its lower end, and its run from there."""
    runs = [(start, end - start) for ends in segments for start, end in (ends, ends[::-1])]
    return [(start, run) for start, run in runs if abs(cmath.phase(run / up) - side * _LEG_ANGLE) < _LEG_SLACK]


def _is_its_tick(one: complex, other: complex, middle: complex, width: float) -> bool:
    """`middle` is that of the text, from the apex."""
    short, long = sorted((one, other), key=abs)
    if not (abs(short) < _SHORT_LEG[1] and _LONG_OVER_SHORT[0] < abs(long / short) < _LONG_OVER_SHORT[1]):
        return False
    # Turn and flip the text's place to that of a tick which stands upright with its long leg on the right.
    across, rise = middle.real * math.copysign(1, long.real), middle.imag * math.copysign(1, long.imag)
    is_over_the_short_leg = -width / 2 - 1.5 < across < 0.8 and 0 < rise - abs(short.imag) < 2.0
    is_by_the_shelf = 0 < across - abs(long.real) + 0.5 < width / 2 + 2.5 and 0.5 < rise < abs(long.imag) + 1.2
    return is_over_the_short_leg or is_by_the_shelf
