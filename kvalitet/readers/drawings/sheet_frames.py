"""A model space that holds several framed sheets, as one page for each. What lies outside them gets pages too."""

from __future__ import annotations

import cmath
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import fields, replace
from functools import partial
from itertools import pairwise
from statistics import median
from typing import Any

from kvalitet.readers.drawings.page import Box, Page, Piece, Stroke, bounds
from kvalitet.readers.drawings.vector_pictures import vector_picture
from kvalitet.standards.paper import is_paper_shaped
from kvalitet.texts import Text

# Lengths are in letter heights.
_SHORTEST_SIDE = 25  # A4 is 60 letters of 3.5 mm wide; half that allows for large lettering
_TITLE_LINE = 8
_APART = 60  # a gap as wide as a sheet parts groups of views that have no frame
_ELONGATION = (1.15, 3.1)  # from ANSI A to A4×4
_TITLE_LINES, _TITLE_SHARE = 3, 0.35  # so many lines end on the right edge, within this share of the height
_MARGIN = 0.06  # of the longer side: zone letters and overlong notes stand just outside a frame
_MOST_ALIKE = 400  # lines with the same two ends; more are a hatch or a table

_Line = tuple[int, int, int]  # its level and its two ends, in whole steps


def split_at_frames(page: Page, lettering: list[Piece]) -> list[Page]:
    """The page itself, unless it has two frames or more. `lettering` is its text as it is drawn."""
    heights = [piece.height for piece in page.pieces if 0 < piece.height < cmath.inf]
    letter = median(heights) if heights else 0
    frames = _in_reading_order(_frames(page, letter)) if letter else []
    if len(frames) < 2:
        return [page]
    margins = [_grown(frame, _MARGIN) for frame in frames]
    framed = partial(_first_holding, frames + margins, len(frames))
    boxes = {id(element): box for element in [*page.pieces, *page.strokes] if (box := _box_of(element))}
    in_frames = {key: index for key, box in boxes.items() if (index := framed(_middle(box))) is not None}
    loose = [box for key, box in boxes.items() if key not in in_frames]
    groups = _in_reading_order(list(_groups(loose, _APART * letter)))

    def owner(element: Any) -> int | None:
        if id(element) in in_frames:
            return in_frames[id(element)]
        if (box := _box_of(element)) is None:
            return None
        index = framed(_middle(box))
        if index is None and (group := _first_holding(groups, len(groups), _middle(box))) is not None:
            return len(frames) + group
        return index

    parts = _parted(page, lettering, owner, len(frames) + len(groups))
    names = [Text("review.frame", name=page.name, number=n) for n in range(1, len(frames) + 1)]
    outside = [part for part in parts[len(frames) :] if part.pieces]
    names += [Text("review.outside_frames", name=page.name, number=n) for n in range(1, len(outside) + 1)]
    named = [replace(part, name=name) for part, name in zip(parts[: len(frames)] + outside, names, strict=True)]
    return [part for part in named if part.pieces]


def _parted(page: Page, lettering: list[Piece], owner: Callable[[Any], int | None], count: int) -> list[Page]:
    """Each of the page's lists, dealt out. What has no place stays on the first part, so that nothing is lost."""

    def dealt(elements: list[Any]) -> list[list[Any]]:
        shares: list[list[Any]] = [[] for _ in range(count)]
        for element in elements:
            shares[owner(element) or 0].append(element)
        return shares

    lists = {f.name: dealt(value) for f in fields(page) if isinstance(value := getattr(page, f.name), list)}
    parts = []
    for index, texts in enumerate(dealt(lettering)):
        own: dict[str, Any] = {name: shares[index] for name, shares in lists.items()}
        parts.append(replace(page, **own, draw=partial(vector_picture, own["strokes"], own["fills"], texts)))
    return parts


def _box_of(element: Any) -> Box | None:
    """Of a point, a stroke, a box, or anything that has one."""
    if isinstance(element, complex):
        element = [element]
    box = bounds(element) if isinstance(element, list) and element else getattr(element, "box", element)
    return box if isinstance(box, tuple) and len(box) == 4 and cmath.isfinite(sum(box)) else None


def _frames(page: Page, letter: float) -> list[Box]:
    """The outermost rectangles that have a title block or the shape of a sheet of paper."""
    step = letter / 2
    level, upright = _lines(page.strokes, step, _TITLE_LINE * letter)
    ending_at = defaultdict(list)
    for line in level:
        ending_at[line[2]].append(line)
    titled, shaped = [], []
    for left, bottom, right, top in _rectangles(level, upright, round(_SHORTEST_SIDE * letter / step)):
        box = left * step, bottom * step, right * step, top * step
        near_edge = (line for end in (right - 1, right, right + 1) for line in ending_at[end])
        rows = {y for y, start, _ in near_edge if start > left + 1 and 0 < y - bottom < _TITLE_SHARE * (top - bottom)}
        if len(rows) >= _TITLE_LINES:
            titled.append(box)
        elif is_paper_shaped(box[2] - box[0], box[3] - box[1], step):
            shaped.append(box)
    # A border round a whole set of sheets is no sheet.
    sheets = _outermost(titled)
    return _outermost(titled + [box for box in shaped if sum(_holds(box, _middle(each)) for each in sheets) < 2])


