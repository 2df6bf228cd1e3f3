"""Scans: picture files, and the pages of a PDF that are pictures. What is read from one is only ever a proposal."""

from __future__ import annotations

import re
from functools import partial
from statistics import median

import numpy as np
from PIL import Image

from kvalitet.errors import InputError
from kvalitet.readers.drawings.page import Page, Piece
from kvalitet.readers.drawings.pictures import as_picture, picture_size
from kvalitet.readers.recognition.reading import read_ink
from kvalitet.readers.recognition.scan_ink import scanned_ink
from kvalitet.readers.recognition.scan_sheets import prepare
from kvalitet.texts import Text

_MOST_PIXELS = 150_000_000  # A0 at 300 dpi
_SMALLEST_SIDE = 200  # pixels
_USUAL_PIXELS_PER_MM = 11.81  # 300 dpi
_SCANNER_PIXELS_PER_MM = (5.5, 95)  # 140 to 2400 dpi; a lower figure is some program's default and says nothing
_SPECKS = re.compile(
    r"(?<![^-+±Ø(\ufffd])[.,:]*([0-9]+[.,][0-9]+)(?:[.,]+(?![0-9.]))?"
)  # round a number with its point
_FEWEST_PIXELS = 14  # in the height of a capital; below it a comma is lost as often as seen


def require_readable(width: int, height: int) -> None:
    """Refuse a picture of these pixels before it is unpacked."""
    if min(width, height) < _SMALLEST_SIDE:
        raise InputError(Text("recognition.tiny", width=width, height=height))
    if width * height > _MOST_PIXELS:
        raise InputError(Text("recognition.huge", width=width, height=height, limit=_MOST_PIXELS // 10**6))


def scanned_page(picture: Image.Image, pixels_per_mm: float, name: str) -> tuple[Page, str]:
    """The page for a picture in greys, and the statement that it is a scan. Places are on the picture set straight."""
    is_known = _SCANNER_PIXELS_PER_MM[0] < pixels_per_mm < _SCANNER_PIXELS_PER_MM[1]
    sheet = prepare(picture, pixels_per_mm if is_known else _USUAL_PIXELS_PER_MM)
    found = scanned_ink(sheet)
    pieces = [word.piece for word in read_ink(found.ink)]
    for piece in pieces:
        piece.doubtful, piece.text = True, _SPECKS.sub(r"\1", piece.text)
        if piece.text.endswith("(") and not _is_closed(piece, pieces):
            piece.text = piece.text[:-1] or "("
    width, height = (side / sheet.pixels_per_mm for side in sheet.picture.size)
    shown = sheet.picture.copy()
    shown.thumbnail((picture_size(max(width, height), is_fine=True),) * 2, Image.Resampling.BOX)
    page = Page(
        name,
        pieces,
        found.lines,
        found.arrowheads,
        partial(as_picture, np.asarray(shown), width, height, pieces),
        is_scan=True,
    )
    if not pieces:
        return page, Text("recognition.scan_unread", page=name)
    is_coarse = median(piece.height for piece in pieces) * sheet.pixels_per_mm < _FEWEST_PIXELS
    return page, Text("recognition.coarse_scan" if is_coarse else "recognition.scan", page=name)


def _is_closed(opening: Piece, pieces: list[Piece]) -> bool:
    """The far bracket of a stack is thin and often lost; the callout means the same with neither."""
    places = ((piece.centre - opening.origin) / opening.direction for piece in pieces if ")" in piece.text)
    return any(0 < at.real - opening.width < 8 * opening.height and abs(at.imag) < 2 * opening.height for at in places)
