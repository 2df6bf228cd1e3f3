"""Arrowheads, and the dimension line that a text stands on."""

from __future__ import annotations

import cmath
import math
from bisect import bisect_left
from itertools import chain, combinations
from typing import NamedTuple

import numpy as np

from kvalitet.readers.drawings.grid import Grid
from kvalitet.readers.drawings.page import Piece, Stroke
from kvalitet.readers.drawings.surroundings.lines import Axes, LineArt

_LENGTH = (0.2, 4.0)  # of an arrowhead
_WIDTH_OVER_LENGTH = (0.08, 0.8)  # a datum's triangle is wider
_BARB_ANGLE = (math.radians(8), math.radians(50))  # a roughness tick opens at 60°
_DOT = 0.6  # the widest dot that stands for an arrowhead in a tight chain of sizes
_FEW_ARROWS, _MOST_OBLIQUE = 6, 600  # a sheet with fewer may end its dimension lines with oblique strokes
_MOST_AT_A_POINT = 8  # strokes; more are a hub of something else
_BELOW_TEXT = (-1.9, 0.3)  # where its dimension line runs, from the middle of a text
_PAST_THE_END = 4.0  # how far outside its arrows a text may stand, by its nearer end
_DRAWN_OUT = 15.0  # and how much further, if its line runs to it
_MOST_ON_A_LINE = 12  # the nearest are enough to find the pair
_IN_LINE = 0.12


class Arrow(NamedTuple):
    tip: complex
    run: complex  # from its base to its tip; 0 for a dot or an oblique stroke


class Arrows:
    """The arrowheads of a page."""

    def __init__(self, art: LineArt) -> None:
        self._art = art
        filled = (_filled_arrow(fill, art.letter) for fill in art.fills_sized(*(art.letter * x for x in _LENGTH)))
        self.all = _without_doubles([*_open_arrows(art), *filter(None, filled)], art.letter)
        if len(self.all) < _FEW_ARROWS:
            self.all += _oblique_strokes(art)
        self._grid = Grid(8 * art.letter, ((arrow.tip, arrow) for arrow in self.all))
        self._turned: dict[complex, list[tuple[float, float, float]]] = {}

    def near(self, point: complex, reach: float) -> list[Arrow]:
        return self._grid.within(point.real - reach, point.imag - reach, point.real + reach, point.imag + reach)

    def span_of(self, text: Piece) -> tuple[complex, complex] | None:
        """The ends of the dimension line that runs under a text or through it, with an arrowhead at each."""
        across = max(text.width / 2 / text.height, 0.6)
        along = self._pair(text, text.direction, _BELOW_TEXT, may_be_outside=True)
        return along or self._pair(text, text.direction * 1j, (-across, across), may_be_outside=False)

    def _pair(
        self, text: Piece, direction: complex, band: tuple[float, float], may_be_outside: bool
    ) -> tuple[complex, complex] | None:
        axes = Axes(text.centre, direction * text.height)
        heads = self._heads_along(axes, direction, band)
        pairs = [(a, b) for a, b in combinations(sorted(heads[:_MOST_ON_A_LINE]), 2) if _are_a_pair(a, b)]
        around = [(a, b) for a, b in pairs if a.u < 0 < b.u and (a.points <= 0 <= b.points or b.u - a.u < 12)]
        reach = text.width / 2 / text.height + _PAST_THE_END
        beside = [(a, b) for a, b in pairs if may_be_outside and a.u * b.u > 0]
        around.sort(key=lambda pair: (round(abs(pair[0].v)), pair[1].u - pair[0].u))
        beside.sort(key=lambda pair: abs(pair[0].u + pair[1].u))
        # The middle of its line is the usual place. A text well off it more likely belongs to a short size beside it.
        centred = [(a, b) for a, b in around if abs(a.u + b.u) < 0.6 * (b.u - a.u)]
        led_to = ((a, b) for a, b in beside if self._leads_to(axes, a, b, reach))
        for a, b in chain(centred, led_to, around):
            if self._are_joined(axes, a, b):
                return axes.on_page(complex(a.u, a.v)), axes.on_page(complex(b.u, b.v))
        return None

    def _heads_along(self, axes: Axes, direction: complex, band: tuple[float, float]) -> list[_Head]:
        """The arrowheads that point along a direction, within a band across it; the nearest first."""
        if direction not in self._turned:
            turned = ((arrow.tip / direction, arrow.run / direction) for arrow in self.all)
            lying = [(tip.imag, tip.real, run.real) for tip, run in turned if abs(run.imag) <= 0.2 * abs(run.real)]
            self._turned[direction] = sorted(lying)
        lying, centre, height = self._turned[direction], axes.origin / direction, abs(axes.unit)
        first = bisect_left(lying, (centre.imag + band[0] * height,))
        last = bisect_left(lying, (centre.imag + band[1] * height,), first)
        heads = [_Head((u - centre.real) / height, (v - centre.imag) / height, run) for v, u, run in lying[first:last]]
        return sorted(heads, key=lambda head: abs(head.u))

    def _leads_to(self, axes: Axes, a: _Head, b: _Head, reach: float) -> bool:
        """Whether a text outside a pair of arrows is near them, or their line is drawn out to it and ends there."""
        nearer = min(a.u, b.u, key=abs)
        if abs(nearer) < reach or abs(nearer) > reach + _DRAWN_OUT:
            return abs(nearer) < reach
        lines = self._art.segments(axes, (-reach, a.v - _IN_LINE, reach, a.v + _IN_LINE)).level()
        return any(
            line.covers(min(nearer, 0), max(nearer, 0), 2) and min(-line.start, line.end) < reach for line in lines
        )

    def _are_joined(self, axes: Axes, a: _Head, b: _Head) -> bool:
        """Whether a line runs from one arrowhead towards the other. Arrows that point inwards need none between."""
        if a.points > 0 > b.points:
            return b.u - a.u < 25
        lines = self._art.segments(axes, (a.u, a.v - _IN_LINE, b.u, a.v + _IN_LINE)).level()
        return sum(min(line.end, b.u) - max(line.start, a.u) for line in lines) > 0.2 * (b.u - a.u) - 3


