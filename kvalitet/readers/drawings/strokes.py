"""Curves as polylines."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from kvalitet.readers.drawings.page import Box, Stroke

_STEP = math.pi / 16


def arc(centre: complex, major: complex, start: float, end: float, ratio: float = 1.0) -> Stroke:
    """Part of a circle or an ellipse, anticlockwise between two angles in radians."""
    sweep = (end - start) % math.tau
    if not sweep > 1e-9:
        sweep = math.tau
    steps = math.ceil(sweep / _STEP)
    angles = [start + sweep * step / steps for step in range(steps + 1)]
    return [centre + major * complex(math.cos(angle), ratio * math.sin(angle)) for angle in angles]


def polyline(points: Sequence[complex], bulges: Sequence[float], closed: bool) -> Stroke:
    corners = [*points, points[0]] if closed and points else list(points)
    if not any(bulges):
        return corners
    stroke = corners[:1]
    for (start, end), bulge in zip(pairwise(corners), [*bulges, *[0.0] * len(corners)], strict=False):
        if abs(bulge) > 1e-6 and start != end:
            centre = (start + end) / 2 + (end - start) * 1j * (1 / bulge - bulge) / 4
            sweep = 4 * math.atan(bulge)
            steps = math.ceil(abs(sweep) / _STEP)
            stroke += [centre + (start - centre) * cmath.rect(1, sweep * step / steps) for step in range(1, steps)]
        stroke.append(end)
    return stroke


def spline(controls: Stroke, knots: Sequence[float], weights: Sequence[float], degree: int) -> Stroke:
    """A B-spline by de Boor's algorithm; its control polygon if the knots do not fit."""
    if degree < 2 or len(knots) != len(controls) + degree + 1 or len(controls) > 30:
        return controls
    if len(weights) != len(controls) or min(weights) <= 0:
        weights = [1.0] * len(controls)
    stroke = []
    for span in range(degree, len(controls)):
        for share in (0, 0.25, 0.5, 0.75, 1) if knots[span + 1] > knots[span] else ():
            at = knots[span] + share * (knots[span + 1] - knots[span])
            masses = list(weights[span - degree : span + 1])
            points = [point * mass for point, mass in zip(controls[span - degree : span + 1], masses, strict=True)]
            for level in range(1, degree + 1):
                for j in range(degree, level - 1, -1):
                    low, high = knots[span - degree + j], knots[span + 1 + j - level]
                    mix = (at - low) / (high - low) if high > low else 0
                    points[j] += (1 - mix) * (points[j - 1] - points[j])
                    masses[j] += (1 - mix) * (masses[j - 1] - masses[j])
            stroke.append(points[degree] / (masses[degree] or 1))
    return stroke


def clipped(stroke: Stroke, box: Box) -> Iterator[Stroke]:
    """The parts of a stroke inside a box (Liang and Barsky)."""
    left, bottom, right, top = box
    if all(left <= point.real <= right and bottom <= point.imag <= top for point in stroke):
        yield stroke
        return
    for start, end in pairwise(stroke):
        step, enter, leave = end - start, 0.0, 1.0
        for rate, room in (
            (-step.real, start.real - left),
            (step.real, right - start.real),
            (-step.imag, start.imag - bottom),
            (step.imag, top - start.imag),
        ):
            if rate < 0:
                enter = max(enter, room / rate)
            elif rate > 0:
                leave = min(leave, room / rate)
            elif room < 0:
                leave = -1.0
        if enter < leave:
            yield [start + enter * step, start + leave * step]
