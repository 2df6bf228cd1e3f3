"""A sheet as the image that reports show under its balloons."""

from __future__ import annotations

import base64
import math
import struct
import zlib
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kvalitet.readers.drawings.page import Piece

INK_CELLS = 800  # along the longer side of the map that tells balloons where the paper is clear
_PALE = 0xCC  # the bits that two packed pixels both have, if they are light enough to be paper
_BAND = 64  # rows that are packed at a time, few enough to stay in the processor's cache
_FEWEST_PIXELS = 2000  # along the longer side
_USUAL, _FINE = (6, 4200), (8, 5600)  # pixels for a mm, and the most along the longer side


def picture_size(longer_mm: float, is_fine: bool) -> int:
    """Recognised text gets a finer picture, since a reader has to compare it with what was read."""
    per_mm, most = _FINE if is_fine else _USUAL
    return round(min(max(longer_mm * per_mm, _FEWEST_PIXELS), most))


def as_picture(greys: NDArray[np.uint8], width_mm: float, height_mm: float, words: list[Piece]) -> dict[str, Any]:
    height, width = greys.shape
    packed = _in_sixteen_greys(greys)
    step = math.ceil(max(height, width) / INK_CELLS / 2)  # in bytes, of two pixels
    common = _common_bits(_common_bits(packed, 2 * step).T, step).T
    return {
        "bounds": [0, 0, width_mm, height_mm],
        "size": [width, height],
        "png": _png(packed, width, bits=4),
        "ink": ink_png(common & _PALE != _PALE),
        "words": [[round(edge, 1) for edge in word.box] for word in words],  # for balloons to avoid
    }


def ink_png(has_ink: NDArray[np.bool_]) -> str:
    return _png(np.packbits(has_ink, axis=1), has_ink.shape[1], bits=1)


def _common_bits(values: NDArray[np.uint8], step: int) -> NDArray[np.uint8]:
    """One row for every `step` rows."""
    step = min(step, len(values))
    whole = len(values) // step * step
    return reduce(np.bitwise_and, (values[first:whole:step] for first in range(step)))


def _in_sixteen_greys(greys: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """Two pixels in a byte, which halves the size."""
    height, width = greys.shape
    packed = np.empty((height, (width + 1) // 2), np.uint8)
    pairs = np.zeros((_BAND, packed.shape[1]), "<u2")  # the left pixel is the low byte
    for top in range(0, height, _BAND):
        band = pairs[: height - top]
        band.view(np.uint8)[:, :width] = greys[top : top + _BAND]
        packed[top : top + _BAND] = (band & 0xF0) | (band >> 12)
    return packed


def _png(rows: NDArray[np.uint8], width: int, bits: int) -> str:
    """A grey PNG in base 64. Pillow packs pixels one by one, which takes longer than drawing the page."""
    header = struct.pack(">2L5B", width, len(rows), bits, 0, 0, 0, 0)
    unfiltered = np.pad(rows, ((0, 0), (1, 0)))  # each row begins with its filter, and 0 is none
    chunks = b"IHDR" + header, b"IDAT" + zlib.compress(unfiltered.data, 1), b"IEND"
    framed = (struct.pack(">L", len(chunk) - 4) + chunk + struct.pack(">L", zlib.crc32(chunk)) for chunk in chunks)
    return base64.b64encode(b"\x89PNG\r\n\x1a\n" + b"".join(framed)).decode("ascii")
