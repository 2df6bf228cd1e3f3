"""The objects of one view. A record has no length, so the stream is searched for tags, and each is checked."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field

from kvalitet.errors import InputError
from kvalitet.readers import capacity
from kvalitet.readers.drawings.kompas import curves
from kvalitet.readers.drawings.kompas.cursor import PLACEMENT_BYTES, Cursor, UndecodedError, placement_at
from kvalitet.readers.drawings.kompas.paragraphs import Paragraph, read_paragraph
from kvalitet.readers.drawings.kompas.tags import TAG
from kvalitet.readers.drawings.page import Box, Stroke, bounds
from kvalitet.readers.drawings.placement import UNMOVED, Placement
from kvalitet.readers.drawings.strokes import clipped
from kvalitet.texts import Text

DIMENSIONS = ("0e24", "5a01", "5828", "4809", "2c76", "0a23")
PICTURE = "0103"
TEXT, TABLE, FRAME, ROUGHNESS, SECTION = "7e70", "246d", "076c", "056c", "7f33"
_CELL, _MACRO, _SECTION_LINE = "5a71", "6452", "1f07"
_FILL, _WINDOW = "1278", "1e26"
_OF_ONE_CURVE = ("0017", "1f23", "015c", "7211", "7e69", "205a", "1f3d")  # any further curves are not drawn
_CONSTRUCTION_STYLE = b"\x06\x00"
_PRINTED_STATES = (0, 2, 4, 8)
_MOST_VERSIONS, _MOST_CONSTRAINTS = 8, 16  # in the header of an object
_LEAST_HATCH_STEP_MM = 0.5
_MOST_CELLS = 64  # of a frame
_LONGEST_MACRO_NAME = 200


# A macro ends with its placement and its name. One part of an axis is always between 0.7 and 1.
_MACRO_END = re.compile(rb"[\xe6-\xf0][\x3f\xbf](?=(?:.{8})?\0[\0\x01].\0\0\0)", re.DOTALL)


@dataclass
class Figure:
    """A drawn object with all its parts. `placement` leads from its own axes to the sheet."""

    kind: str  # its class, in hexadecimal
    placement: Placement = UNMOVED
    layer: int = 0
    is_placed: bool = False  # it has axes of its own, as an annotation has
    strokes: list[Stroke] = field(default_factory=list)
    fills: list[Stroke] = field(default_factory=list)
    texts: list[tuple[Placement, Paragraph | None]] = field(default_factory=list)  # None failed to decode
    cells: list[Box] = field(default_factory=list)  # of a frame, in the axes of its table
    table: Placement = UNMOVED
    hatch: tuple[float, float] | None = None  # step and angle
    curves_met: int = 0

    @property
    def is_empty(self) -> bool:
        return not (self.texts or self.strokes or self.fills or self.kind in (*DIMENSIONS, FRAME, PICTURE))


@dataclass
class View:
    figures: list[Figure]
    unplaced: int  # texts that failed to decode, and have no known place
    strange_layers: set[int] = field(default_factory=set)  # in a state never seen on a print, so perhaps hidden


def read_views(streams: Iterable[bytes]) -> list[View]:
    views, points = [], 0
    for stream in streams:
        scanner = _Scanner(stream, points)
        views.append(scanner.view())
        points = scanner.points
    return views


class _Scanner:
    def __init__(self, data: bytes, points: int) -> None:
        self._data = data
        self.points = points  # with those of the views before it
        self._figures = [Figure("")]
        self._macros: deque[int] = deque(maxlen=capacity.NESTING)  # the first figure of each that is still open
        self._on_sheet: Placement | None = None
        self._scale = 1.0
        self._strange_layers: set[int] = set()
        self._unplaced = 0
        self._is_in_part = False  # the next curve is a line of an annotation
        self._is_in_failed_text = False

    def view(self) -> View:
        at = 0
        while tag := TAG.search(self._data, at):
            if self._macros:
                self._close_macros(at, tag.start())
            cursor = Cursor(self._data, tag.end())
            try:
                self._read(tag, cursor)
                at = cursor.at
            except UndecodedError:
                at = tag.end()
        self._close_macros(at, len(self._data))
        window = [
            point for figure in self._figures if figure.kind == _WINDOW for s in figure.strokes[:1] for point in s
        ]
        box = bounds(window) if window else None
        figures = [figure for figure in self._figures if figure.kind != _WINDOW and not figure.is_empty]
        for figure in figures:
            if figure.hatch:
                figure.strokes, crossings = curves.hatching(figure.strokes, *figure.hatch)
                self._count(crossings)
            if box and figure.placement is UNMOVED:  # a detail holds whole lines and hatches, and shows a part
                figure.strokes = [part for stroke in figure.strokes for part in clipped(stroke, box)]
            figure.placement = (self._on_sheet or UNMOVED).after(figure.placement)
        return View(figures, self._unplaced, self._strange_layers)

    def _read(self, tag: re.Match[bytes], cursor: Cursor) -> None:
        match tag.lastgroup:
            case "curve" | "inner_curve":
                self._read_curve(tag[0][-2:].hex(), cursor)
            case "part" | "inner_part":
                self._is_in_part = True
            case "paragraph":
                self._read_text(tag.start(), cursor)
            case "line":  # outside any paragraph that was decoded
                self._unplaced += not self._is_in_failed_text
            case "layer":
                self._read_layer(cursor)
            case "id":
                self._begin_object(tag, cursor)
            case _:
                self._read_setting(tag, cursor)

    def _read_setting(self, tag: re.Match[bytes], cursor: Cursor) -> None:
        if tag.lastgroup == "hatch":
            step, angle_deg = cursor.lengths("7x2f")
            self._figures[-1].hatch = max(step, _LEAST_HATCH_STEP_MM), angle_deg
        elif tag.lastgroup == "fill":
            self._figures[-1].kind = _FILL
        else:
            self._figures.append(Figure(_WINDOW) if tag.lastgroup == "window" else Figure("", is_placed=True))

    def _read_layer(self, cursor: Cursor) -> None:
        """Every layer repeats the scale and the place of its view."""
        start = cursor.at
        for skipped in (3, 0):  # version 15 does not number its objects
            with suppress(UndecodedError):
                cursor.at = start + skipped
                number, state = cursor.unpack("IB4x")
                cursor.string()
                (scale,) = cursor.lengths("5xd")
                cursor.placement()
                on_sheet = cursor.placement()
                if self._on_sheet is None and scale > 0:
                    self._on_sheet, self._scale = on_sheet, scale
                if state not in _PRINTED_STATES or _state_of_view(self._data) not in _PRINTED_STATES:
                    self._strange_layers.add(number)
                return
        raise UndecodedError

    def _begin_object(self, tag: re.Match[bytes], cursor: Cursor) -> None:
        kind, owner = (tag["object"] or tag["numbered"]).hex(), self._figures[-1]
        has_id = any(tag["id"])
        if kind == _CELL and owner.kind == FRAME and not owner.cells:
            owner.cells = _cell_boxes(self._data, tag.start())
        if kind == TABLE and owner.kind == FRAME and not has_id:
            owner.table = _own_placement(cursor) or UNMOVED
        elif kind == _MACRO:
            self._macros.append(len(self._figures))
            self._figures.append(Figure(kind))
        elif kind != _SECTION_LINE and (has_id or _stands_alone(kind, owner)):
            placement = None if kind in (TEXT, *_OF_ONE_CURVE) else _own_placement(cursor)
            layer = int.from_bytes(self._data[tag.start("id") - 4 : tag.start("id")], "little")
            self._figures.append(Figure(kind, placement or UNMOVED, layer, is_placed=placement is not None))
            self._is_in_part = self._is_in_failed_text = False

    def _read_text(self, start: int, cursor: Cursor) -> None:
        figure = self._figures[-1]
        placement = placement_at(self._data, start - 1 - PLACEMENT_BYTES)
        try:
            paragraph = read_paragraph(cursor)
        except UndecodedError:
            paragraph = None
        self._is_in_failed_text = paragraph is None
        if placement:
            figure.texts.append((figure.table.after(placement), paragraph))
        elif paragraph is None or paragraph.lines:
            self._unplaced += 1
        if paragraph is None:
            raise UndecodedError

    def _read_curve(self, kind: str, cursor: Cursor) -> None:
        figure, is_part, self._is_in_part = self._figures[-1], self._is_in_part, False
        if figure.kind == _FILL:
            triangle = curves.pass_outline(cursor, kind)
            figure.fills = figure.fills or [[point * self._scale for point in triangle]] * bool(triangle)
            return
        style = self._data[cursor.at - 5 : cursor.at - 3]
        stroke = curves.CURVES[kind](cursor)
        figure.curves_met += 1
        self._count(len(stroke))
        if len(stroke) < 2:
            return
        if is_part:
            stroke = stroke if figure.table is UNMOVED else list(map(figure.table, stroke))
            figure.strokes.append(stroke)
            tails, heads = curves.read_ends(cursor, kind, stroke)
            figure.strokes += tails
            figure.fills += heads
        elif _is_drawn(figure, style):
            figure.strokes.append([point * self._scale for point in stroke])

    def _count(self, points: int) -> None:
        self.points += points
        if self.points > capacity.KOMPAS_POINTS:
            raise InputError(Text("kompas.too_many"))

    def _close_macros(self, start: int, end: int) -> None:
        """Look between two tags for the placements that end macros, and move what those hold."""
        for found in _MACRO_END.finditer(self._data, start + PLACEMENT_BYTES - 10, end + 1):
            placement = _macro_placement(self._data, found.end()) or _macro_placement(self._data, found.end() + 8)
            if placement and self._macros:
                placement = Placement(placement.along, placement.mirrored, placement.shift * self._scale)
                for figure in self._figures[self._macros.pop() :]:
                    figure.placement = placement.after(figure.placement)
                self._figures.append(Figure(""))


def _state_of_view(data: bytes) -> int:
    is_numbered = data[1] == 0x80 and data[4] == 1
    return data[7 if is_numbered else 4]


def _stands_alone(kind: str, owner: Figure) -> bool:
    """An object with no id is a part of the one before it, unless that one cannot have such a part."""
    return kind in (*DIMENSIONS, FRAME) or (kind in (TEXT, TABLE) and owner.kind in (*DIMENSIONS, *_OF_ONE_CURVE))


def _is_drawn(figure: Figure, style: bytes) -> bool:
    """Of a curve that is no line of an annotation."""
    if figure.kind in _OF_ONE_CURVE:
        return figure.curves_met == 1 and style != _CONSTRUCTION_STYLE
    if figure.kind == SECTION:
        return figure.curves_met in (2, 3)  # the strokes at its ends
    return not figure.is_placed


def _own_placement(cursor: Cursor) -> Placement | None:
    """The cursor is just after an object's id. In later files a list of versions comes first, then the constraints."""
    versions = int.from_bytes(cursor.data[cursor.at : cursor.at + 8], "little")
    for skipped in (8 + 4 * versions, 0) if 0 < versions <= _MOST_VERSIONS else (0,):
        ahead = Cursor(cursor.data, cursor.at + skipped)
        with suppress(UndecodedError):
            for _ in range(min(ahead.number("I"), _MOST_CONSTRAINTS)):
                ahead.take(12 if ahead.number("B") else 0)
            ahead.take(8)
            placement, cursor.at = ahead.placement(), ahead.at
            return placement
    return None


def _macro_placement(data: bytes, end: int) -> Placement | None:
    cursor = Cursor(data, end - PLACEMENT_BYTES)
    with suppress(UndecodedError):
        placement = cursor.placement()
        if cursor.take(2) in (b"\0\0", b"\0\x01") and cursor.unpack("I")[0] <= _LONGEST_MACRO_NAME:
            cursor.at -= 4
            return placement if cursor.string().isprintable() else None
    return None


def _cell_boxes(data: bytes, first_cell: int) -> list[Box]:
    """A list of the boxes stands just before the list of the cells, and is as long."""
    count = int.from_bytes(data[first_cell - 8 : first_cell], "little")
    if count > _MOST_CELLS:
        return []
    cursor = Cursor(data, first_cell - 9 - 16 * count - 8)
    with suppress(UndecodedError):
        if cursor.count() == count:
            corners = [cursor.lengths("4f") for _ in range(count)]
            return [(left, bottom, right, top) for left, top, right, bottom in corners]
    return []
