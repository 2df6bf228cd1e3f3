"""Which sign a few lines draw: Ø, ±, a bracket, or what stands in a tolerance frame.

The ink is stretched over a small grid and compared with the shapes of `sign_shapes`. The answer is a sign only if each
lies all along the other, and no other sign comes close.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Collection, Sequence
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from kvalitet.readers.recognition import sign_shapes

FRAME_SIGNS = frozenset("⏤⏥○⌭⌒⌓∥⊥∠⌖◎⌯↗⌰=×")
MODIFIERS = frozenset("ⓂⓁⓅⒺ")
SIZE_SIGNS = frozenset("Ø±°()[]□↧⌴⌵")

_CELLS = 24  # along a side of the grid
# A match is sure within so many cells if every other sign is so many times as far: a loose one needs a wider lead.
_SURE = ((1.25, 1.3), (1.65, 1.7))
_ASPECT_COST = 2.0  # cells for being e times as wide as the shape
_FLAT = 0.16  # height over width of a lone bar, however bold
_SLIM = 0.5  # width over height of a bracket
_MOST_POINTS, _MOST_TRACED = 4000, 600
_ALONG_A_LINE = np.linspace(0, 1, 2 * _CELLS)

Lines = Sequence[Sequence[complex]]
Points = NDArray[np.complex128]


def recognise_sign(
    strokes: Lines, fills: Lines = (), angle_deg: float = 0.0, among: Collection[str] | None = None
) -> str | None:
    """The sign that the polylines draw, or None if there is any doubt or it is not `among` those expected.

    `strokes` are pen lines and `fills` the contours of filled areas, with curves flattened and y upwards. They must be
    the whole sign and nothing else. `angle_deg` is the direction of the text. A lone circle is ° only if `among` has °
    and not ○, since only its size and place tell them apart.

    >>> recognise_sign([[0, 4], [2, 2 + 4j]])
    '⊥'
    """
    if not 0 < sum(map(len, (*strokes, *fills))) <= _MOST_POINTS:
        return None
    points = _ink(strokes, fills)
    if points is None:
        return None
    sign = _name(points * cmath.rect(1, -math.radians(angle_deg)))
    if sign in ("○", "□", "⏥", "⌓") and _is_filled_at(complex(points.mean()), fills):
        return None
    if among is None:
        return sign
    sign = "°" if sign == "○" and sign not in among else sign
    return sign if sign and sign in among else None


def _name(points: Points) -> str | None:
    width, height = np.ptp(points.real), np.ptp(points.imag)
    if height < _FLAT * width:
        return "⏤" if _is_bar(points) else None
    if width < _SLIM * height and (bracket := _bracket(points)):
        return bracket
    if width < _FLAT * height:
        return None
    inside = _inside_circle(points)
    letter = None if inside is None else _letters().nearest(inside)
    return letter or _signs().nearest(points)


def _ink(strokes: Lines, fills: Lines) -> Points | None:
    """Points all along the middle of the lines, whether they are drawn with a pen or as outlines."""
    corners = np.array([point for line in (*strokes, *fills) for point in line], complex)
    size = max(np.ptp(corners.real), np.ptp(corners.imag))
    if not (size > 0 and math.isfinite(size)):
        return None
    spacing = size / (2 * _CELLS)
    contours = [np.array([*line, line[0]], complex) for line in fills if len(line) > 2]
    parts = [_along(np.array(line, complex), spacing)[0] for line in strokes if len(line) > 1]
    if parts:  # what is filled among pen lines is an arrowhead
        parts += [_along(contour, spacing)[0] for contour in contours]
    elif contours:
        parts = _middles(contours, spacing, size)
    points = np.concatenate(parts) if parts else corners[:0]
    return points if len(points) > _CELLS else None


def _along(line: Points, spacing: float) -> tuple[Points, Points]:
    """Evenly spaced points, and the line's direction at each."""
    runs = line[1:] - line[:-1]
    reached = np.concatenate(([0], np.cumsum(np.abs(runs))))
    if not reached[-1]:
        return line[:0], line[:0]
    distances = np.linspace(0, reached[-1], int(reached[-1] / spacing) + 2)
    run = runs[np.minimum(np.searchsorted(reached, distances, "right"), len(runs)) - 1]
    return np.interp(distances, reached, line), np.exp(1j * np.angle(run))


def _middles(contours: list[Points], spacing: float, size: float) -> list[Points]:
    """The contours, moved into the ink by half the width of its lines."""
    areas = [float((contour[:-1].conj() * contour[1:]).imag.sum()) / 2 for contour in contours]
    boxes = np.array([(c.real.min(), c.imag.min(), -c.real.max(), -c.imag.max()) for c in contours])
    sides = [-1 if (boxes < box).all(axis=1).sum() % 2 else 1 for box in boxes]  # -1 for a hole
    length = sum(float(np.abs(np.diff(contour)).sum()) for contour in contours)
    area = sum(side * abs(area) for side, area in zip(sides, areas, strict=True))
    half_width = min(max(area, 0) / length, 0.14 * size) if length else 0
    inwards = [1j * half_width * side * math.copysign(1, area) for side, area in zip(sides, areas, strict=True)]
    traced = [_along(contour, max(spacing, length / _MOST_TRACED)) for contour in contours]
    edge = np.concatenate([points for points, _ in traced])
    middles = np.concatenate([points + runs * shift for (points, runs), shift in zip(traced, inwards, strict=True)])
    # At a corner, a point moves along the other edge instead of into the ink.
    clearance = np.abs(middles[:, None] - edge).min(axis=1, initial=size)
    return [middles[clearance >= 0.6 * half_width]]


def _is_filled_at(point: complex, fills: Lines) -> bool:
    return sum(encloses(line, point) for line in fills) % 2 == 1


