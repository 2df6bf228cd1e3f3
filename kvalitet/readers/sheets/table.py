"""One table of a grid, and the rows that continue its header."""

from __future__ import annotations

import re
from bisect import bisect
from dataclasses import dataclass, field
from functools import lru_cache

from kvalitet.readers.sheets.callout_cells import split_name
from kvalitet.readers.sheets.grid import Cell, Row, as_text
from kvalitet.readers.sheets.headers import (
    GAPS,
    LIMITS,
    SIZES,
    Assigned,
    Column,
    Role,
    apply_assigned,
    header_columns,
    meaning,
)
from kvalitet.readers.sheets.numbers import DATE, NumberStyle, has_fraction
from kvalitet.readers.sheets.units import LENGTHS, unit_of

Line = tuple[int, Row]  # a row with its number, from 1
_STARTS_AS_SIZE = re.compile(r"\W*(?:[Øøф]|S?R|(?i:dia\.?|max|min|не (?:бол|мен)ее) ?)?\.?[0-9]")
_SIDES = (*LIMITS, Role.UPPER, Role.LOWER, Role.MINUS)


@dataclass
class Table:
    columns: list[Column]
    unit: str | None = None  # that a line of text states
    rows: list[Line] = field(default_factory=list)
    header_lines: range = range(0)
    turned: bool = False  # its rows are the columns of the sheet
    asides: list[tuple[Column, list[Cell]]] = field(default_factory=list)  # such columns that state no size
    header_cells: int = 0
    header_width: int = 0  # before `pad` added columns with no header

    def __post_init__(self) -> None:
        self._index_columns()

    def _index_columns(self) -> None:
        self._headed = [column.index for column in self.columns if column.header]
        self._sized = [column.index for column in self.columns if _holds_sizes(column)]

    def pad(self, assigned: Assigned) -> None:
        """Make the header and every row as wide as the widest."""
        self.header_width = len(self.columns)
        width = max([self.header_width, *(len(row) for _, row in self.rows)])
        added = [Column(index, "") for index in range(self.header_width, width)]
        apply_assigned(added, assigned)
        self.columns += added
        for _, row in self.rows:
            row += [""] * (width - len(row))

    def has_size(self, row: Row) -> bool:
        """Whether the row has a number or a callout where the table keeps its sizes."""
        for index in self._sized:  # noqa: SIM110 (asked twice of every row, and a generator takes thrice as long)
            if index < len(row) and _is_size(row[index]):
                return True
        return False

    def has_data(self) -> bool:
        """A title block can look like a header ("Designation | AB-123"), but has no sizes or readings under it."""
        measured = [column.index for column in self.columns if column.role is Role.MEASURED]
        return any(
            self.has_size(row) or any(has_fraction(row[index]) for index in measured if index < len(row))
            for _, row in self.rows
        )

    def extend_header(self, row: Row, assigned: Assigned) -> bool:
        """Take in a row of units or of column numbers, or a lower row of a header that spans several columns."""
        if self._take_units(row) or self._is_numbering(row):
            return True
        below = [column for column in header_columns(row, assigned) if column.header]
        if any(map(has_fraction, row)) or not self._is_spanning(below):
            return False
        self.columns += [Column(index, "") for index in range(len(self.columns), len(row))]
        for above, column in [(self._heading(column.index), column) for column in below]:
            self.columns[column.index] = _under(above, column) if above else column
        apply_assigned(self.columns, assigned)
        self._index_columns()
        return True

    def _take_units(self, row: Row) -> bool:
        written = [(column, as_text(cell)) for column, cell in zip(self.columns, row, strict=False) if cell != ""]
        if not any(unit_of(text) for _, text in written) or any(re.search("[0-9]", text) for _, text in written):
            return False
        if any(not unit_of(text) and meaning(text).role in _SIDES for _, text in written):
            return False
        for column, text in written:
            if (unit := unit_of(text)) in LENGTHS:
                column.unit = unit
            elif unit:
                column.other_unit = text.strip("[]()")
        return True

    def _is_numbering(self, row: Row) -> bool:
        """GOST forms number their columns."""
        numbers = [NumberStyle().peek(cell) for cell in row if cell != ""]
        is_whole = all(column.index < len(row) and row[column.index] != "" for column in self.columns if column.header)
        return len(numbers) > 2 and is_whole and numbers == list(range(1, len(numbers) + 1))

    def _heading(self, index: int) -> Column | None:
        at = bisect(self._headed, index)
        return self.columns[self._headed[at - 1]] if at else None

    def _is_spanning(self, below: list[Column]) -> bool:
        """Whether the cells subdivide the headers above them, or repeat them in another language."""
        pairs = [(self._heading(column.index), column) for column in below]
        if all(above and above.index == column.index for above, column in pairs):
            return len(below) > 1 and all(above and _completes(above, column) for above, column in pairs)
        for above, column in pairs:
            role = above.role if above else Role.UNKNOWN
            if column.role is Role.UNKNOWN and role is not Role.MEASURED:
                return False
            if above and above.index == column.index and role in SIZES and not _holds_sizes(column):
                return False
        return True


def _holds_sizes(column: Column) -> bool:
    return (
        column.role in (*SIZES, Role.CLASS, *LIMITS)
        or (column.undecided and column.role in _SIDES)
        or (column.role is Role.TOLERANCE and "limits" in column.terms)
    )


@lru_cache(maxsize=4096)
@lru_cache(maxsize=4096)
def _is_size(cell: Cell) -> bool:
    if isinstance(cell, float) or cell.isdigit():
        return True
    return bool(_STARTS_AS_SIZE.match(DATE.sub("", cell)) or split_name(cell))


def _completes(above: Column, column: Column) -> bool:
    """Upper over Tol, or Actual over 实测值."""
    if re.search("[0-9]", column.header) and above.role is not Role.MEASURED:
        return False
    return column.role is above.role is not Role.UNKNOWN or (
        column.role is not Role.UNKNOWN and meaning(f"{above.header} {column.header}").role is not Role.UNKNOWN
    )


def _under(above: Column, column: Column) -> Column:
    """What a header means under another: Max is a limit under Size, and a reading under Actual."""
    header = f"{above.header} {column.header}"
    joined = meaning(f"{column.header} {above.header}")
    if above.assigned and above.role is Role.MEASURED and column.role is not Role.SUMMARY:
        column.role, column.found_by = above.role, above.found_by
    elif column.assigned:
        pass
    elif above.role is Role.MEASURED and column.role in (Role.UNKNOWN, Role.ID, *_SIDES):
        column.role, column.undecided = Role.EXTREME if column.role in LIMITS else Role.MEASURED, False
    elif above.role is Role.DEVIATION and column.role is Role.MEASURED:
        column.role = Role.DEVIATION
    elif joined.role in (*_SIDES, *GAPS) and (column.undecided or column.role in (Role.TOLERANCE, Role.DESIGNATION)):
        column.role, column.undecided = joined.role, joined.undecided
    column.unit, column.other_unit = column.unit or above.unit, column.other_unit or above.other_unit
    column.header, column.terms = header, column.terms | above.terms
    return column
