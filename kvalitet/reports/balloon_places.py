"""Where each balloon goes: near its callout, clear of all text and of other balloons, and off the lines if it can be.

Places are on the sheet as it is drawn: `SIDE` units along its longer side, with y downwards.
"""

from __future__ import annotations

import base64
import cmath
import io
import math
from collections.abc import Iterator, Sequence
from functools import reduce
from statistics import median
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

Box = tuple[float, float, float, float]
SIDE = 1200
_RADIUS_PER_LETTER, _RADIUS = 1.3, (2.5, 12.0)
_CLEARANCE = 1.2  # radii; leaves room for the sign of a change
_CELLS_PER_RADIUS = 2.5
_REACH = math.ceil(_CLEARANCE * _CELLS_PER_RADIUS)  # cells, from the middle of a balloon
_ACROSS = 2 * _REACH + 1
# Gaps between a callout and the middle of its balloon, in radii. The further ones are tried only in a crowd.
_GAPS = ((1.5, 2, 2.7, 3.5, 4.5, 6), (7, 8, 9, 10, 12, 14), (16, 19, 22, 26, 30, 35, 40, 50))
_DIRECTIONS = np.exp(-2j * np.pi * (np.arange(32) / 32 + 1 / 8))  # from the upper right, which wins a tie
_ALONG_LEADER = np.linspace(0.15, 0.85, 8)
# What each is worth in radii of distance.
_COST_OF_INK, _COST_OF_CROSSING, _COST_OF_COVERING = 14.0, 1.0, 1e6
_DESCENT = 0.3  # of a capital


class Places:
    """`callouts` are boxes in the drawing's own units. A callout asked for again gets the same place."""

    def __init__(self, picture: dict[str, Any], callouts: Sequence[Box]) -> None:
        self.width, self.height = drawn_size(picture)
        self._left, _, right, self._top = map(float, picture["bounds"])
        self.scale = self.width / (right - self._left)
        boxes = [self.on_sheet(box) for box in callouts]
        letter = median([min(right - left, bottom - top) for left, top, right, bottom in boxes] or [SIDE])
        self.radius = min(max(_RADIUS_PER_LETTER * letter, _RADIUS[0]), _RADIUS[1])
        self._cells = _CELLS_PER_RADIUS / self.radius  # to a unit
        columns, rows = (max(math.ceil(side * self._cells) + 1, _ACROSS) for side in (self.width, self.height))
        size = columns, rows
        self._text = self._text_mask(picture, boxes, size)
        self._text_sums, self._ink_sums = _sums_round(self._text), _sums_round(_ink(picture, size))
        self._taken = np.zeros_like(self._text)
        self._found: dict[tuple[Box, int], tuple[float, float]] = {}

    def on_sheet(self, box: Box) -> Box:
        """A box of the drawing as left, top, right and bottom."""
        left, bottom, right, top = box
        xs = [(x - self._left) * self.scale for x in (left, right)]
        ys = [(self._top - y) * self.scale for y in (top, bottom)]
        return xs[0], ys[0], xs[1], ys[1]

    def place(self, callout: Box, turn: int = 0) -> tuple[float, float]:
        """The middle of a callout's balloon. `turn` counts the balloons that it already has."""
        if (callout, turn) not in self._found:
            self._found[callout, turn] = self._best_place(self.on_sheet(callout))
        return self._found[callout, turn]

    def _best_place(self, box: Box) -> tuple[float, float]:
        left, top, right, bottom = box
        best, lowest = complex(right, top), math.inf
        middle = complex(left + right, top + bottom) / 2
        rays = middle + _DIRECTIONS * abs(complex(right - left, bottom - top)) / 2
        edges = np.clip(rays.real, left, right) + 1j * np.clip(rays.imag, top, bottom)
        for gaps in map(np.array, _GAPS):
            places = edges + np.outer(gaps * self.radius, _DIRECTIONS)
            costs = gaps[:, None] + self._costs(places, edges)
            if costs.min() < lowest:
                best, lowest = complex(places.flat[costs.argmin()]), costs.min()
            if lowest < _COST_OF_COVERING:
                break
        x, y = round(best.real * self._cells), round(best.imag * self._cells)
        apart = math.ceil((1 + _CLEARANCE) * _CELLS_PER_RADIUS)
        self._taken[max(y - apart, 0) : max(y + apart, 0), max(x - apart, 0) : max(x + apart, 0)] = True
        return round(best.real, 2), round(best.imag, 2)

    def _costs(self, places: NDArray[Any], edges: NDArray[Any]) -> NDArray[Any]:
        ys, xs = self._cells_at(places, _REACH)
        is_off = np.maximum(abs(xs - places.real * self._cells), abs(ys - places.imag * self._cells)) > 1
        covered = self._text_sums[ys - _REACH, xs - _REACH]
        ink = self._ink_sums[ys - _REACH, xs - _REACH] / _ACROSS**2
        leaders = edges[..., None] + (places - edges)[..., None] * _ALONG_LEADER
        crossed = self._text[self._cells_at(leaders, 0)].sum(axis=-1)
        faults = (covered > 0) * (2 + covered / _REACH**2) + self._taken[ys, xs] + 10 * is_off
        return np.asarray(_COST_OF_COVERING * faults + _COST_OF_INK * np.sqrt(ink) + _COST_OF_CROSSING * crossed)

    def _cells_at(self, points: NDArray[Any], margin: int) -> tuple[NDArray[Any], NDArray[Any]]:
        """The row and the column of each point, kept `margin` inside the sheet."""
        rows, columns = self._text.shape
        ys = np.minimum(np.maximum(points.imag * self._cells + 0.5, margin), rows - 1 - margin)
        xs = np.minimum(np.maximum(points.real * self._cells + 0.5, margin), columns - 1 - margin)
        return ys.astype(int), xs.astype(int)

    def _text_mask(self, picture: dict[str, Any], boxes: list[Box], size: tuple[int, int]) -> NDArray[np.bool_]:
        mask = Image.new("1", size)
        pen = ImageDraw.Draw(mask)
        for box in boxes + [self.on_sheet(word) for word in picture.get("words", [])]:
            pen.rectangle([min(max(edge * self._cells, -1), max(size)) for edge in box], fill=1)
        per_unit = self.width * self._cells / picture["size"][0]
        for corners in _text_outlines(picture):
            pen.polygon([(corner.real * per_unit, corner.imag * per_unit) for corner in corners], fill=1, outline=1)
        return np.array(mask)


