"""PDF, through pdfium. Places are in mm on the page as it is shown."""

from __future__ import annotations

import ctypes
import math
from collections.abc import Callable
from contextlib import closing
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import pypdfium2 as pdfium
from pypdfium2 import raw

from kvalitet.errors import InputError
from kvalitet.files import PDFIUM_LOCK
from kvalitet.readers import capacity
from kvalitet.readers.drawings.mark import MarkedDrawing
from kvalitet.readers.drawings.marks import find_marks
from kvalitet.readers.drawings.page import Box, Drawing, Page, Piece, bounds
from kvalitet.readers.drawings.pdf_art import Art
from kvalitet.readers.drawings.pdf_text import read_words
from kvalitet.readers.drawings.pictures import as_picture, picture_size
from kvalitet.readers.drawings.placement import Placement
from kvalitet.readers.drawings.shifted_letters import unshift_letters
from kvalitet.readers.entries import NotAnInputError, Reading, ReadOptions
from kvalitet.readers.recognition.triggers import has_few_numbers, has_outlines_in_a_row
from kvalitet.readers.sheets.pdf_report import read_results
from kvalitet.standards.grammar.parts import Setting
from kvalitet.standards.grammar.phrases import read_phrase
from kvalitet.standards.grammar.spelling import tidy
from kvalitet.standards.units import MM_PER_UNIT
from kvalitet.texts import Text

_MM_PER_POINT = MM_PER_UNIT["inch"] / 72
_PAGES_KEPT_OPEN = 4  # so that a drawing of a few sheets is not parsed again for its pictures
_SCAN_SHARE = 0.4  # of the page, covered by images


def read(path: Path, options: ReadOptions) -> Reading | MarkedDrawing:
    with PDFIUM_LOCK, closing(_open(path)) as document:
        if document.get_metadata_value("Keywords") == "kvalitet report":
            raise NotAnInputError(Text("drawing.own_report"))
        capacity.require_at_most(len(document), capacity.PDF_PAGES, "pages")
        drawing = Drawing([])
        textless = []
        source_of = lru_cache(_PAGES_KEPT_OPEN)(document.get_page)
        for index in range(len(document)):
            try:
                page, gaps = _page(source_of(index), str(index + 1), drawing.notes)
            except pdfium.PdfiumError:
                page, gaps = Page(str(index + 1), []), [Text("drawing.bad_page", page=index + 1)]
            if not page.is_scan:
                page.draw = partial(_picture, source_of, index, page.pieces)
            drawing.pages.append(page)
            drawing.gaps += gaps
            textless.append(not page.pieces)
        if all(textless):
            raise InputError(drawing.gaps[0] if drawing.gaps else Text("drawing.blank"))
        return read_results(drawing, options) or find_marks(drawing, options, Text("drawing.no_sizes_pdf"))


def _open(path: Path) -> Any:
    content = path.read_bytes()
    if b"%PDF" not in content[:1024]:
        raise InputError(Text("drawing.not_format", format="PDF"))
    if b"%%EOF" not in content[-4096:]:  # pdfium would read what is left, and say nothing
        raise InputError(Text("drawing.truncated", format="PDF"))
    try:
        return pdfium.PdfDocument(content)
    except pdfium.PdfiumError as error:
        if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
            raise InputError(Text("drawing.encrypted")) from None
        raise InputError(Text("drawing.damaged", format="PDF", cause=str(error))) from None


def _page(source: Any, name: str, notes: list[str]) -> tuple[Page, list[str]]:
    """The page, and what keeps it from being read in full. What is only worth knowing is added to `notes`."""
    shown = _as_shown(source)
    width, height = (side * _MM_PER_POINT for side in source.get_size())
    with closing(source.get_textpage()) as text:
        capacity.require_at_most(text.count_chars(), capacity.PAGE_CHARACTERS, "page")
        art = Art(source.raw, shown, complex(width, height))
        words = read_words(text.raw, shown, art.windows, (0, 0, width, height))
    if hidden := list(art.windows.values()).count(None):
        notes.append(Text("drawing.left_hidden", count=hidden))
    unshift_letters(words)
    is_pictured = art.image_area > _SCAN_SHARE * width * height
    if is_pictured and art.has_hidden_text():
        words = []  # another program's recognition, which cannot be told from real text once it is taken
    page = Page(name, words, art.strokes, art.fills)
    stroke_texts, typed = _comments(source.raw, shown)
    gaps: list[str] = [Text("drawing.comments", page=name, texts=typed[:3])] if typed else []
    if sum("\ufffd" in piece.text for piece in page.pieces) > len(page.pieces) / 4:
        return page, [Text("drawing.unmapped_font", page=name), *gaps]
    gaps += _recognise_lettering(page, art, stroke_texts, complex(width, height))
    if is_pictured and has_few_numbers(page, width):  # a scan may bear a typed stamp or date
        scan, statements = _scanned(source, art, name)
        if len(scan.pieces) > 2 * len(page.pieces) or not page.pieces:
            return scan, statements
    return page, gaps


