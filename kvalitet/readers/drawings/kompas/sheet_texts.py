"""Texts that belong to the drawing and to none of its views: the technical requirements, and the general roughness."""

from __future__ import annotations

import re
from contextlib import suppress

from kvalitet.readers.drawings.kompas.cursor import FARTHEST_MM, Cursor, UndecodedError
from kvalitet.readers.drawings.kompas.paragraphs import DIMENSION_LINE, PLAIN_LINE, Paragraph, read_paragraph
from kvalitet.readers.drawings.kompas.runs import STYLE_TAG
from kvalitet.readers.drawings.kompas.sheets import Sheet
from kvalitet.readers.drawings.kompas.views import ROUGHNESS, TEXT, Figure, View
from kvalitet.readers.drawings.page import Role
from kvalitet.readers.drawings.placement import UNMOVED, Placement

_PARAGRAPH = re.compile(rb"\0(?:\x7e\x74|\x43\x70)(?=\x01)")
_SEGMENT = b"\x00\x47\x08"
_FORM = b"\x02\x00\x69\x07"
_PARTS_LIST_ENTRY = b"\x02\x80\x7a\x4d"
_FROM_THE_CORNER = 55 + 20j  # mm from the top right of the sheet, near where GOST 2.309 puts the general roughness
_TICK = [-7.5 + 3j, -4.6 - 2j, 0.3 + 6.5j, 22 + 6.5j]


def read_requirements(data: bytes) -> View:
    """The numbers of the points are not stored, so a capital or an asterisk is taken to begin one."""
    paragraphs, unplaced = _paragraphs(data)
    figures = []
    for paragraph in paragraphs:
        for line in paragraph.lines:
            line.role = Role.POINT if line.text[0].isupper() or line.text[0] == "*" else Role.WHOLE
        corner = paragraph.corner if abs(paragraph.corner) < FARTHEST_MM else 0
        figures.append(Figure(TEXT, Placement(shift=corner), texts=[(UNMOVED, paragraph)]))
    return View(figures, unplaced)


def read_general_roughness(data: bytes, sheet: Sheet | None) -> View:
    """Its text is stored twice, and its place not at all."""
    paragraphs, unplaced = _paragraphs(data)
    corner = complex(sheet.width, sheet.height) - _FROM_THE_CORNER if sheet else 0
    texts = [(UNMOVED, paragraph) for paragraph in {paragraph.text: paragraph for paragraph in paragraphs}.values()]
    return View([Figure(ROUGHNESS, Placement(shift=corner), strokes=[_TICK], texts=list(texts))], unplaced)


def read_other(data: bytes) -> View:
    """A stream of unknown purpose. Text alone is taken for requirements; among lines, its place cannot be known."""
    if _FORM in data:  # of a parts list, with its printed labels
        return View([], 0)
    if _SEGMENT in data:
        return View([], _lines_in(data))
    view = read_requirements(data)
    if STYLE_TAG in data and not _lines_in(data) and _PARTS_LIST_ENTRY not in data:
        view.unplaced += 1
    return view


def _paragraphs(data: bytes) -> tuple[list[Paragraph], int]:
    """Those that have text, and the number of lines that are in none that was decoded."""
    paragraphs, unread, at = [], _lines_in(data), 0
    while tag := _PARAGRAPH.search(data, at):
        cursor = Cursor(data, at := tag.end())
        with suppress(UndecodedError):
            paragraphs.append(read_paragraph(cursor))
            unread -= _lines_in(data[at : cursor.at])
            at = cursor.at
    return [paragraph for paragraph in paragraphs if paragraph.lines], unread


def _lines_in(data: bytes) -> int:
    return data.count(PLAIN_LINE) + data.count(DIMENSION_LINE)
