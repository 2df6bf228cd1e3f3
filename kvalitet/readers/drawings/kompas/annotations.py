"""What each drawn object says, as the pieces that the shared steps take."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise

from kvalitet.readers.drawings.kompas.paragraphs import Paragraph
from kvalitet.readers.drawings.kompas.runs import UNKNOWN
from kvalitet.readers.drawings.kompas.views import DIMENSIONS, FRAME, ROUGHNESS, SECTION, TABLE, Figure
from kvalitet.readers.drawings.page import Box, Dimension, Piece, Role
from kvalitet.readers.drawings.placement import Placement

_ANGLE, _DATUM, _ITEM_NUMBER = "0a23", "7a60", "2d16"
_NAMES_A_VIEW = (SECTION, "3864", "4c1e")  # a cutting plane, the circle of a detail, the arrow of a view
_LETTER = re.compile(r"[^\W\d_]{1,2}[0-9']?(?: ?\([0-9A-ZА-Я, ]{1,6}\))?")  # with the sheet or zone of its view
_PARAMETER = r"R ?(?:[aаzqtp]|max)"
_HEIGHT = re.compile(rf"(?P<parameter>{_PARAMETER})|[0-9]+(?:[.,][0-9]+)?$")
_LETTER_MM = 3.5
UNDECODED = "?"


@dataclass
class Lettering:
    """On the sheet. `pieces` are what is checked, and `drawn` what the picture shows."""

    pieces: list[Piece] = field(default_factory=list)
    drawn: list[Piece] = field(default_factory=list)


def lettering_of(figure: Figure) -> Lettering:
    if not figure.texts and figure.kind not in (*DIMENSIONS, FRAME):  # most are plain lines
        return Lettering()
    texts = [(place, paragraph) for place, paragraph in figure.texts if paragraph and paragraph.lines]
    if figure.kind == SECTION and figure.strokes:  # its letter is stored at the origin
        texts = [(Placement(shift=figure.strokes[0][0] + 2), paragraph) for _, paragraph in texts]
    drawn = [place.piece(line) for place, paragraph in texts for line in paragraph.lines]
    failed = [place(0) for place, paragraph in figure.texts if paragraph is None]
    if figure.kind in (*DIMENSIONS, FRAME) and not figure.texts:
        failed.append(0)
    if figure.kind == FRAME:
        pieces = [] if failed else _frame_rows(figure, texts)
    elif figure.kind == ROUGHNESS:
        pieces = _roughness(drawn)
    else:
        pieces = [piece for place, paragraph in texts for piece in _pieces(figure.kind, place, paragraph)]
    unread = [Piece(UNDECODED, point, 0, _LETTER_MM, _LETTER_MM, role=Role.UNREAD) for point in failed]
    return Lettering(*([_on_sheet(figure, piece) for piece in group + unread] for group in (pieces, drawn)))


def _on_sheet(figure: Figure, piece: Piece) -> Piece:
    placed = figure.placement.piece(piece)
    return replace(placed, angle_deg=round(placed.angle_deg, 3) + 0.0, role=piece.role)


def _pieces(kind: str, place: Placement, paragraph: Paragraph) -> list[Piece]:
    lines = [replace(place.piece(line), role=line.role) for line in paragraph.lines]
    if paragraph.is_dimension or kind in DIMENSIONS:
        role = Role.UNREAD if UNKNOWN in paragraph.text else Role.TEXT
        return [replace(lines[0], text=paragraph.text, dimension=Dimension(angular=kind == _ANGLE), role=role)]
    return [_line(kind, line) for line in lines]


def _line(kind: str, line: Piece) -> Piece:
    if kind == _DATUM and _LETTER.fullmatch(line.text):
        return replace(line, text=f"|{line.text}|")
    if (kind == _ITEM_NUMBER and line.text.isdigit()) or (kind in _NAMES_A_VIEW and _LETTER.fullmatch(line.text)):
        return replace(line, role=Role.ITEM if kind == _ITEM_NUMBER else Role.FURNITURE)
    return replace(line, role=Role.WHOLE) if kind == TABLE else line


def _roughness(lines: list[Piece]) -> list[Piece]:
    """The parameter and its value may be typed into two fields of the mark, which print side by side."""
    rows: list[Piece] = []
    for line in sorted(lines, key=lambda line: (line.origin / line.direction).real):
        row = next((row for row in reversed(rows) if abs(((line.origin - row.origin) / row.direction).imag) < 1), None)
        if row and re.fullmatch(_PARAMETER, row.text):
            row.text, row.width = f"{row.text} {line.text}", abs(line.origin - row.origin) + line.width
        else:
            rows.append(replace(line))
    for row in rows:
        if height := _HEIGHT.match(row.text):
            # A bare number is left free to join a parameter that is typed beside the mark.
            row.text, row.role = f"√{row.text}", Role.WHOLE if height["parameter"] else Role.TEXT
    return rows


def _frame_rows(figure: Figure, texts: list[tuple[Placement, Paragraph]]) -> list[Piece]:
    """One piece for each row. A cell that spans several rows is part of each."""
    contents = [paragraph.text if paragraph else "" for _, paragraph in figure.texts]
    if len(contents) < len(figure.cells) or any(contents[len(figure.cells) :]):  # a table ends in an empty paragraph
        whole = " ".join(paragraph.text for _, paragraph in texts)
        return [replace(place.piece(first.lines[0]), text=whole, role=Role.UNREAD) for place, first in texts[:1]]
    cells = sorted(zip(figure.cells, contents, strict=False))
    edges = sorted({round(edge, 2) for box, _ in cells for edge in box[1::2]}, reverse=True)
    rows = {}
    for top, bottom in pairwise(edges):
        row = [(box, text) for box, text in cells if box[1] < (top + bottom) / 2 < box[3]]
        while row and not row[-1][1]:
            row.pop()
        if row:
            rows[tuple(row)] = figure.table.piece(_row(row, bottom, top))
    return list(rows.values())


def _row(cells: list[tuple[Box, str]], bottom: float, top: float) -> Piece:
    left, right = cells[0][0][0], cells[-1][0][2]
    text = "".join(f"|{text.replace(UNKNOWN, UNDECODED)}" for _, text in cells)
    return Piece(text, complex(left, bottom), 0, top - bottom, right - left)
