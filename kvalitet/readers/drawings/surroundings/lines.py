"""The line art of a page, and the part of it that lies near a place."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kvalitet.readers.drawings.page import Box, Piece, Stroke

Points = NDArray[np.complex128]
Indices = NDArray[np.intp]
Segment = tuple[complex, complex]
_Ends = tuple[NDArray[np.float64], NDArray[np.float64]]  # one coordinate of the starts, and of the ends

_FEW = 1500  # so many boxes are quicker to look through than to index
_FARTHEST = 1e12  # beyond it lie only the strays of a damaged file
_TILT = 0.02  # of a line that still counts as level
_SAME_LINE = 0.06
SLACK = 0.15  # by which a line may stop short of a corner
_CHORD = 0.6  # of a curve that is drawn as separate short lines


class Axes(NamedTuple):
    """Axes laid on the page: u runs along `unit`, v to its left, and its length counts as one."""

    origin: complex
    unit: complex

    @classmethod
    def of(cls, piece: Piece) -> Axes:
        return cls(piece.origin, piece.direction * piece.height)

    def local(self, point: complex) -> complex:
        return (point - self.origin) / self.unit

    def on_page(self, point: complex) -> complex:
        return self.origin + point * self.unit

    def page_box(self, box: Box) -> Box:
        left, bottom, right, top = box
        origin, unit = self
        a, b = origin + complex(left, bottom) * unit, origin + complex(right, bottom) * unit
        c, d = origin + complex(left, top) * unit, origin + complex(right, top) * unit
        xs, ys = (a.real, b.real, c.real, d.real), (a.imag, b.imag, c.imag, d.imag)
        return min(xs), min(ys), max(xs), max(ys)


class Line(NamedTuple):
    """A level or an upright line: where it lies, and from where to where it runs."""

    at: float
    start: float
    end: float

    def covers(self, start: float, end: float, slack: float = SLACK) -> bool:
        return self.start < start + slack and self.end > end - slack


@dataclass(frozen=True)
class Segments:
    """Straight pieces of line, in some local axes."""

    starts: Points
    ends: Points

    def level(self, shortest: float = 0.3) -> list[Line]:
        """The level lines from the lowest up, with those that go on from one another joined."""
        return _level_lines((self.starts.real, self.ends.real), (self.starts.imag, self.ends.imag), shortest)

    def upright(self, shortest: float = 0.3) -> list[Line]:
        """The upright lines from the left."""
        return _level_lines((self.starts.imag, self.ends.imag), (self.starts.real, self.ends.real), shortest)

    def longer_than(self, shortest: float, longest: float = math.inf) -> list[Segment]:
        lengths = np.abs(self.ends - self.starts)
        kept = (lengths > shortest) & (lengths < longest)
        return list(zip(self.starts[kept].tolist(), self.ends[kept].tolist(), strict=True))


class Shape(NamedTuple):
    """A whole stroke or filled outline, in some local axes."""

    points: Stroke
    is_filled: bool
    box: Box


class LineArt:
    """`letter` is the usual height of the page's text."""

    def __init__(self, strokes: list[Stroke], fills: list[Stroke], letter: float) -> None:
        self.letter = letter
        open_lines = _chained([stroke for stroke in strokes if len(stroke) > 1], _CHORD * letter)
        self._lines = open_lines + [[*fill, fill[0]] for fill in fills if len(fill) > 2]
        self._first_fill = len(open_lines)
        counts = np.fromiter(map(len, self._lines), np.intp, len(self._lines))
        points = np.fromiter(chain.from_iterable(self._lines), np.complex128, int(counts.sum()))
        points[~(np.abs(points) < _FARTHEST)] = _FARTHEST
        firsts = np.cumsum(counts) - counts
        goes_on = np.ones(len(points), bool)
        goes_on[firsts + counts - 1] = False
        begins = np.flatnonzero(goes_on)
        self.starts, self.ends = points[begins], points[begins + 1]
        self.is_filled = begins >= (firsts[self._first_fill] if self._first_fill < len(firsts) else len(points))
        x, y = (self.starts.real, self.ends.real), (self.starts.imag, self.ends.imag)
        self._segments = _BoxIndex(np.array([np.minimum(*x), np.minimum(*y), np.maximum(*x), np.maximum(*y)]), letter)
        sides = [
            pick.reduceat(values, firsts) for pick in (np.minimum, np.maximum) for values in (points.real, points.imag)
        ]
        self._shapes = _BoxIndex(np.array(sides), letter)

    def __bool__(self) -> bool:
        return bool(self._lines)

    def segments(self, axes: Axes, box: Box) -> Segments:
        """The segments that reach into a box; a few more, if the axes are turned."""
        found = self._segments.touching(axes.page_box(box))
        return Segments((self.starts[found] - axes.origin) / axes.unit, (self.ends[found] - axes.origin) / axes.unit)

    def shapes_within(self, axes: Axes, box: Box) -> list[Shape]:
        """The strokes and fills that lie wholly inside a box."""
        return list(self._inside(axes, box))

    def has_shape_within(self, axes: Axes, box: Box) -> bool:
        return any(self._inside(axes, box))

    def _inside(self, axes: Axes, box: Box) -> Iterator[Shape]:
        left, bottom, right, top = box
        shapes = (self._shape(index, axes) for index in self._shapes.within(axes.page_box(box)).tolist())
        return (s for s in shapes if left <= s.box[0] and bottom <= s.box[1] and s.box[2] <= right and s.box[3] <= top)

    def fills_sized(self, smallest: float, largest: float) -> list[Stroke]:
        """The filled outlines whose longer side, on the page, lies between two lengths."""
        left, bottom, right, top = self._shapes.boxes[:, self._first_fill :]
        longer = np.maximum(right - left, top - bottom)
        found = np.flatnonzero((longer > smallest) & (longer < largest)) + self._first_fill
        return [self._lines[index] for index in found.tolist()]

    def _shape(self, index: int, axes: Axes) -> Shape:
        origin, unit = axes
        points = [(point - origin) / unit for point in self._lines[index]]
        us, vs = [point.real for point in points], [point.imag for point in points]
        return Shape(points, index >= self._first_fill, (min(us), min(vs), max(us), max(vs)))