class _Head(NamedTuple):
    u: float
    v: float
    points: float  # above 0 for forwards; 0 for a dot


def _are_a_pair(a: _Head, b: _Head) -> bool:
    """In a tight chain one arrowhead serves two sizes, so a short pair may point the same way."""
    length = b.u - a.u
    return abs(a.v - b.v) < _IN_LINE and (length > 0.05 if a.points * b.points <= 0 else 0.8 < length < 6)


def _without_doubles(arrows: list[Arrow], letter: float) -> list[Arrow]:
    """One arrowhead may be outlined, and filled to a little short of its tip. The foremost tip is the true one."""
    step = letter / 50
    distinct = list(
        {
            (round(a.tip.real / step), round(a.tip.imag / step), round(cmath.phase(a.run) * 3)): a for a in arrows
        }.values()
    )
    grid = Grid(2 * letter, ((arrow.tip, arrow) for arrow in distinct))

    def lies_within_another(arrow: Arrow) -> bool:
        x, y, reach = arrow.tip.real, arrow.tip.imag, abs(arrow.run) / 2
        others = [other for other in grid.within(x - reach, y - reach, x + reach, y + reach) if other.run]
        placed = [((arrow.tip - other.tip) / other.run, arrow.run / other.run) for other in others[:_MOST_AT_A_POINT]]
        return any(-0.4 < at.real < -0.02 and abs(at.imag) < 0.08 and abs(cmath.phase(run)) < 0.2 for at, run in placed)

    return [arrow for arrow in distinct if not (arrow.run and lies_within_another(arrow))]


def _filled_arrow(outline: Stroke, letter: float) -> Arrow | None:
    """A slim triangle, whose tip is the corner farthest from its middle; or a dot."""
    corners = outline[:-1] if outline[0] != outline[-2] else outline[:-2]
    if len(corners) < 3:
        return None
    crosses = [(a.conjugate() * b).imag for a, b in zip(*_sides(corners), strict=True)]
    area = sum(crosses) / 2
    if not area:
        return None
    middle = corners[0] + sum((a + b) * cross for a, b, cross in zip(*_sides(corners), crosses, strict=True)) / 6 / area
    tip = max(corners, key=lambda corner: abs(corner - middle))
    direction = (tip - middle) / abs(tip - middle)
    turned = [(corner - tip) / direction for corner in corners]
    length = -min(point.real for point in turned)
    width = max(point.imag for point in turned) - min(point.imag for point in turned)
    share = abs(area) / (length * width)
    if _WIDTH_OVER_LENGTH[0] < width / length < _WIDTH_OVER_LENGTH[1] and 0.3 < share < 0.7:
        return Arrow(tip, direction * length)
    return Arrow(middle, 0) if len(corners) > 5 and length < _DOT * letter and width > 0.85 * length else None


def _sides(corners: Stroke) -> tuple[Stroke, Stroke]:
    """Measured from the first corner, since far from the origin the products would lose their digits."""
    moved = [corner - corners[0] for corner in corners]
    return moved, [*moved[1:], 0]


def _open_arrows(art: LineArt) -> list[Arrow]:
    """Two equal strokes that meet at a sharp angle."""
    lengths = np.abs(art.ends - art.starts)
    kept = (lengths > _LENGTH[0] * art.letter) & (lengths < _LENGTH[1] * art.letter) & ~art.is_filled
    tips = np.concatenate((art.starts[kept], art.ends[kept]))
    barbs = np.concatenate((art.ends[kept], art.starts[kept])) - tips
    places = np.round(tips * 20 / art.letter)
    order = np.lexsort((places.imag, places.real))
    tips, barbs, places = tips[order], barbs[order], places[order]
    meetings = np.cumsum(np.diff(places, prepend=places[:1]) != 0)
    is_few = np.bincount(meetings)[meetings] <= _MOST_AT_A_POINT
    arrows: list[Arrow] = []
    for apart in range(1, _MOST_AT_A_POINT):  # the strokes of one meeting are now neighbours
        first = np.flatnonzero((meetings[:-apart] == meetings[apart:]) & is_few[apart:])
        one, other = barbs[first], barbs[first + apart]
        angles = np.abs(np.angle(one / other))
        is_arrow = (np.abs(np.abs(one / other) - 1) < 0.03) & (angles > _BARB_ANGLE[0]) & (angles < _BARB_ANGLE[1])
        arrows += map(Arrow, tips[first[is_arrow]].tolist(), (-(one + other)[is_arrow] / 2).tolist())
    return arrows


def _oblique_strokes(art: LineArt) -> list[Arrow]:
    """Short strokes at 45° whose middle is where a level line meets an upright one."""
    runs = art.ends - art.starts
    is_oblique = np.abs(np.abs(runs.real) - np.abs(runs.imag)) < 0.05 * np.abs(runs)
    kept = is_oblique & (np.abs(runs) > 0.4 * art.letter) & (np.abs(runs) < 2 * art.letter)
    middles = ((art.starts + art.ends) / 2)[kept][:_MOST_OBLIQUE].tolist()

    def is_at_a_crossing(middle: complex) -> bool:
        near = art.segments(Axes(middle, art.letter), (-0.03, -0.03, 0.03, 0.03))
        return bool(near.level() and near.upright())

    return [Arrow(middle, 0) for middle in middles if is_at_a_crossing(middle)]