def _lines(strokes: list[Stroke], step: float, shortest: float) -> tuple[set[_Line], set[_Line]]:
    """The long level lines and the long upright ones."""
    level, upright = set(), set()
    for start, end in (pair for stroke in strokes for pair in pairwise(stroke)):
        if shortest <= abs(end - start) < cmath.inf:
            x, y, far_x, far_y = (round(value / step) for value in (start.real, start.imag, end.real, end.imag))
            if abs(start.imag - end.imag) < step / 2:
                level.add((y, min(x, far_x), max(x, far_x)))
            elif abs(start.real - end.real) < step / 2:
                upright.add((x, min(y, far_y), max(y, far_y)))
    return level, upright


def _rectangles(level: set[_Line], upright: set[_Line], shortest: int) -> Iterator[tuple[int, int, int, int]]:
    """Pairs of level lines with the same ends, closed at both by upright ones."""
    heights, sides = defaultdict(list), defaultdict(list)
    for y, left, right in _joined(level):
        if right - left >= shortest:
            heights[left, right].append(y)
    for x, bottom, top in _joined(upright):
        sides[x].append((bottom, top))

    def is_closed(x: int, bottom: int, top: int) -> bool:
        return any(low <= bottom + 1 and top - 1 <= high for near in (x - 1, x, x + 1) for low, high in sides[near])

    for (left, right), ys in heights.items():
        ys.sort()
        for bottom in ys if len(ys) <= _MOST_ALIKE else ():
            reach = bottom + _ELONGATION[1] * (right - left)
            for top in ys[bisect_left(ys, bottom + shortest) : bisect_right(ys, reach)]:
                short, long = sorted((right - left, top - bottom))
                is_oblong = _ELONGATION[0] <= long / short <= _ELONGATION[1]
                if is_oblong and is_closed(left, bottom, top) and is_closed(right, bottom, top):
                    yield left, bottom, right, top
                    break  # a further one would take in the next sheet of a column


def _joined(lines: set[_Line]) -> set[_Line]:
    """The lines, and also each run of them that meet end to end, as where a title block parts a frame's edge."""
    runs: list[_Line] = []
    for level, start, end in sorted(lines):
        if runs and runs[-1][0] == level and start <= runs[-1][2] + 1:
            runs[-1] = level, runs[-1][1], max(end, runs[-1][2])
        else:
            runs.append((level, start, end))
    return lines | set(runs)


def _outermost(boxes: list[Box]) -> list[Box]:
    kept: list[Box] = []
    for box in sorted(boxes, key=lambda box: (box[0] - box[2]) * (box[3] - box[1])):
        if not any(_holds(outer, _middle(box)) for outer in kept):
            kept.append(box)
    return kept


def _groups(boxes: list[Box], gap: float) -> Iterator[Box]:
    """Cut along empty bands, across and down in turn, until there is none."""
    waiting = [boxes] if boxes else []
    while waiting:
        group = waiting.pop()
        parts = _cut(group, 0, gap)
        parts = parts if len(parts) > 1 else _cut(group, 1, gap)
        if len(parts) > 1:
            waiting += parts
        else:
            yield bounds([complex(box[x], box[x + 1]) for box in group for x in (0, 2)])


def _cut(boxes: list[Box], axis: int, gap: float) -> list[list[Box]]:
    parts: list[list[Box]] = []
    reached = -cmath.inf
    for box in sorted(boxes, key=lambda box: box[axis]):
        if box[axis] - reached > gap:
            parts.append([])
        parts[-1].append(box)
        reached = max(reached, box[axis + 2])
    return parts


def _in_reading_order(boxes: list[Box]) -> list[Box]:
    """Rows from the top, and each from the left. A box is in a row if its middle is above the first one's foot."""
    rows: list[list[Box]] = []
    for box in sorted(boxes, key=lambda box: -box[3]):
        if not rows or _middle(box).imag < rows[-1][0][1]:
            rows.append([])
        rows[-1].append(box)
    return [box for row in rows for box in sorted(row)]


def _first_holding(boxes: list[Box], count: int, point: complex) -> int | None:
    x, y = point.real, point.imag
    for index, (left, bottom, right, top) in enumerate(boxes):
        if left <= x <= right and bottom <= y <= top:
            return index % count
    return None


def _holds(box: Box, point: complex) -> bool:
    return box[0] <= point.real <= box[2] and box[1] <= point.imag <= box[3]


def _middle(box: Box) -> complex:
    return complex(box[0] + box[2], box[1] + box[3]) / 2


def _grown(box: Box, share: float) -> Box:
    margin = share * max(box[2] - box[0], box[3] - box[1])
    return box[0] - margin, box[1] - margin, box[2] + margin, box[3] + margin
