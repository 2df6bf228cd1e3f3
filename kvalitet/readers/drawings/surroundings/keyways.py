"""The shaft or bore that a keyway is cut in, from the section in which its width is dimensioned."""

from __future__ import annotations

from statistics import median

import numpy as np

from kvalitet.readers.drawings.surroundings.lines import Axes, LineArt, Points

_FARTHEST = 40.0  # from the dimension line to the slot
_ON_LINE = 0.1
_WIDTH_OVER_DIAMETER = (0.12, 0.55)  # of any keyway
_SAME_CENTRE = 0.04  # of half the width
_SECTORS = 12  # of a circle
_FEWEST_SECTORS = 8  # that must have a point of it; those by the slot have none
_MOST_CORNERS, _MOST_POINTS = 12, 20_000


def keyed_diameter(art: LineArt, span: tuple[complex, complex]) -> float | None:
    """The diameter, as it is drawn, of the nearest circle that ends at both walls of a slot."""
    across = span[1] - span[0]
    axes = Axes(sum(span) / 2, across / abs(across) * art.letter * -1j)  # u runs along the slot's centre line
    half = abs(across) / 2 / art.letter
    largest = half / _WIDTH_OVER_DIAMETER[0]
    for corner in _corners(art, axes, half):
        near = art.segments(axes, (corner.real - 2 * largest, -largest, corner.real + 2 * largest, largest))
        if len(near.starts) < _MOST_POINTS and (radius := _radius(corner, np.concatenate((near.starts, near.ends)))):
            return 2 * radius * art.letter
    return None


def _corners(art: LineArt, axes: Axes, half: float) -> list[complex]:
    """Where a slanting line leaves each wall outwards, at the same distance along the slot; the nearest first."""
    segments = art.segments(axes, (-_FARTHEST, -half - _ON_LINE, _FARTHEST, half + _ON_LINE)).longer_than(0)
    leaving = [
        start
        for ends in segments
        for start, end in (ends, ends[::-1])
        if abs(abs(start.imag) - half) < _ON_LINE and abs(end.imag) - abs(start.imag) > abs(end.real - start.real) > 0
    ]
    lower = [point.real for point in leaving if point.imag < 0]
    corners = [p for p in leaving if p.imag > 0 and any(abs(p.real - other) < _ON_LINE for other in lower)]
    distinct = {round(corner.real / _ON_LINE / 2): corner for corner in corners}
    return sorted(distinct.values(), key=abs)[:_MOST_CORNERS]


def _radius(corner: complex, points: Points) -> float | None:
    """Each point gives the circle about the u axis through it and the corner. The true one is given from all round."""
    points = points[np.abs(points.real - corner.real) > corner.imag]
    centres = (np.abs(points) ** 2 - abs(corner) ** 2) / 2 / (points.real - corner.real)
    radii = np.abs(corner - centres)
    fitting = (corner.imag / radii > _WIDTH_OVER_DIAMETER[0]) & (corner.imag / radii < _WIDTH_OVER_DIAMETER[1])
    points, centres, radii = points[fitting], centres[fitting], radii[fitting]
    sectors = np.floor(np.angle(points - centres) / (2 * np.pi) * _SECTORS)
    steps = np.round((centres - corner.real) / corner.imag / _SAME_CENTRE)
    values, counts = np.unique(steps, return_counts=True)
    for value in values[np.argsort(-counts)][:5]:
        same = np.abs(steps - value) <= 1
        if len(set(sectors[same].tolist())) >= _FEWEST_SECTORS:
            return float(median(radii[same].tolist()))
    return None
