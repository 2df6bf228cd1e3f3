"""The rectangle that a text stands in: a cell of a table or a frame, or the box of a basic size."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterable
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from kvalitet.readers.drawings.page import Box, Piece
from kvalitet.readers.drawings.surroundings.lines import SLACK, Axes, Line, LineArt

_TIGHT_HEIGHT = (1.1, 3.2)  # of a box drawn round one line of text
_TIGHT_MARGIN = 2.0  # at its ends
_LINES_TRIED = 3  # on each side; the nearest may be an underline, or the bars of a sign
_OVERSHOOT = 0.25  # of a side past its corner


class Cell(NamedTuple):
    left: Line
    bottom: Line
    right: Line
    top: Line

    @property
    def box(self) -> Box:
        return self.left.at, self.bottom.at, self.right.at, self.top.at

    @property
    def width(self) -> float:
        return self.right.at - self.left.at

    @property
    def height(self) -> float:
        return self.top.at - self.bottom.at

    def overshoots(self) -> int:
        """How many of the eight ends of its sides go on past their corners. A box that stands alone has none."""
        level = [(line.start, line.end, self.left.at, self.right.at) for line in (self.bottom, self.top)]
        upright = [(line.start, line.end, self.bottom.at, self.top.at) for line in (self.left, self.right)]
        return sum(
            (start < low - _OVERSHOOT) + (end > high + _OVERSHOOT) for start, end, low, high in (*level, *upright)
        )


class Ruling:
    """The level and upright lines near a place."""

    def __init__(self, art: LineArt, axes: Axes, box: Box, shortest: float = 0.3) -> None:
        self._segments, self._shortest = art.segments(axes, box), shortest
        self.level = self._segments.level(shortest)

    @cached_property
    def upright(self) -> list[Line]:
        return self._segments.upright(self._shortest)

    def cell_at(self, point: complex, clear: float = 0.45) -> Cell | None:
        """The smallest closed rectangle round a point. Lines nearer than `clear` are part of what stands there."""
        u, v = point.real, point.imag
        below = _first_across(reversed(self.level[: bisect_left(self.level, (v - clear,))]), u)
        above = _first_across(self.level[bisect_left(self.level, (v + clear, math.inf)) :], u)
        pairs = sorted(((a, b) for a in below for b in above), key=lambda pair: pair[1].at - pair[0].at)
        return next(filter(None, (self._closed(u, bottom, top) for bottom, top in pairs)), None)

    def _closed(self, u: float, bottom: Line, top: Line) -> Cell | None:
        start, end = max(bottom.start, top.start) - SLACK, min(bottom.end, top.end) + SLACK
        first, middle, last = (bisect_left(self.upright, (at,)) for at in (start, u, end))
        left = _first_wall(reversed(self.upright[first:middle]), bottom, top)
        right = left and _first_wall(self.upright[middle:last], bottom, top)
        if left and right and bottom.covers(left.at, right.at) and top.covers(left.at, right.at):
            return Cell(left, bottom, right, top)
        return None


def _first_across(lines: Iterable[Line], u: float) -> list[Line]:
    return list(islice((line for line in lines if line.start < u < line.end), _LINES_TRIED))


def _first_wall(lines: Iterable[Line], bottom: Line, top: Line) -> Line | None:
    low, high = bottom.at + SLACK, top.at - SLACK
    for line in lines:
        if line.start < low and line.end > high:
            return line
    return None


def middle_of(text: Piece) -> complex:
    """In the text's own axes."""
    return complex(text.width / text.height / 2, 0.5)


def tight_cell(art: LineArt, text: Piece) -> Cell | None:
    """The box drawn close round a text, in the text's own axes."""
    width, margin = text.width / text.height, _TIGHT_MARGIN + text.slack / text.height
    ruling = Ruling(art, Axes.of(text), (-margin, -1.5, width + margin, 2.5))
    cell = ruling.cell_at(middle_of(text))
    if cell and _TIGHT_HEIGHT[0] < cell.height < _TIGHT_HEIGHT[1] and cell.width < width + 2 * margin:
        return cell
    return None


def is_boxed(art: LineArt, text: Piece) -> bool:
    """Whether a size has a box of its own. Two dimension lines and two extension lines make one too, but overshoot."""
    cell = tight_cell(art, text)
    if not cell:
        return False
    stands_on_its_line = cell.bottom.start < cell.left.at - _OVERSHOOT and cell.bottom.end > cell.right.at + _OVERSHOOT
    return cell.overshoots() == 2 * stands_on_its_line
