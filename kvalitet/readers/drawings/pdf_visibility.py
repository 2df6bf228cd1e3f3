"""What of a PDF page really prints. pdfium also gives what is cropped, clipped or on a layer that is off."""

from __future__ import annotations

import ctypes
import math
from collections.abc import Hashable
from contextlib import closing
from typing import Any, TypeVar

from pypdfium2 import PdfBitmap, raw

from kvalitet.readers.drawings import pdf_calls as calls
from kvalitet.readers.drawings.grid import Grid
from kvalitet.readers.drawings.page import Box, Piece, bounds
from kvalitet.readers.drawings.placement import Placement

T = TypeVar("T")
EVERYWHERE: Box = (-math.inf, -math.inf, math.inf, math.inf)

# Lengths are in text heights.
_STILL_LEGIBLE = 0.35  # so much of a word may be cut off
_SAME_CALLOUT = (2.2, 1.0)  # the widest gap between its words, along the text and across it
_TRIALS = 8  # objects of a layer that must all leave no trace, since one may be covered or white
_TRIAL_PIXELS = 64
_MOST_CLIP_POINTS = 200  # a longer outline is taken to hide nothing


class Clips:
    """The box that each object is clipped to. An outline of any shape counts as the box round it."""

    def __init__(self) -> None:
        self._boxes: dict[tuple[int, Placement], Box] = {}

    def window(self, part: Any, placement: Placement, outer: Box) -> Box:
        clip = calls.clip_of(part)
        for path in range(calls.clip_paths(clip)):
            key = calls.clip_start(clip, path, 0), placement  # objects under one clip share its points
            if key not in self._boxes:
                self._boxes[key] = _clip_box(clip, path, placement)
            outer = overlap(outer, self._boxes[key])
        return outer


def _clip_box(clip: Any, path: int, placement: Placement) -> Box:
    count = raw.FPDFClipPath_CountPathSegments(clip, path)
    if not 0 < count <= _MOST_CLIP_POINTS:
        return EVERYWHERE
    x, y, points = ctypes.c_float(), ctypes.c_float(), []
    for index in range(count):
        raw.FPDFPathSegment_GetPoint(raw.FPDFClipPath_GetPathSegment(clip, path, index), x, y)
        points.append(placement(complex(x.value, y.value)))
    return bounds(points)


def overlap(one: Box, other: Box) -> Box:
    return max(one[0], other[0]), max(one[1], other[1]), min(one[2], other[2]), min(one[3], other[3])


class Layers:
    """The optional content of a page. pdfium does not tell what is off, so that is found by printing samples."""

    def __init__(self) -> None:
        self._names: dict[int, Hashable] = {}

    def of(self, part: Any) -> tuple[Hashable, ...]:
        names = []
        for index in range(calls.mark_count(part)):
            address = calls.mark_address(part, index)  # the objects within one mark share it
            if address not in self._names:
                self._names[address] = _layer_name(raw.FPDFPageObj_GetMark(part, index), address)
            names.append(self._names[address])
        return tuple(filter(None, names))


def _layer_name(mark: Any, address: int) -> Hashable:
    """None for a mark of another kind. A condition on several layers has no name, and goes by its address."""
    size, name = ctypes.c_ulong(), (ctypes.c_ushort * 128)()
    raw.FPDFPageObjMark_GetName(mark, name, ctypes.sizeof(name), size)
    if name[:3] != [*b"OC\0"]:
        return None
    has_name = raw.FPDFPageObjMark_GetParamStringValue(mark, b"Name", name, ctypes.sizeof(name), size)
    return bytes(name)[: size.value] if has_name else address


def samples_of(parts: list[T]) -> list[T]:
    return parts[:: len(parts) // _TRIALS + 1]


def leaves_no_trace(page: Any, samples: list[tuple[Any, Box]], size_mm: complex) -> bool:
    """Whether the page prints the same without each of some objects."""
    seen = [(part, overlap(box, (0, 0, size_mm.real, size_mm.imag))) for part, box in samples]
    seen = [(part, box) for part, box in seen if _is_solid(box)]
    for part, box in seen:
        with_it = _printed(page, box, size_mm)
        raw.FPDFPageObj_SetIsActive(part, False)
        without = _printed(page, box, size_mm)
        raw.FPDFPageObj_SetIsActive(part, True)
        if with_it != without:
            return False
    return bool(seen)


def _printed(page: Any, box: Box, size_mm: complex) -> bytes:
    scale = _TRIAL_PIXELS / (max(box[2] - box[0], box[3] - box[1]) + 2)  # with a margin of 1 mm
    area = (1 - box[0], box[3] + 1 - size_mm.imag, size_mm.real, size_mm.imag)
    with closing(PdfBitmap.new_native(_TRIAL_PIXELS, _TRIAL_PIXELS, raw.FPDFBitmap_Gray)) as bitmap:
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, _TRIAL_PIXELS, _TRIAL_PIXELS)
        raw.FPDF_RenderPageBitmap(bitmap, page, *(round(side * scale) for side in area), 0, raw.FPDF_PRINTING)
        return bytes(bitmap.buffer)


def _is_solid(box: Box) -> bool:
    return box[0] <= box[2] and box[1] <= box[3]


def printed_words(words: list[Piece], windows: list[Box]) -> list[Piece]:
    """The words that show in their windows. One that is cut, or whose neighbour is, becomes doubtful."""
    shown, cut = [], []
    for word, window in zip(words, windows, strict=True):
        if _is_clear_of_edges(word, window):
            shown.append(word)
            continue
        box = word.box
        seen = overlap(box, window)
        word.doubtful = max(abs(a - b) for a, b in zip(box, seen, strict=True)) > _STILL_LEGIBLE * word.height
        cut += [word] * word.doubtful
        shown += [word] * _is_solid(seen)
    if cut:
        _doubt_neighbours(shown, cut)
    return shown


def _is_clear_of_edges(word: Piece, window: Box) -> bool:
    """The quick way out for most words."""
    reach, x, y = word.width + word.height, word.origin.real, word.origin.imag
    return window[0] < x - reach and window[1] < y - reach and x + reach < window[2] and y + reach < window[3]


def _doubt_neighbours(shown: list[Piece], cut: list[Piece]) -> None:
    ends = ((word.origin + share * word.width * word.direction, word) for word in shown for share in (0, 1))
    grid = Grid(8 * cut[0].height, ends)
    along, across = _SAME_CALLOUT
    for lost in cut:
        left, bottom, right, top = lost.box
        reach = (along + 1) * lost.height
        for word in grid.within(left - reach, bottom - reach, right + reach, top + reach):
            at = (word.centre - lost.centre) / lost.direction
            gap_along = abs(at.real) - (word.width + lost.width) / 2
            gap_across = abs(at.imag) - (word.height + lost.height) / 2
            word.doubtful |= gap_along < along * lost.height and gap_across < across * lost.height