class _BoxIndex:
    """Finds boxes in a time that does not grow with the page: tiles that overlap by half, each sifted from a larger."""

    def __init__(self, boxes: NDArray[np.float64], letter: float) -> None:
        self.boxes = boxes.reshape(4, -1)
        self._all = np.arange(self.boxes.shape[1])
        self._smallest = 16 * letter
        self._widest = float(np.abs(self.boxes).max(initial=0))
        self._tiles: dict[tuple[float, float, float], Indices] = {}
        self._last = self._all, self.boxes

    def touching(self, box: Box) -> Indices:
        indices, (left, bottom, right, top) = self._around(box)
        return indices.compress((left <= box[2]) & (right >= box[0]) & (bottom <= box[3]) & (top >= box[1]))

    def within(self, box: Box) -> Indices:
        indices, (left, bottom, right, top) = self._around(box)
        return indices.compress((left >= box[0]) & (right <= box[2]) & (bottom >= box[1]) & (top <= box[3]))

    def _around(self, box: Box) -> tuple[Indices, NDArray[np.float64]]:
        side = max(box[2] - box[0], box[3] - box[1], self._smallest)
        if len(self._all) < _FEW or not side < self._widest:
            return self._all, self.boxes
        size = 2.0 ** math.ceil(math.log2(side))
        indices = self._tile(size, box[0] // size, box[1] // size)
        if indices is not self._last[0]:  # one text is asked about several times, and then its neighbour
            self._last = indices, self.boxes.take(indices, axis=1)
        return self._last

    def _tile(self, size: float, column: float, row: float) -> Indices:
        """A box is in four tiles of each size, so a tile keeps only its index."""
        if size > self._widest:
            return self._all
        if (size, column, row) not in self._tiles:
            indices = self._tile(2 * size, column // 2, row // 2)
            if len(indices) > _FEW:
                x, y = column * size, row * size
                left, bottom, right, top = self.boxes.take(indices, axis=1)
                indices = indices[(left <= x + 2 * size) & (right >= x) & (bottom <= y + 2 * size) & (top >= y)]
            self._tiles[size, column, row] = indices
        return self._tiles[size, column, row]


def _chained(strokes: list[Stroke], longest: float) -> list[Stroke]:
    """The strokes, with each run of short ones that go on from one another as one."""
    chained: list[Stroke] = []
    last: Stroke | None = None
    for stroke in strokes:
        if len(stroke) > 3 or not abs(stroke[-1] - stroke[0]) < longest:
            chained.append(stroke)
            last = None
        elif last and abs(stroke[0] - last[-1]) < longest / 50:
            last += stroke[1:]
        else:
            chained.append(last := list(stroke))
    return chained


def _level_lines(along: _Ends, across: _Ends, shortest: float) -> list[Line]:
    lengths = np.abs(along[1] - along[0])
    is_level = np.abs(across[1] - across[0]) < np.minimum(_TILT * lengths, 2 * _SAME_LINE)
    kept = (is_level & (lengths > shortest)).nonzero()[0]
    kept = kept[across[0][kept].argsort()]
    runs, level = [], -math.inf
    for at, one, other in zip(across[0][kept].tolist(), along[0][kept].tolist(), along[1][kept].tolist(), strict=True):
        if at - level > _SAME_LINE:
            level = at
        runs.append((level, one, other) if one < other else (level, other, one))
    return _joined(sorted(runs))


def _joined(runs: list[tuple[float, float, float]]) -> list[Line]:
    lines: list[list[float]] = []
    last = [math.nan] * 3
    for at, start, end in runs:
        if at != last[0] or start > last[2] + _SAME_LINE:
            lines.append(last := [at, start, end])
        elif end > last[2]:
            last[2] = end
    return list(map(Line._make, lines))
