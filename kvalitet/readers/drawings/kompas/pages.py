"""Dealing the objects of all views out to the sheets that they lie on."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import partial

from kvalitet.readers.drawings.kompas.annotations import lettering_of
from kvalitet.readers.drawings.kompas.sheets import Sheet
from kvalitet.readers.drawings.kompas.views import Figure
from kvalitet.readers.drawings.page import Drawing, Page, Piece, Role, Stroke
from kvalitet.readers.drawings.placement import Placement
from kvalitet.readers.drawings.vector_pictures import vector_picture
from kvalitet.texts import Text

_OVERHANG_MM = 10.0  # what begins this close to a sheet is still on it


@dataclass
class _Contents:
    pieces: dict[tuple[str, float, float], Piece] = field(default_factory=dict)
    drawn: list[Piece] = field(default_factory=list)
    strokes: list[Stroke] = field(default_factory=list)
    fills: list[Stroke] = field(default_factory=list)

    def page(self, name: str, sheet: Sheet | None) -> Page:
        title = list(sheet.title_pieces()) if sheet else []
        draw = partial(vector_picture, self.strokes + (sheet.border() if sheet else []), self.fills, self.drawn + title)
        pieces = [*self.pieces.values(), *title]
        return Page(name, pieces, self.strokes, self.fills, draw, title=sheet.title if sheet else {})


def lay_out(figures: list[Figure], sheets: list[Sheet]) -> Drawing:
    """A page for each sheet. What lies beside them is not printed, so it gets one only if they have no dimension."""
    contents = [_Contents() for _ in range(len(sheets) + 1)]
    for figure in figures:
        lettering = lettering_of(figure)
        strokes, fills = _placed(figure.strokes, figure.placement), _placed(figure.fills, figure.placement)
        anchors = [piece.origin for piece in lettering.pieces[:1]] or [
            sum(stroke) / len(stroke) for stroke in strokes[:1]
        ]
        if not anchors:
            continue
        share = contents[_sheet_of(anchors[0], sheets)]
        share.strokes += strokes
        share.fills += fills
        share.drawn += lettering.drawn
        for piece in lettering.pieces:  # a copy that lies on its original prints as one
            share.pieces[piece.text, round(piece.origin.real, 1), round(piece.origin.imag, 1)] = piece
    pages = [share.page(str(n), sheet) for n, (share, sheet) in enumerate(zip(contents, sheets, strict=False), 1)]
    beside = sum(piece.role != Role.FURNITURE for piece in contents[-1].pieces.values())
    if beside and any(piece.dimension for page in pages for piece in page.pieces):
        return Drawing(pages, "mm", gaps=[Text("kompas.not_on_a_sheet", count=beside)], reletters_datums=True)
    if beside:
        pages.append(contents[-1].page(Text("kompas.beside_sheets") if sheets else "1", None))
    return Drawing(pages, "mm", reletters_datums=True)


def _placed(strokes: list[Stroke], placement: Placement) -> list[Stroke]:
    along, mirrored, shift = placement.along, placement.mirrored, placement.shift
    return [[along * point + mirrored * point.conjugate() + shift for point in stroke] for stroke in strokes]


def _sheet_of(point: complex, sheets: list[Sheet]) -> int:
    holding = (
        index for margin in (0, _OVERHANG_MM) for index, sheet in enumerate(sheets) if sheet.holds(point, margin)
    )
    return next(holding, len(sheets))
