"""The paths of a PDF page as polylines. A page has many points, so each step is taken for all of them at once."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain, pairwise, repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pypdfium2 import raw

from kvalitet.readers.drawings import pdf_calls as calls
from kvalitet.readers.drawings.page import Stroke
from kvalitet.readers.drawings.placement import Placement

# KOMPAS fills an arrowhead stripe by stripe. A shape this small, of so many stripes, is taken as its triangle.
_STRIPED_MM, _FEWEST_STRIPES, _MOST_IN_A_STRIPE = 9.0, 8, 6
# The weights of a Bézier curve's four points, a third and two thirds of the way along it.
_THIRD, _TWO_THIRDS = (8 / 27, 12 / 27, 6 / 27, 1 / 27), (1 / 27, 6 / 27, 12 / 27, 8 / 27)

Points = NDArray[np.complex128]


class PdfPath(NamedTuple):
    address: int  # of pdfium's object
    points: int
    is_filled: bool
    parent: Placement


def trace(paths: Sequence[PdfPath]) -> tuple[list[Stroke], list[Stroke]]:
    """The strokes, and the outlines of filled areas."""
    if not paths:
        return [], []
    counts = [path.points for path in paths]
    own_paths = chain.from_iterable(map(repeat, (path.address for path in paths), counts))
    segments = list(map(calls.segment, own_paths, chain.from_iterable(map(range, counts))))
    kinds = np.fromiter(map(calls.segment_type, segments), int, len(segments))
    path_starts = np.cumsum([0, *counts])
    kinds[path_starts[:-1]] = raw.FPDF_SEGMENT_MOVETO
    with np.errstate(all="ignore"):  # a damaged file may hold any number
        points = _flattened(_placed(_points_of(segments), paths), kinds)
    line_starts = np.flatnonzero(kinds == raw.FPDF_SEGMENT_MOVETO)
    ends = [*line_starts.tolist(), len(points)]
    listed = points.tolist()
    strokes: list[Stroke] = []
    fills: list[Stroke] = []
    for path, (first, last) in zip(paths, pairwise(line_starts.searchsorted(path_starts).tolist()), strict=True):
        if last - first == 1:  # as most paths have
            lines = [listed[ends[first] : ends[last]]]
        else:
            lines = [listed[start:end] for start, end in pairwise(ends[first : last + 1]) if end - start > 1]
        if path.is_filled:
            fills += _unstriped(lines)
        else:
            strokes += map(_one_way, lines)
    return strokes, fills


def _one_way(line: Stroke) -> Stroke:
    """KOMPAS closes even a single line, which draws it back again."""
    return line[:2] if len(line) == 3 and line[0] == line[2] else line


def _addresses(values: NDArray[np.float32], column: int) -> range:
    """Where that column of each row lies in memory, for pdfium to fill."""
    return range(values.ctypes.data + column * values.itemsize, values.ctypes.data + values.nbytes, values.strides[0])


def _points_of(segments: list[int]) -> Points:
    pairs = np.zeros((len(segments), 2), np.float32)
    sum(map(calls.segment_point, segments, _addresses(pairs, 0), _addresses(pairs, 1)))
    return pairs.view(np.complex64).ravel().astype(complex)


def _placed(points: Points, paths: Sequence[PdfPath]) -> Points:
    """The points on the page: moved by the matrix of their path, and then as its parent is."""
    counts = [path.points for path in paths]
    matrices = np.zeros((len(paths), 6), np.float32)
    sum(map(calls.matrix_at, (path.address for path in paths), _addresses(matrices, 0)))
    x_axis, y_axis, origin = matrices.view(np.complex64).astype(complex).repeat(counts, axis=0).T
    points = x_axis * points.real + y_axis * points.imag + origin
    parents = np.array([(path.parent.along, path.parent.mirrored, path.parent.shift) for path in paths], complex)
    along, mirrored, shift = parents.repeat(counts, axis=0).T
    return np.asarray(along * points + mirrored * points.conj() + shift)


def _flattened(points: Points, kinds: NDArray[Any]) -> Points:
    """With the two control points of each Bézier curve moved onto it."""
    places = np.arange(len(points))
    since_line = places - np.maximum.accumulate(np.where(kinds == raw.FPDF_SEGMENT_BEZIERTO, 0, places))
    ends = np.flatnonzero((since_line > 0) & (since_line % 3 == 0))
    curves = points[ends[:, None] + np.arange(-3, 1)]
    points[ends - 2], points[ends - 1] = (curves * _THIRD).sum(axis=1), (curves * _TWO_THIRDS).sum(axis=1)
    return points


def _unstriped(outlines: list[Stroke]) -> list[Stroke]:
    if len(outlines) < _FEWEST_STRIPES or max(map(len, outlines)) > _MOST_IN_A_STRIPE:
        return outlines
    if all(len(set(outline)) == 3 for outline in outlines):  # a glyph, cut into triangles
        return outlines
    points = np.fromiter(chain.from_iterable(outlines), complex)
    xs, ys = points.real, points.imag
    if not max(xs.max() - xs.min(), ys.max() - ys.min()) <= _STRIPED_MM:
        return outlines
    first = points[abs(points - points.sum() / len(points)).argmax()]
    second = points[abs(points - first).argmax()]
    third = points[abs(((points - first) * (second - first).conj()).imag).argmax()]
    return [[complex(first), complex(second), complex(third)]]