def _ink(picture: dict[str, Any], size: tuple[int, int]) -> NDArray[np.bool_]:
    if "ink" not in picture:  # as in a report that the first release saved
        return np.zeros(size[::-1], bool)
    with Image.open(io.BytesIO(base64.b64decode(picture["ink"])), formats=["PNG"]) as image:
        step = math.ceil(image.width / size[0])  # so that no thin line is lost between two cells
        coarse = image.convert("L").reduce(step) if step > 1 else image
        return np.array(coarse.resize(size, Image.Resampling.NEAREST), bool)


def drawn_size(picture: dict[str, Any]) -> tuple[float, float]:
    width, height = map(float, picture["size"])
    zoom = SIDE / max(width, height)
    return round(width * zoom, 2), round(height * zoom, 2)


def _text_outlines(picture: dict[str, Any]) -> Iterator[list[complex]]:
    for x, y, capital, length, angle, _ in picture.get("texts", []):
        along = cmath.rect(1, -math.radians(angle))
        low, high = _DESCENT * capital * 1j, -capital * 1j
        yield [complex(x, y) + offset * along for offset in (low, length + low, length + high, high)]


def _sums_round(mask: NDArray[np.bool_]) -> NDArray[np.uint8]:
    """How many cells are set in each square that a balloon may take, by the square's top left cell."""
    cells = mask.astype(np.uint8)
    rows, columns = (side - _ACROSS + 1 for side in cells.shape)
    down = reduce(np.add, (cells[step : step + rows] for step in range(_ACROSS)))
    return reduce(np.add, (down[:, step : step + columns] for step in range(_ACROSS)))
