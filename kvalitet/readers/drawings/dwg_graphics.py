"""The picture that a DWG keeps of a multileader or a table, for programs that do not know the entity.

ezdwg gives these entities only as bytes. The layout is in the Open Design Specification for .dwg files, under
"Common Entity Format" and "Proxy Entity Graphics". ezdxf can read such pictures too, but loading it takes longer than
reading a whole DWG.
"""

from __future__ import annotations

import cmath
import math
import struct
from collections.abc import Iterator

from kvalitet.readers.drawings import strokes
from kvalitet.readers.drawings.cad import Block
from kvalitet.readers.drawings.mtext import text_pieces
from kvalitet.readers.drawings.placement import UNMOVED, Placement

_R2000, _R2010 = "AC1015", "AC1024"
_CIRCLE, _ARC, _POLYLINE, _POLYGON, _POLYLINE_WITH_NORMAL = 2, 4, 6, 7, 32
_TEXT, _STYLED_TEXT, _WIDE_TEXT, _WIDE_STYLED_TEXT = 10, 11, 36, 38
_PUSH_MATRIX, _POP_MATRIX = (29, 30), 31
_HEAD = struct.Struct("<2L")  # of the picture and of each part: its size, and a count or a type
_POINT = struct.Struct("<2d8x")
_TEXT_PLACE = struct.Struct("<2d32x2d8x")  # its start, and its direction after the normal
_TEXT_SIZE = struct.Struct("<2d8x")  # its height and width factor, before the slant
_TEXT_STYLE = struct.Struct("<8x2d36x")  # the same, among the flags of a styled text
_TYPEFACE_FLAGS = 16  # bytes


def graphic_of(record: bytes, version: str) -> Block | None:
    """What the record of an entity draws. None if it was saved with no picture, or with one that cannot be read."""
    try:
        picture = _picture_in(record, version) if version >= _R2000 else b""
        block = _drawn(picture) if picture else Block()
    except (struct.error, ValueError, IndexError, ArithmeticError):
        return None
    return block if block.texts or block.strokes or block.fills else None


class _Bits:
    def __init__(self, content: bytes) -> None:
        self._content, self._at = content, 0

    def take(self, count: int) -> int:
        first, self._at = self._at // 8, self._at + count
        last = -(-self._at // 8)
        if last > len(self._content):
            raise IndexError(last)
        return int.from_bytes(self._content[first:last]) >> (8 * last - self._at) & ((1 << count) - 1)

    def bytes(self, count: int) -> bytes:
        return self.take(8 * count).to_bytes(count)

    def number(self, size: int) -> int:
        return int.from_bytes(self.bytes(size), "little")

    def short(self) -> int:
        form = self.take(2)
        return self.number(2 - form) if form < 2 else 256 * (form - 2)

    def skip_modular(self, size: int) -> None:
        """A number whose parts each say in their highest bit whether another follows."""
        while self.number(size) >> (8 * size - 1):
            pass

    def skip_handle(self) -> None:
        self.bytes(self.take(8) & 0xF)


def _picture_in(record: bytes, version: str) -> bytes:
    bits = _Bits(record)
    bits.skip_modular(2)  # the size of the record
    if version >= _R2010:
        bits.skip_modular(1)  # that of its handles
        bits.bytes(1 if bits.take(2) < 2 else 2)  # its type
    else:
        bits.short()  # its type
        bits.bytes(4)  # its size in bits
    bits.skip_handle()
    while extended_size := bits.short():
        bits.skip_handle()
        bits.bytes(extended_size)
    if not bits.take(1):
        return b""
    return bits.bytes(bits.number(bits.take(3) if version >= _R2010 else 4))


def _parts(picture: bytes) -> Iterator[tuple[int, bytes]]:
    at = _HEAD.size
    while at < len(picture):
        size, kind = _HEAD.unpack_from(picture, at)
        if size < _HEAD.size:
            raise ValueError(size)
        yield kind, picture[at + _HEAD.size : at + size]
        at += size


def _drawn(picture: bytes) -> Block:
    block, placements = Block(), [UNMOVED]
    for kind, data in _parts(picture):
        if kind in _PUSH_MATRIX:
            xx, xy, _, x, yx, yy, _, y = struct.unpack_from("<8d", data)
            placements.append(placements[-1].after(Placement.of_axes(complex(xx, yx), complex(xy, yy), complex(x, y))))
        elif kind == _POP_MATRIX:
            placements.pop()
        elif kind in (_TEXT, _STYLED_TEXT, _WIDE_TEXT, _WIDE_STYLED_TEXT):
            _add_text(kind, data, placements[-1], block)
        elif kind == _POLYGON:
            block.add_fill(list(map(placements[-1], _points(data))))
        elif kind in (_POLYLINE, _POLYLINE_WITH_NORMAL):
            block.strokes.append(list(map(placements[-1], _points(data))))
        elif kind in (_CIRCLE, _ARC):
            block.strokes.append(list(map(placements[-1], _arc(kind, data))))
    return block


def _points(data: bytes) -> list[complex]:
    (count,) = struct.unpack_from("<L", data)
    return [complex(*point) for point in _POINT.iter_unpack(data[4 : 4 + count * _POINT.size])]


def _arc(kind: int, data: bytes) -> list[complex]:
    x, y, radius = struct.unpack_from("<2d8xd", data)
    along, across, sweep = struct.unpack_from("<56x2d8xd", data) if kind == _ARC else (1, 0, 0)
    start = math.atan2(across, along)
    return strokes.arc(complex(x, y), radius, start, start + sweep)


def _add_text(kind: int, data: bytes, placement: Placement, block: Block) -> None:
    x, y, along, across = _TEXT_PLACE.unpack_from(data)
    rest, font, is_wide = data[_TEXT_PLACE.size :], "", kind in (_WIDE_TEXT, _WIDE_STYLED_TEXT)
    if kind in (_TEXT, _WIDE_TEXT):
        height, stretch = _TEXT_SIZE.unpack_from(rest)
        text, _ = _string(rest[_TEXT_SIZE.size :], is_wide)
    else:
        text, rest = _string(rest, is_wide)
        height, stretch = _TEXT_STYLE.unpack_from(rest)
        font, rest = _string(rest[_TEXT_STYLE.size + _TYPEFACE_FLAGS * is_wide :], is_wide)
        font = font or _string(rest, is_wide)[0]  # a typeface, or else a font's file
    angle_deg = math.degrees(cmath.phase(complex(along, across)))
    block.texts += map(
        placement.piece, text_pieces(text, complex(x, y), None, (0, 0), angle_deg, height, stretch, font)
    )


def _string(data: bytes, is_wide: bool) -> tuple[str, bytes]:
    """A text that ends in a zero and is padded to four bytes, and what follows it."""
    step = 2 if is_wide else 1
    end = next((at for at in range(0, len(data), step) if not any(data[at : at + step])), len(data))
    return data[:end].decode("utf-16-le" if is_wide else "latin-1", "replace"), data[(end + step + 3) // 4 * 4 :]
