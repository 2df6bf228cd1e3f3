"""The functions of pdfium that are called for each character or path of a page.

Checking the arguments costs ctypes more than the work costs pdfium, so these copies check none. They must be given only
handles from pdfium, ints, and ``byref`` of what they fill.
"""

from __future__ import annotations

import ctypes
from typing import Any

from pypdfium2 import raw


def _unchecked(function: Any, result: Any = None) -> Any:
    return _copy(function, result or function.restype)


def _copy(function: Any, result: Any, *arguments: Any) -> Any:
    """It keeps Python's lock, since giving that up takes longer than the call."""
    copy = ctypes.PYFUNCTYPE(result, *arguments)(ctypes.cast(function, ctypes.c_void_p).value or 0)
    if not arguments:
        del copy.argtypes
    return copy


character_code = _unchecked(raw.FPDFText_GetUnicode)
character_origin = _unchecked(raw.FPDFText_GetCharOrigin)
character_box = _unchecked(raw.FPDFText_GetLooseCharBox)
character_part = _unchecked(raw.FPDFText_GetTextObject, ctypes.c_void_p)  # as a number, only to be compared
is_generated = _unchecked(raw.FPDFText_IsGenerated)
character_matrix = _unchecked(raw.FPDFText_GetMatrix)
font_size = _unchecked(raw.FPDFText_GetFontSize)
page_part = _unchecked(raw.FPDFPage_GetObject)
part_type = _unchecked(raw.FPDFPageObj_GetType)
part_matrix = _unchecked(raw.FPDFPageObj_GetMatrix)
part_bounds = _unchecked(raw.FPDFPageObj_GetBounds)
draw_mode = _unchecked(raw.FPDFPath_GetDrawMode)
segment_count = _unchecked(raw.FPDFPath_CountSegments)
fill_colour = _unchecked(raw.FPDFPageObj_GetFillColor)
stroke_colour = _unchecked(raw.FPDFPageObj_GetStrokeColor)
mark_count = _unchecked(raw.FPDFPageObj_CountMarks)
clip_of = _unchecked(raw.FPDFPageObj_GetClipPath)
clip_paths = _unchecked(raw.FPDFClipPath_CountPaths)
clip_start = _unchecked(raw.FPDFClipPath_GetPathSegment, ctypes.c_void_p)  # as a number, only to be compared
font_of = _unchecked(raw.FPDFTextObj_GetFont, ctypes.c_void_p)  # likewise
mark_address = _unchecked(raw.FPDFPageObj_GetMark, ctypes.c_void_p)  # likewise

# These take and give plain numbers for handles and buffers, so that `map` can call them with no step in Python.
_AT = ctypes.c_void_p
segment = _copy(raw.FPDFPath_GetPathSegment, _AT, _AT, ctypes.c_int)
segment_point = _copy(raw.FPDFPathSegment_GetPoint, ctypes.c_int, _AT, _AT, _AT)
segment_type = _copy(raw.FPDFPathSegment_GetType, ctypes.c_int, _AT)
matrix_at = _copy(raw.FPDFPageObj_GetMatrix, ctypes.c_int, _AT, _AT)
