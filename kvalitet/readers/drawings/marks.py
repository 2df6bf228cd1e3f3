"""From the pages of a drawing to its marks. Every drawing format shares this."""

from __future__ import annotations

from kvalitet.readers.drawings.furniture import scale_in
from kvalitet.readers.drawings.mark import MarkedDrawing, Place
from kvalitet.readers.drawings.page import Drawing, Page
from kvalitet.readers.drawings.page_marks import PageMarks
from kvalitet.readers.drawings.units import infer_unit
from kvalitet.readers.entries import ReadOptions
from kvalitet.standards.grammar.parts import Setting
from kvalitet.standards.units import MM_PER_UNIT
from kvalitet.texts import Text
from kvalitet.validators.report import Sheet


def find_marks(drawing: Drawing, options: ReadOptions, when_empty: str) -> MarkedDrawing:
    """`when_empty` is the error for a drawing with no size on it."""
    pages = [PageMarks(page, sheet) for sheet, page in enumerate(drawing.pages, start=1)]
    unit, why = infer_unit([text.text for page in pages for text in page.texts], drawing.unit, options.unit)
    for page in pages:
        page.place_all(Setting(decimal_comma=True, inches=unit == "inch", on_drawing=True))
    furniture = [text for page in pages for text in page.furniture]
    is_drawn_in_inches = unit == "inch" and drawing.unit == "inch"
    return MarkedDrawing(
        marks=[mark for page in pages for mark in page.marks],
        sheets=[_sheet(*pair, options, is_drawn_in_inches) for pair in zip(drawing.pages, pages, strict=True)],
        zones=[(page.zones.across, page.zones.down) for page in pages],
        inches=unit == "inch",
        furniture=len(furniture),
        loose_letters=_possible_datums(drawing, pages),
        scales=tuple({scale[1] for text in furniture if (scale := scale_in(text))}),
        gaps=drawing.gaps,
        notes=[*filter(None, [why]), *drawing.notes],
        when_empty=Text("common.joined", first=when_empty, second=drawing.gaps[0]) if drawing.gaps else when_empty,
    )


def _possible_datums(drawing: Drawing, pages: list[PageMarks]) -> frozenset[str]:
    marks = [mark for page in pages for mark in page.marks]
    if drawing.reletters_datums and any(mark.place == Place.DATUM for mark in marks):
        return frozenset("".join(mark.text for mark in marks if mark.place == Place.FRAME))
    return frozenset(letter for page in pages for letter in page.loose_letters)


def _sheet(page: Page, marks: PageMarks, options: ReadOptions, is_drawn_in_inches: bool) -> Sheet:
    picture = page.draw() if options.pictures and (marks.marks or options.blank_sheets) else None
    if picture and is_drawn_in_inches:
        picture["unit_mm"] = MM_PER_UNIT["inch"]
    return Sheet(page.name, picture, title_block=marks.title, has_parts=marks.has_items)
