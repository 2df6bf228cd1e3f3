"""A short cut for the rows of a long sheet that differ from an earlier one only in their numbering and readings."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from kvalitet.readers.entries import Entry
from kvalitet.readers.sheets.accounting import may_have_callout
from kvalitet.readers.sheets.grid import Row
from kvalitet.readers.sheets.layout import MOST_REMEMBERED, Layout
from kvalitet.readers.sheets.readings import simple_readings
from kvalitet.readers.sheets.row_cells import RowCells
from kvalitet.readers.sheets.subjects import NO_DIGITS
from kvalitet.readers.sheets.verdicts import ALL_ZEROS
from kvalitet.validators.inspection import LENGTH, NO_DOUBTS, Inspected, Repeated

Key = tuple[object, ...]


class PlainRow(NamedTuple):
    """A row that was read in full: a length in mm with simple readings, and nothing to remark on or to doubt."""

    size: float
    inspected: Inspected

    def read_again(self, layout: Layout, row: Row, name: str) -> Repeated | None:
        """None if this row's readings are not as simple."""
        readings = simple_readings(layout, row, self.size)
        return Repeated(self.inspected, name, readings) if readings else None


def key_of(layout: Layout, row: Row) -> Key | None:
    """All that decides how a row is read, but for its readings. None if it must be read in full."""
    if layout.derived or layout.good_counts or layout.may_spill or layout.guessed:
        return None  # these are judged against the readings
    key = list(map(row.__getitem__, layout.shared))
    for column in layout.names:
        name = row[column.index]
        shape = _shape_of(name.translate(ALL_ZEROS)) if isinstance(name, str) else ""
        if shape is None:
            return None
        key.append(shape)
    return tuple(key)


@lru_cache(maxsize=MOST_REMEMBERED)
def _shape_of(name: str) -> str | None:
    """A name without its numbers, unless they may be a callout's. With zeros for its digits it is seldom a new one."""
    return None if may_have_callout(name) else name.translate(NO_DIGITS)


def remember(key: Key, cells: RowCells, entry: Entry) -> None:
    layout, inspected = cells.layout, entry.inspected
    if len(layout.plain_rows) >= MOST_REMEMBERED:
        return
    if not isinstance(inspected, Inspected) or inspected.subject is not LENGTH or inspected.doubts not in NO_DOUBTS:
        return
    has_other_cells = any(cells.row[column.index] != "" for column in layout.unknown + layout.remarks)
    if entry.checks or entry.notes or has_other_cells or not cells.size or cells.unit not in (None, "mm"):
        return
    if simple_readings(layout, cells.row, cells.size):
        layout.plain_rows[key] = PlainRow(cells.size, inspected)
