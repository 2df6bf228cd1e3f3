"""A sheet of lines and texts as the plain data of a picture."""

from __future__ import annotations

import cmath
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kvalitet.readers.drawings.page import Box, Piece, Stroke, bounds
from kvalitet.readers.drawings.pictures import INK_CELLS, ink_png

_PICTURE_SIZE = 12000  # whole units along the longer side
_FARTHEST = 10**9  # in those units
_STRAY_SHARE = 200  # one point in this many may lie far off the sheet
_MOST_INK = 1_000_000  # dots; on a fuller sheet they are set further apart

Points = NDArray[np.complex128]


class _Polylines(NamedTuple):
    points: Points
    counts: list[int]

    @classmethod
    def of(cls, strokes: list[Stroke]) -> _Polylines:
        sound = [stroke for stroke in strokes if len(stroke) > 1 and cmath.isfinite(sum(stroke))]
        return cls(np.fromiter(chain.from_iterable(sound), complex), list(map(len, sound)))

    def seen_from(self, top_left: complex, scale: float) -> _Polylines:
        """In the picture's whole units, with y downwards."""
        with np.errstate(over="ignore", invalid="ignore"):
            pairs = np.nan_to_num((self.points - top_left).conj().view(float) * scale)
        return self._replace(points=pairs.clip(-_FARTHEST, _FARTHEST).round().view(complex))

    def as_path(self) -> str:
        """As SVG writes it."""
        pattern = "".join(["M%d %d" + " %d %d" * (count - 1) for count in self.counts])
        return pattern % tuple(self.points.view(float).astype(int).tolist())


def vector_picture(strokes: list[Stroke], fills: list[Stroke], texts: list[Piece]) -> dict[str, Any] | None:
    """`bounds` and the `margin` in them are in the drawing's units; the rest in the picture's, from its top left."""
    texts = [text for text in texts if cmath.isfinite(text.origin + text.width + text.height + text.angle_deg)]
    if not texts:
        return None
    lines = _Polylines.of(strokes)
    left, bottom, right, top = _extent(lines, texts)
    margin = 0.02 * max(right - left, top - bottom) + max(text.height for text in texts)
    left, bottom, right, top = left - margin, bottom - margin, right + margin, top + margin
    scale = _PICTURE_SIZE / (max(right - left, top - bottom) or 1)
    lettering = [
        [
            round((text.origin.real - left) * scale),
            round((top - text.origin.imag) * scale),
            round(text.height * scale, 1),
            round(text.width * scale, 1),
            round(text.angle_deg, 1),
            text.text,
        ]
        for text in texts
    ]
    size = [round((right - left) * scale), round((top - bottom) * scale)]
    lines = lines.seen_from(complex(left, top), scale)
    return {
        "bounds": [left, bottom, right, top],
        "margin": margin,
        "size": size,
        "lines": lines.as_path(),
        "fills": _Polylines.of(fills).seen_from(complex(left, top), scale).as_path(),
        "ink": ink_png(_inked(lines, *size)),
        "texts": lettering,
    }


def _extent(lines: _Polylines, texts: list[Piece]) -> Box:
    """All the text, and the strokes but for strays far from the rest."""
    corners = [corner for text in texts for corner in (text.origin, 2 * text.centre - text.origin)]
    if lines.counts:
        counts = np.array(lines.counts)
        is_thinned = np.repeat(counts >= 12, counts)  # or one stray circle would count as many
        points = lines.points[~is_thinned | (np.arange(len(is_thinned)) % 4 == 0)]
        xs, ys = np.sort(points.real), np.sort(points.imag)
        skip = len(points) // _STRAY_SHARE
        reach = max(xs[-1 - skip] - xs[skip], ys[-1 - skip] - ys[skip])
        xs, ys = (each[(each >= each[skip] - reach) & (each <= each[-1 - skip] + reach)] for each in (xs, ys))
        corners += [complex(xs[0], ys[0]), complex(xs[-1], ys[-1])]
    return bounds(corners)


def _inked(lines: _Polylines, width: int, height: int) -> NDArray[np.bool_]:
    """The cells of a coarse grid that the lines run through, found by setting dots along them."""
    per_unit = INK_CELLS / _PICTURE_SIZE
    cells = np.zeros((max(round(height * per_unit), 1), max(round(width * per_unit), 1)), bool)
    begins = np.delete(np.arange(len(lines.points)), np.cumsum(lines.counts, dtype=int) - 1)
    starts = lines.points[begins] * per_unit
    runs = lines.points[begins + 1] * per_unit - starts
    lengths = np.minimum(abs(runs), 2 * INK_CELLS)
    counts = (lengths / max(lengths.sum() / _MOST_INK, 1)).astype(int) + 1
    steps = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    dots = np.repeat(starts, counts) + np.repeat(runs / counts, counts) * steps
    dots = dots[(dots.real >= 0) & (dots.real < cells.shape[1]) & (dots.imag >= 0) & (dots.imag < len(cells))]
    cells[dots.imag.astype(int), dots.real.astype(int)] = True
    return cells
