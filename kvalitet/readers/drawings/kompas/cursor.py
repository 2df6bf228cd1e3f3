"""The plain values of a KOMPAS file. All are little-endian."""

from __future__ import annotations

import struct
from functools import lru_cache
from typing import Any

from kvalitet.readers import capacity
from kvalitet.readers.drawings.placement import Placement

FARTHEST_MM = 1e7  # a coordinate beyond it is some other data
PLACEMENT_BYTES = 48
_MOST_POINTS = 50_000  # of one curve
_SQUARE = 1e-3  # how far the axes of a placement may be from unit length and a right angle


class UndecodedError(Exception):
    """The bytes are not what the record was expected to hold."""


class Cursor:
    """Reads on from a place in the bytes."""

    def __init__(self, data: bytes, at: int = 0) -> None:
        self.data, self.at = data, at

    def take(self, count: int) -> bytes:
        if self.at < 0 or self.at + count > len(self.data):
            raise UndecodedError
        self.at += count
        return self.data[self.at - count : self.at]

    def unpack(self, layout: str) -> tuple[Any, ...]:
        fields = _struct(layout)
        return fields.unpack(self.take(fields.size))

    def number(self, layout: str) -> int:
        return int(self.unpack(layout)[0])

    def accept(self, expected: bytes) -> bool:
        """Pass over these bytes, if they come next."""
        if is_next := self.data.startswith(expected, self.at):
            self.at += len(expected)
        return is_next

    def expect(self, expected: bytes) -> None:
        if not self.accept(expected):
            raise UndecodedError

    def count(self, least_bytes: int = 1) -> int:
        """The length of a list whose members take at least so many bytes each."""
        count = self.number("Q")
        if count * least_bytes > len(self.data) - self.at:
            raise UndecodedError
        return count

    def string(self) -> str:
        length = self.number("I")
        if length > capacity.TEXT_CHARACTERS:
            raise UndecodedError
        return self.take(2 * length).decode("utf-16-le", errors="replace")

    def lengths(self, layout: str) -> tuple[float, ...]:
        """Floats that are all within the size of a drawing."""
        values = self.unpack(layout)
        if not sum(map(abs, values)) < FARTHEST_MM:
            raise UndecodedError
        return values

    def points(self, count: int) -> list[complex]:
        if count > _MOST_POINTS:
            raise UndecodedError
        values = self.lengths(f"{2 * count}d")
        return list(map(complex, values[::2], values[1::2]))

    def placement(self) -> Placement:
        """An origin and two axes, which may be mirrored."""
        origin, x_axis, y_axis = self.points(3)
        if abs(abs(x_axis) - 1) > _SQUARE or min(abs(y_axis - 1j * x_axis), abs(y_axis + 1j * x_axis)) > 5 * _SQUARE:
            raise UndecodedError
        return Placement((x_axis - 1j * y_axis) / 2, (x_axis + 1j * y_axis) / 2, origin)


@lru_cache(maxsize=256)
def _struct(layout: str) -> struct.Struct:
    return struct.Struct(f"<{layout}")


def placement_at(data: bytes, at: int) -> Placement | None:
    try:
        return Cursor(data, at).placement()
    except UndecodedError:
        return None
