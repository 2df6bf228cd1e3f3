"""What was found on a drawing, before its text is read: each mark, and what its surroundings say about it."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum

from kvalitet.readers.drawings.page import Box, Dimension
from kvalitet.validators.report import Sheet

Rows = tuple[tuple[str, ...], ...]  # each is its key, which is empty if the row is not known, and then its cells
ZoneLabels = list[tuple[str, float]]  # each with its place along the margin, in order


class Place(StrEnum):
    """Where a text stands. That tells a size from any other number."""

    DIMENSION = "dimension"  # in a dimension, or on a dimension line
    FREE = "free"  # by itself, or at the end of a leader
    FRAME = "frame"  # one row of a tolerance frame, its cells parted by |
    DATUM = "datum"
    NOTE = "note"
    GENERAL_NOTE = "general_note"
    GEAR_TABLE = "gear_table"
    TABLE = "table"  # one of unknown purpose
    UNCLEAR = "unclear"  # it reads as a size, but nothing shows that it is one


@dataclass(frozen=True)
class Mark:
    """A text that is, or may be, a requirement. A sign drawn as line art is in `text` as its character."""

    sheet: int  # from 1
    box: Box
    text: str
    place: Place = Place.FREE
    height: float = 1.0  # of a capital
    dimension: Dimension | None = None
    is_boxed: bool = False  # as a theoretically exact size is
    fragments: tuple[str, ...] = ()  # texts beside it that may be part of it
    side: str = ""  # "hole" or "shaft", where the lines tell
    span: tuple[complex, complex] | None = None  # the ends of its dimension line
    owner: Box | None = None  # of the diameter that a frame or a roughness mark is on
    keyed_diameter: float | None = None  # of the shaft or bore that a slot of this width is cut in, as printed
    rows: Rows = ()  # of a gear table
    recognised: bool = False
    doubtful: bool = False  # another reading is likely, or the edge of the page cuts it
    by_person: bool = False  # typed or confirmed in a review, so that it needs no dimension line

    @property
    def centre(self) -> complex:
        return complex(self.box[0] + self.box[2], self.box[1] + self.box[3]) / 2


@dataclass
class MarkedDrawing:
    """A drawing with every text given its place. It can be stored, and read again with other marks."""

    marks: list[Mark]
    sheets: list[Sheet]
    zones: list[tuple[ZoneLabels, ZoneLabels]]  # for each sheet, those across it and those down it
    inches: bool = False
    furniture: int = 0  # how many texts are known to be no requirement
    loose_letters: frozenset[str] = frozenset()  # any of them may be a datum whose sign was not made out
    scales: tuple[float, ...] = ()  # those that its title blocks and views state, as drawn length over true length
    gaps: list[str] = field(default_factory=list)  # what could not be read at all
    notes: list[str] = field(default_factory=list)
    when_empty: str = ""  # the error, if it turns out to state nothing
