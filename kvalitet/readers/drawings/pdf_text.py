"""The characters of a PDF page as words. Lines are not trusted: a word ends where its baseline or size changes."""

from __future__ import annotations

import cmath
import ctypes
import math
import struct
from collections.abc import Mapping
from typing import Any, NamedTuple

from pypdfium2 import raw

from kvalitet.readers.drawings import pdf_calls as calls
from kvalitet.readers.drawings.page import Box, Piece
from kvalitet.readers.drawings.pdf_visibility import EVERYWHERE, overlap, printed_words
from kvalitet.readers.drawings.placement import Placement
from kvalitet.readers.drawings.symbols import font_table, in_font, of_glyph, with_cyrillic

_PLACE = struct.Struct("2d4f")  # a character's origin, and its box as an FS_RECTF
_CAPITAL = 0.7  # of the font size
_BEGINS_WORD = "+-−–±("
_SAME_DIRECTION = 0.02  # radians
# These are in text heights.
_NARROW = 0.2  # a glyph with no width of its own still takes some room
_LEVEL, _SAME_HEIGHT = 0.1, 0.15
_GAP = (-0.6, 0.25)  # between two characters of a word
_LEAST_STEP = 0.05  # a character nearer to the start of a word is printed over it


class _Run(NamedTuple):
    """What the characters of one text object share."""

    along: complex
    angle_deg: float
    height: float
    to_advance: complex  # the factor that gives an advance from a box


def read_words(text_page: Any, shown: Placement, windows: Mapping[int, Box | None], page: Box) -> list[Piece]:
    """The words that print, placed on the page as it is shown. `windows` are those of `pdf_art.Art`."""
    reader = _Reader(text_page, shown)
    reader.read(windows)
    clipped = [page if window is EVERYWHERE else overlap(page, window) for window in reader.windows]
    return with_cyrillic(printed_words(reader.words, clipped))


class _Reader:
    def __init__(self, text_page: Any, shown: Placement) -> None:
        self.words: list[Piece] = []
        self.windows: list[Box] = []
        self._page, self._turn, self._shift = text_page, shown.along, shown.shift
        self._place, self._matrix = (ctypes.c_double * 4)(), raw.FS_MATRIX()
        self._to_x, self._to_y, self._to_box = (ctypes.byref(self._place, offset) for offset in (0, 8, 16))
        self._runs: dict[tuple[float, bytes], _Run] = {}
        self._symbol_fonts: dict[int, str] = {}  # an ordinary font has an empty name

    def read(self, windows: Mapping[int, Box | None]) -> None:
        page, last_part, word, direction = self._page, -1, None, 1 + 0j
        for index in range(raw.FPDFText_CountChars(page)):
            code = calls.character_code(page, index)
            character = chr(code) if 0x20 <= code < 0xC280 else _character(code)
            if character.isspace():
                # pdfium guesses spaces and line ends of its own, and wrongly in turned text.
                word = word if word and calls.is_generated(page, index) else None
                continue
            part = calls.character_part(page, index)
            if is_new := part != last_part:
                last_part, run, font = part, self._run(index), self._symbol_font(index, part)
                window = windows.get(part, EVERYWHERE)
            if not (run.height and window):
                continue
            if font:
                has_no_code = raw.FPDFText_HasUnicodeMapError(page, index) == 1 and "gdt" in font.lower()
                character = of_glyph(code, font) if has_no_code else in_font(character, font)
            origin, advance = self._place_of(index, run)
            is_in_line = word and abs(run.along - direction) < _SAME_DIRECTION
            if word and is_in_line and _goes_on(word, character, at := (origin - word.origin) / direction, run, is_new):
                word.text += character
                word.width = at.real + advance
            else:
                word, direction = Piece(character, origin, run.angle_deg, run.height, advance), run.along
                self.words.append(word)
                self.windows.append(window)

    def _run(self, index: int) -> _Run:
        matrix = self._matrix
        calls.character_matrix(self._page, index, ctypes.byref(matrix))
        size = calls.font_size(self._page, index)
        if (key := (size, bytes(matrix)[:16])) not in self._runs:
            scale = size * self._turn
            self._runs[key] = _run_of(complex(matrix.a, matrix.b) * scale, complex(matrix.c, matrix.d) * scale)
        return self._runs[key]

    def _symbol_font(self, index: int, part: int) -> str:
        font = calls.font_of(ctypes.c_void_p(part))
        if font not in self._symbol_fonts:
            buffer = ctypes.create_string_buffer(128)
            raw.FPDFText_GetFontInfo(self._page, index, buffer, len(buffer), None)
            name = buffer.value.decode("latin-1")
            self._symbol_fonts[font] = name if font_table(name) else ""
        return self._symbol_fonts[font]

    def _place_of(self, index: int, run: _Run) -> tuple[complex, float]:
        """A character's origin, and how far it advances."""
        calls.character_origin(self._page, index, self._to_x, self._to_y)
        calls.character_box(self._page, index, self._to_box)
        x, y, left, top, right, bottom = _PLACE.unpack(self._place)
        advance = (complex(left + right - 2 * x, bottom + top - 2 * y) * self._turn * run.to_advance).real
        return complex(x, y) * self._turn + self._shift, max(advance, _NARROW * run.height)


def _goes_on(word: Piece, character: str, at: complex, run: _Run, is_new_object: bool) -> bool:
    """Whether a character is the next of a word. `at` is its origin, from the word's and along it."""
    height = run.height
    is_level = abs(at.imag) < _LEVEL * height and abs(height - word.height) < _SAME_HEIGHT * height
    is_next = _GAP[0] * height < at.real - word.width < _GAP[1] * height and at.real > _LEAST_STEP * height
    may_be_stacked = is_new_object and character.isalpha() and word.text[-1].isdigit()  # the k6 under H7
    return is_level and is_next and not may_be_stacked and character not in _BEGINS_WORD


def _run_of(run: complex, rise: complex) -> _Run:
    """For text with these axes."""
    along = run / abs(run) if run else 1
    rise /= along
    if not (run and rise.imag):
        return _Run(1, 0, 0, 0)
    # The middle of the box lies half an advance along, plus whatever the slant adds.
    to_advance = complex(1, rise.real / rise.imag) / along
    return _Run(along, math.degrees(cmath.phase(along)), abs(rise.imag) * _CAPITAL, to_advance)


def _character(code: int) -> str:
    """The character for a code that may not be what it seems."""
    if code in (9, 10, 13):
        return chr(code)
    if 0xF020 <= code <= 0xF0FF:  # where symbol fonts keep their glyphs
        return chr(code - 0xF000)
    if code == 2:  # pdfium's mark for a hyphen at the end of a line
        return "-"
    # KOMPAS 20 maps its glyphs to their UTF-8 bytes, taken for one number.
    repaired = code.to_bytes(4).lstrip(b"\0").decode("utf-8", "replace")
    if code > 0xFF and len(repaired) == 1 and repaired != "\ufffd":
        return repaired
    return chr(code) if 0x20 <= code < 0xD800 or 0xE000 <= code < 0xFFFE else "\ufffd"
