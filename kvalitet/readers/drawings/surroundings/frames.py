"""Tolerance frames and datum boxes that are drawn as lines round loose text."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from kvalitet.readers.drawings.grid import Grid
from kvalitet.readers.drawings.page import Box, Piece
from kvalitet.readers.drawings.surroundings.cells import Cell, Ruling, middle_of, tight_cell
from kvalitet.readers.drawings.surroundings.lines import Axes, LineArt, Shape
from kvalitet.readers.drawings.surroundings.signs import extent, side_by_side, sign_of
from kvalitet.standards.grammar.characteristics import BY_SIGN
from kvalitet.standards.grammar.spelling import tidy

UNKNOWN_SIGN = "?"
_MAY_BE_ZONE = re.compile(r"(?:S?[ØøφΦ⌀∅RTТ] ?)?(?:[0-9]{0,2}[.,][0-9]|[0-9]{1,2}(?![0-9.,]))[^:°]{0,12}")
_DATUM_LETTERS = re.compile(r"-?([A-ZА-Я][0-9]?)-?")
_DATUM_CELL = re.compile(r"(?:[A-ZА-Я]{1,2}[0-9]?|[-? ]|\([A-Z]\))+")
_TYPED_SIGNS = {"//": "∥", "/": "↗", "O": "○", "—": "⏤", "-": "⏤"}
_ALSO_IN_TABLES = (None, UNKNOWN_SIGN, *"⏤=○×")
_IN_A_CELL = frozenset("ØⓂⓁⓅⒺ□")
_ROW_HEIGHT = (1.15, 3.4)
_SIGN_CELL_WIDTH = (0.6, 2.0)  # in heights of the row
_MOST_ROWS = 3  # that share one cell
_MOST_DATUMS = 3
_REACH = (7.0, 22.0)  # of a frame, before its zone and after it
_STEM = 0.4  # the shortest line from a datum's box to its triangle


@dataclass
class Framed:
    """`text` has the cells of one row, parted by |. `pieces` are the texts that it took."""

    text: str
    box: Box
    pieces: list[Piece]


def find_frames(art: LineArt, pieces: list[Piece]) -> list[Framed]:
    """Every row whose first cell holds a sign and whose second holds a number."""
    free = [piece for piece in pieces if not piece.dimension]
    grid = Grid(8 * art.letter, ((piece.centre, piece) for piece in free))
    rows: list[Framed] = []
    taken: set[int] = set()
    for piece in free:
        if id(piece) not in taken and _MAY_BE_ZONE.fullmatch(piece.text) and (row := _Row(art, grid, piece).read()):
            rows.append(row)
            taken.update(map(id, row.pieces))
    return rows


def find_datums(art: LineArt, pieces: list[Piece]) -> list[Framed]:
    """Every letter in a box of its own, from which a line leads away."""
    datums: dict[tuple[str, Box], Framed] = {}
    for piece in pieces:
        letters = None if piece.dimension else _DATUM_LETTERS.fullmatch(piece.text)
        cell = tight_cell(art, piece) if letters else None
        if letters and cell and cell.overshoots() <= 1 and (letters[0][0] == "-" or _has_stem(art, piece, cell)):
            box = Axes.of(piece).page_box(cell.box)
            datums.setdefault((letters[1], box), Framed(letters[1], box, [])).pieces.append(piece)
    return list(datums.values())


def _has_stem(art: LineArt, letter: Piece, cell: Cell) -> bool:
    left, bottom, right, top = cell.box
    around = (left - _STEM, bottom - _STEM, right + _STEM, top + _STEM)

    def distance(point: complex) -> float:
        return max(left - point.real, point.real - right, bottom - point.imag, point.imag - top)

    segments = art.segments(Axes.of(letter), around).longer_than(0.2)
    return any(abs(distance(a)) < 0.15 and distance(b) > 0.2 for ends in segments for a, b in (ends, ends[::-1]))


class _Row:
    """The row that a number would be the zone of."""

    def __init__(self, art: LineArt, grid: Grid[Piece], number: Piece) -> None:
        self._art, self._grid, self._number, self._axes = art, grid, number, Axes.of(number)
        self._taken: list[Piece] = []

    def read(self) -> Framed | None:
        width = self._number.width / self._number.height
        if not self._art.has_shape_within(self._axes, (-_REACH[0], -3, 0, 4)) and not self._has_typed_sign():
            return None  # the quick way out for most numbers
        ruling = Ruling(self._art, self._axes, (-_REACH[0], -6, width + _REACH[1], 7))
        zone = ruling.cell_at(middle_of(self._number))
        if not zone or not _ROW_HEIGHT[0] < zone.height < _ROW_HEIGHT[1] or zone.width > width + 9:
            return None
        middle = (zone.bottom.at + zone.top.at) / 2
        first = _neighbour(ruling, zone, complex(zone.left.at - 0.08, middle))
        is_square = first and _SIGN_CELL_WIDTH[0] < first.width / zone.height < _SIGN_CELL_WIDTH[1]
        sign = self._sign(first) if first and is_square else None
        if not (first and sign):
            return None
        cells, last = [sign, self._content(zone)], zone
        while len(cells) < 2 + _MOST_DATUMS and (datum := self._datum_after(ruling, zone, last)):
            last = datum[0]
            cells.append(datum[1])
        box = self._axes.page_box((first.left.at, zone.bottom.at, last.right.at, zone.top.at))
        return Framed("|".join(cells), box, self._taken)

    def _has_typed_sign(self) -> bool:
        return any(_typed_sign(piece.text) for piece in self._pieces_in((-_REACH[0], -3, 0, 4)))

    def _sign(self, cell: Cell) -> str | None:
        """None unless the cell holds a sign and nothing else."""
        pieces, shapes = self._pieces_in(cell.box), self._shapes_in(cell)
        # A cell of a table, or the box between two extension lines, has lines that go on past it.
        stands_alone = cell.top.start > cell.left.at - 0.25 and cell.bottom.start > cell.left.at - 0.25
        if pieces:
            self._taken += pieces
            typed = _typed_sign("".join(piece.text for piece in _without_copies(pieces)))
            return typed if stands_alone or typed not in _ALSO_IN_TABLES else None
        if not shapes:
            return None
        left, bottom, right, top = extent(shapes)
        off_centre = abs(left + right - cell.left.at - cell.right.at) / 2 / cell.width
        if max(right - left, top - bottom) < 0.5 or off_centre > 0.2:
            return None
        from kvalitet.readers.recognition.signs import FRAME_SIGNS

        sign = sign_of(shapes, FRAME_SIGNS)
        return (sign or UNKNOWN_SIGN) if stands_alone or sign not in _ALSO_IN_TABLES else None

    def _datum_after(self, ruling: Ruling, zone: Cell, last: Cell) -> tuple[Cell, str] | None:
        cell = _neighbour(ruling, zone, complex(last.right.at + 0.08, (zone.bottom.at + zone.top.at) / 2))
        pieces = self._pieces_in(cell.box) if cell else []
        if not cell or not (pieces or self._shapes_in(cell)):
            return None
        taken = len(self._taken)
        text = self._content(cell)
        if _DATUM_CELL.fullmatch(text):
            return cell, text
        del self._taken[taken:]
        # A short cell with something else in it is still part of the frame, which then cannot be read.
        return (cell, UNKNOWN_SIGN) if cell.width < 2 * zone.height and not re.search("[0-9]", text) else None

    def _content(self, cell: Cell) -> str:
        """The texts and the drawn signs of a cell, in their order."""
        pieces = self._pieces_in(cell.box)
        self._taken += pieces
        parts = [(self._axes.local(piece.origin).real, piece.text) for piece in _without_copies(pieces)]
        for group in side_by_side(self._shapes_in(cell)):
            left, bottom, _, top = extent(group)
            if top - bottom > 0.5:
                parts.append((left, self._drawn_sign(group, pieces)))
        return tidy("".join(text for _, text in _circled(parts)))

    def _drawn_sign(self, shapes: list[Shape], pieces: list[Piece]) -> str:
        left, _, right, _ = extent(shapes)
        holds_letter = any(
            left < self._axes.local(piece.centre).real < right for piece in pieces if len(piece.text) == 1
        )
        if holds_letter:
            return "○" if sign_of(shapes, "○") else UNKNOWN_SIGN
        return sign_of(shapes, _IN_A_CELL) or UNKNOWN_SIGN

    def _pieces_in(self, box: Box) -> list[Piece]:
        left, bottom, right, top = box
        placed = ((self._axes.local(piece.centre), piece) for piece in self._grid.within(*self._axes.page_box(box)))
        return [piece for at, piece in placed if left < at.real < right and bottom < at.imag < top]

    def _shapes_in(self, cell: Cell) -> list[Shape]:
        left, bottom, right, top = cell.box
        return self._art.shapes_within(self._axes, (left + 0.03, bottom + 0.03, right - 0.03, top - 0.03))


def _neighbour(ruling: Ruling, zone: Cell, point: complex) -> Cell | None:
    """The cell beside the zone. It may be shared with the rows above and below."""
    cell = ruling.cell_at(point, clear=0.4 * zone.height)
    if not cell or cell.height > (_MOST_ROWS + 0.1) * zone.height:
        return None
    rows = cell.height / zone.height
    return cell if abs(rows - round(rows)) < 0.15 else None


def _typed_sign(text: str) -> str | None:
    text = tidy(text)
    if text in BY_SIGN:
        return text
    return _TYPED_SIGNS.get(text) or (
        UNKNOWN_SIGN if len(text) == 1 and not text.isalnum() and ord(text) > 255 else None
    )


def _without_copies(pieces: list[Piece]) -> list[Piece]:
    """Some programs print each text twice."""
    return list(
        {(piece.text, round(abs(piece.origin) / piece.height * 4)): replace(piece) for piece in pieces}.values()
    )


def _circled(parts: list[tuple[float, str]]) -> list[tuple[float, str]]:
    """A drawn circle and the letter typed in it are one sign."""
    result: list[tuple[float, str]] = []
    for at, text in sorted(parts):
        if result and result[-1][1] == "○":
            result[-1] = (at, f"({text})")
        else:
            result.append((at, text))
    return result