def encloses(contour: Sequence[complex], point: complex) -> bool:
    y, inside = point.imag, False
    for a, b in pairwise([*contour, *contour[:1]]):
        if (a.imag > y) != (b.imag > y) and a.real + (b.real - a.real) * (y - a.imag) / (b.imag - a.imag) > point.real:
            inside = not inside
    return inside


def _is_bar(points: Points) -> bool:
    """One unbroken level line, and not an arrowhead or a shallow arc."""
    xs, width = np.sort(points.real), np.ptp(points.real)
    low, high = np.quantile(points.imag, (0.1, 0.9))
    return bool(high - low < 0.015 * width and np.diff(xs).max() < 0.05 * width)


def _bracket(points: Points) -> str | None:
    height = np.ptp(points.imag)
    ys = 2 * (points.imag - points.imag.min()) / height - 1
    top, bottom = points.real[ys > 0.96].mean(), points.real[ys < -0.96].mean()
    if abs(top - bottom) > 0.35 * height or np.diff(np.sort(ys)).max() > 0.1:
        return None
    xs = (points.real - (top + bottom) / 2 - ys * (top - bottom) / 2) / height  # from the chord, so italics are upright
    bulge, stem = float(xs[np.abs(ys) < 0.15].mean()), xs[np.abs(ys) < 0.8]
    if abs(bulge) < 0.04:
        return None
    if np.ptp(stem) < 0.015 and all(np.ptp(xs[end > 0.93]) > 0.08 for end in (ys, -ys)):
        return "[" if bulge < 0 else "]"
    misses = [np.quantile(np.abs(xs - bulge * (1 - np.abs(ys) ** power)), 0.92) for power in (1, 2, 3, 5)]
    is_bowed = min(misses[1:]) < min(misses[0], 0.012 + 0.14 * abs(bulge))  # the first power is a chevron
    return ("(" if bulge < 0 else ")") if is_bowed else None


def _inside_circle(points: Points) -> Points | None:
    """What a whole circle encloses, if the ink is that and has some breadth."""
    centre = complex(points.real.min() + points.real.max(), points.imag.min() + points.imag.max()) / 2
    radii = np.abs(points - centre) / (max(np.ptp(points.real), np.ptp(points.imag)) / 2)
    is_ring = radii > 0.88
    inside: Points = points[~is_ring]
    if radii.max() > 1.08 or len(inside) < _CELLS or min(np.ptp(inside.real), np.ptp(inside.imag)) == 0:
        return None
    turns = np.sort(np.angle(points[is_ring] - centre))
    return inside if np.diff(turns, append=turns[0] + math.tau).max() < 0.3 else None


def _on_grid(points: Points) -> tuple[NDArray[np.bool_], float]:
    """The cells that have ink, and the logarithm of the width over the height."""
    xs, ys = points.real - points.real.min(), points.imag - points.imag.min()
    width, height = xs.max(), ys.max()
    grid = np.zeros((_CELLS, _CELLS), bool)
    grid[(ys * ((_CELLS - 1) / height) + 0.5).astype(int), (xs * ((_CELLS - 1) / width) + 0.5).astype(int)] = True
    return grid, math.log(width / height)


def _misses(grids: NDArray[np.bool_]) -> NDArray[np.float32]:
    """For each cell, the fourth power of its distance from the ink: one stray line outweighs a slight shift of all."""
    squares = np.where(grids, np.int16(0), np.int16(2 * _CELLS**2))
    by_rows = _spread(squares.transpose(1, 2, 0))
    by_columns = _spread(by_rows.transpose(1, 0, 2))
    misses: NDArray[np.float32] = by_columns.T.reshape(len(grids), -1).astype(np.float32) ** 2
    return misses


def _spread(squares: NDArray[np.int16]) -> NDArray[np.int16]:
    """Each cell takes the least, along the first axis, of another's value plus the square of the way to it."""
    squares = np.ascontiguousarray(squares)
    least = squares.copy()
    for way in range(1, _CELLS):
        np.minimum(least[way:], squares[:-way] + way**2, out=least[way:])
        np.minimum(least[:-way], squares[way:] + way**2, out=least[:-way])
    return least


class _Shapes:
    def __init__(self, named: list[tuple[str, sign_shapes.Shape]]) -> None:
        self._names = np.array([name for name, _ in named])
        placed = [_on_grid(_dotted(shape)) for _, shape in named]
        grids = np.array([grid for grid, _ in placed])
        self._aspects = np.array([aspect for _, aspect in placed])
        self._misses = _misses(grids)
        self._shares = (grids / grids.sum(axis=(1, 2), keepdims=True)).reshape(len(grids), -1).astype(np.float32)

    def nearest(self, points: Points) -> str | None:
        grid, aspect = _on_grid(points)
        extra = self._misses[:, grid.ravel()].mean(axis=1)
        lacking = np.einsum("ij,j->i", self._shares, _misses(grid[None])[0])
        distances = np.hypot(np.maximum(extra, lacking) ** 0.25, _ASPECT_COST * (self._aspects - aspect))
        best = distances.argmin()
        rival = distances[self._names != self._names[best]].min()
        is_sure = distances[best] < max(min(furthest, rival / times) for furthest, times in _SURE)
        return str(self._names[best]) or None if is_sure else None


def _dotted(shape: sign_shapes.Shape) -> Points:
    ends = np.array([pair for line in shape for pair in pairwise(line)], complex)
    points: Points = (ends[:, :1] + (ends[:, 1:] - ends[:, :1]) * _ALONG_A_LINE).ravel()
    return points


@cache
def _signs() -> _Shapes:
    return _Shapes(sign_shapes.signs())


@cache
def _letters() -> _Shapes:
    return _Shapes(sign_shapes.circled_letters())
