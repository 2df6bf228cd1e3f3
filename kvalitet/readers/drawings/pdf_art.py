"""The line art of a PDF page as polylines, and whether the page is a scan."""

from __future__ import annotations

import ctypes
from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import accumulate, repeat
from typing import Any

from pypdfium2 import raw

from kvalitet.readers import capacity
from kvalitet.readers.drawings import pdf_calls as calls
from kvalitet.readers.drawings.page import Box, bounds
from kvalitet.readers.drawings.pdf_paths import PdfPath, trace
from kvalitet.readers.drawings.pdf_visibility import EVERYWHERE, Clips, Layers, leaves_no_trace, samples_of
from kvalitet.readers.drawings.placement import Placement

_WHITE = 240  # of 255. KOMPAS paints white over the hatching behind each text and arrowhead.
_MOST_TRACED = 400_000  # points; the longest paths are left out first, since they are logos and outlines of the part
_MOST_LAYERS = 60  # that are tried for whether they print, the fullest first

_Layers = tuple[Hashable, ...]


class Art:
    def __init__(self, page: Any, placement: Placement, size_mm: complex) -> None:
        self.image_area, self.image_pixels = 0.0, 0
        self.windows: dict[int, Box | None] = {}  # where each text object shows; None on a hidden layer
        self._clips, self._layers = Clips(), Layers()
        self._in_layers: dict[_Layers, list[tuple[Any, Placement]]] = defaultdict(list)
        self._texts: list[Any] = []
        self._paths: list[PdfPath] = []
        self._floats = (ctypes.c_float * 4)()  # what pdfium fills: a box
        self._to_floats = [ctypes.byref(self._floats, index * ctypes.sizeof(ctypes.c_float)) for index in range(4)]
        self._numbers = (ctypes.c_int * 4)()  # a colour, or how a path is painted
        self._to_numbers = [ctypes.byref(self._numbers, index * ctypes.sizeof(ctypes.c_int)) for index in range(4)]
        self._matrix = raw.FS_MATRIX()
        self._scan(
            map(calls.page_part, repeat(page), range(raw.FPDFPage_CountObjects(page))), placement, EVERYWHERE, ()
        )
        self._leave_out_layers(page, size_mm)
        self.paths = len(self._paths)
        self.is_whole = sum(path.points for path in self._paths) <= _MOST_TRACED
        self.strokes, self.fills = trace(self._paths if self.is_whole else _shortest(self._paths))

    def has_hidden_text(self) -> bool:
        return any(raw.FPDFTextObj_GetTextRenderMode(text) == raw.FPDF_TEXTRENDERMODE_INVISIBLE for text in self._texts)

    def _scan(self, parts: Iterable[Any], placement: Placement, window: Box, outer: _Layers) -> None:
        for part in parts:
            layers = outer + self._layers.of(part) if calls.mark_count(part) else outer
            if layers:
                self._in_layers[layers].append((part, placement))
            points = calls.segment_count(part)
            if points > 1:
                self._add_path(part, points, placement)
            elif (kind := calls.part_type(part)) == raw.FPDF_PAGEOBJ_TEXT:
                self._texts.append(part)
                self.windows[_address(part)] = self._clips.window(part, placement, window)
            elif kind == raw.FPDF_PAGEOBJ_IMAGE:
                left, bottom, right, top = self._box(part, placement)
                self.image_area += (right - left) * (top - bottom)
                self.image_pixels += _pixels(part)
            elif kind == raw.FPDF_PAGEOBJ_FORM and len(outer) < capacity.NESTING:
                inner = map(raw.FPDFFormObj_GetObject, repeat(part), range(raw.FPDFFormObj_CountObjects(part)))
                clipped = self._clips.window(part, placement, window)
                # A form may be optional content without a mark, so each counts as a layer.
                self._scan(inner, placement.after(self._placement(part)), clipped, (*layers, _address(part)))

    def _leave_out_layers(self, page: Any, size_mm: complex) -> None:
        hidden: set[int] = set()
        for parts in sorted(self._in_layers.values(), key=len, reverse=True)[:_MOST_LAYERS]:
            if leaves_no_trace(page, [(part, self._box(part, at)) for part, at in samples_of(parts)], size_mm):
                hidden.update(_address(part) for part, _ in parts)
        if hidden:
            self._paths = [path for path in self._paths if path.address not in hidden]
            self.windows |= dict.fromkeys(hidden & self.windows.keys())

    def _add_path(self, part: Any, points: int, placement: Placement) -> None:
        calls.draw_mode(part, *self._to_numbers[:2])
        is_filled, is_stroked = self._numbers[:2]
        if is_filled and points > 2 and self._shows(calls.fill_colour, part):
            self._paths.append(PdfPath(_address(part), points, True, placement))
        elif is_stroked and self._shows(calls.stroke_colour, part):
            self._paths.append(PdfPath(_address(part), points, False, placement))

    def _shows(self, get_colour: Any, part: Any) -> bool:
        if not get_colour(part, *self._to_numbers):
            return True
        red, green, blue, opacity = self._numbers[:]
        return opacity > 0 and (red < _WHITE or green < _WHITE or blue < _WHITE)

    def _box(self, part: Any, placement: Placement) -> Box:
        calls.part_bounds(part, *self._to_floats)
        left, bottom, right, top = self._floats[:]
        return bounds([placement(complex(left, bottom)), placement(complex(right, top))])

    def _placement(self, part: Any) -> Placement:
        matrix = self._matrix
        calls.part_matrix(part, ctypes.byref(matrix))
        return Placement.of_axes(complex(matrix.a, matrix.b), complex(matrix.c, matrix.d), complex(matrix.e, matrix.f))


def _shortest(paths: list[PdfPath]) -> list[PdfPath]:
    paths = sorted(paths, key=lambda path: path.points)
    totals = accumulate(path.points for path in paths)
    return [path for path, total in zip(paths, totals, strict=True) if total <= _MOST_TRACED]


def _address(part: Any) -> int:
    return ctypes.addressof(part.contents)


def _pixels(image: Any) -> int:
    width, height = ctypes.c_uint(), ctypes.c_uint()
    raw.FPDFImageObj_GetImagePixelSize(image, width, height)
    return width.value * height.value