def _recognise_lettering(page: Page, art: Art, stroke_texts: list[tuple[str, Box]], size: complex) -> list[str]:
    """Add to the page the text that it only draws, and say so."""
    may_be_penned = bool(stroke_texts) or has_few_numbers(page, size.real)
    if art.paths and (may_be_penned or has_outlines_in_a_row(page, size.real)):
        from kvalitet.readers.recognition.pages import recognise

        if count := recognise(page, size, stroke_texts, may_be_penned):
            return [Text("recognition.recognised", page=page.name, count=count)]
    if stroke_texts:
        return [Text("drawing.stroke_font", page=page.name, count=len(stroke_texts))]
    return [Text("drawing.outlined", page=page.name)] if art.paths and not page.pieces else []


def _scanned(source: Any, art: Art, name: str) -> tuple[Page, list[str]]:
    from kvalitet.readers.recognition import scans

    pixels_per_mm = math.sqrt(art.image_pixels / art.image_area)  # so it is rendered as fine as it was scanned
    scale = pixels_per_mm * _MM_PER_POINT
    try:
        scans.require_readable(*(math.ceil(side * scale) for side in source.get_size()))
        with closing(source.render(scale=scale, grayscale=True)) as bitmap:
            page, statement = scans.scanned_page(bitmap.to_pil(), pixels_per_mm, name)
    except InputError as error:
        return Page(name, []), [Text("recognition.on_page", page=name, cause=error.message)]
    return page, [statement]


def _as_shown(page: Any) -> Placement:
    left, bottom, right, top = page.get_bbox()
    turn = (1, -1j, -1, 1j)[page.get_rotation() // 90] * _MM_PER_POINT
    box = bounds([complex(left, bottom) * turn, complex(right, top) * turn])
    return Placement(turn, 0, -complex(box[0], box[1]))


def _comments(page: Any, shown: Placement) -> tuple[list[tuple[str, Box]], list[str]]:
    """Those that AutoCAD has left over SHX text, which it draws as lines; and the tolerances typed over the page."""
    stroke_texts, typed, box = [], [], raw.FS_RECTF()
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        annotation = raw.FPDFPage_GetAnnot(page, index)
        if "SHX" in _value(annotation, b"T") and raw.FPDFAnnot_GetRect(annotation, box):
            corners = [shown(complex(box.left, box.bottom)), shown(complex(box.right, box.top))]
            stroke_texts.append((_value(annotation, b"Contents"), bounds(corners)))
        if raw.FPDFAnnot_GetSubtype(annotation) == raw.FPDF_ANNOT_FREETEXT:
            words = tidy(_value(annotation, b"Contents"))
            if "±" in words or read_phrase(words, Setting(decimal_comma=True)).annotations:
                typed.append(words[:40])
        raw.FPDFPage_CloseAnnot(annotation)
    return stroke_texts, typed


def _value(annotation: Any, key: bytes) -> str:
    """Empty if it is longer than any callout."""
    buffer = (ctypes.c_ushort * 1024)()
    raw.FPDFAnnot_GetStringValue(annotation, key, buffer, ctypes.sizeof(buffer))
    return bytes(buffer).decode("utf-16-le", "replace").rstrip("\0")


def _picture(source_of: Callable[[int], Any], index: int, words: list[Piece]) -> dict[str, Any]:
    page = source_of(index)
    width, height = page.get_size()
    pixels = picture_size(max(width, height) * _MM_PER_POINT, any(word.recognised for word in words))
    with closing(page.render(scale=pixels / max(width, height), grayscale=True)) as bitmap:
        greys = bitmap.to_numpy().reshape(bitmap.height, bitmap.width)
        return as_picture(greys, width * _MM_PER_POINT, height * _MM_PER_POINT, words)
