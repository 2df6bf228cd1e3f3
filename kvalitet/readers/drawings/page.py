"""What a drawing reader gives. A point is a complex number, with y upwards."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto
from statistics import median
from typing import Any

Box = tuple[float, float, float, float]  # left, bottom, right, top
Stroke = list[complex]


@dataclass(frozen=True, slots=True)
class Dimension:
    """What a CAD dimension knows beyond its text. Lengths are in the unit it prints."""

    measured: float | None = None
    typed: bool = False
    angular: bool = False
    stored: tuple[float, float] | None = None  # upper and lower deviation
    basic: bool = False  # theoretically exact
    scale: float = 1.0  # printed length over drawn length


class Role(Enum):
    """What a file says of a text, where it knows more than the text's surroundings can show."""

    TEXT = auto()  # nothing
    WHOLE = auto()  # it joins no other text
    POINT = auto()  # it begins a point of the technical requirements
    FURNITURE = auto()  # a field of the title block, or the letter of a view
    ITEM = auto()  # the number of a part on an assembly
    UNREAD = auto()  # it could not be decoded, or only in part


@dataclass(slots=True)
class Piece:
    """Text on one baseline. `height` is that of a capital, and `slack` is how far off `width` may be."""

    text: str
    origin: complex
    angle_deg: float
    height: float
    width: float
    slack: float = 0.0
    dimension: Dimension | None = None
    recognised: bool = False  # read from outlines or a scan
    doubtful: bool = False  # recognised, but another reading is likely
    role: Role = Role.TEXT

    @property
    def direction(self) -> complex:
        return cmath.rect(1, math.radians(self.angle_deg))

    @property
    def centre(self) -> complex:
        return self.origin + complex(self.width, self.height) / 2 * self.direction

    @property
    def box(self) -> Box:
        direction = self.direction
        offsets = (0, self.width, self.height * 1j, complex(self.width, self.height))
        return bounds([self.origin + offset * direction for offset in offsets])


@dataclass
class Page:
    """A sheet: its texts, and its line art as polylines."""

    name: str
    pieces: list[Piece]
    strokes: list[Stroke] = field(default_factory=list)
    fills: list[Stroke] = field(default_factory=list)  # the outlines of filled areas
    draw: Callable[[], dict[str, Any] | None] = lambda: None
    is_scan: bool = False
    title: dict[str, str] = field(default_factory=dict)  # of its title block, where the file names the fields

    @property
    def letter_height(self) -> float:
        """The usual height of its text."""
        heights = [piece.height for piece in self.pieces if 0 < piece.height < math.inf]
        return median(heights) if heights else 1.0


@dataclass
class Drawing:
    """`unit` is what the file declares, and `gaps` say what in it could not be read."""

    pages: list[Page]
    unit: str | None = None
    gaps: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    reletters_datums: bool = False  # its program names them anew as it prints, so the stored letters may be stale


def point_of(vector: Any) -> complex:
    """A CAD library's point, without its z."""
    return complex(vector[0], vector[1])


def bounds(points: list[complex]) -> Box:
    xs, ys = [point.real for point in points], [point.imag for point in points]
    return min(xs), min(ys), max(xs), max(ys)
