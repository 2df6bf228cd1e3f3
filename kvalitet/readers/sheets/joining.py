"""Cells that speak for several rows, and rows that only go on with the one above."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from kvalitet.readers.sheets.grid import Row, Span, as_text
from kvalitet.readers.sheets.headers import DEVIATIONS, LABELS, RESULTS, SIZES, STATING, Column, Role
from kvalitet.readers.sheets.table import Line
from kvalitet.readers.sheets.vocabulary import entries, section

_ONE_NUMBER = re.compile(r"[+−–-]? ?[0-9]*[.,]?[0-9]+")
_WITH_ONE_DEVIATION = re.compile(r"[Øø⌀фR]?[0-9.,]+ ?[+−–-][0-9.,]+")
_DITTO = frozenset(
    form for word in entries(section("cells")["ditto"]) for form in (word, word.capitalize(), word.upper())
)
# A reading or a verdict is counted once, however many rows it is drawn across.
_SHARED = (*LABELS, *STATING)


def join_stacked(columns: list[Column], lines: list[Line]) -> list[Line]:
    """Join a lower deviation that stands in the row under the upper one. Apart, the upper would imply a zero."""
    stack = _stacking_column(columns)
    if stack is None:
        return lines
    shared = [column.index for column in columns if column is not stack and column.role in _SHARED]
    others = [column.index for column in columns if column.role not in _SHARED]
    joined: list[Line] = []
    for number, row in lines:
        is_under = joined and joined[-1][0] == number - 1 and all(row[index] == "" for index in shared)
        if is_under and _take_lower(stack, above := joined[-1][1], row):
            if all(row[index] == "" for index in others):
                continue
            for index in (stack.index, *shared):
                row[index] = above[index]
        joined.append((number, row))
    return joined


def _stacking_column(columns: list[Column]) -> Column | None:
    roles = {column.role: column for column in reversed(columns)}
    lone_upper = None if roles.keys() & {Role.LOWER, Role.MINUS} else roles.get(Role.UPPER)
    return roles.get(Role.TOLERANCE) or lone_upper or roles.get(Role.DESIGNATION) or roles.get(Role.SIZE)


def _take_lower(stack: Column, above: Row, row: Row) -> bool:
    upper, lower = as_text(above[stack.index]), as_text(row[stack.index])
    in_callout = stack.role in SIZES
    is_upper = (_WITH_ONE_DEVIATION if in_callout else _ONE_NUMBER).fullmatch(upper)
    if not is_upper or not _ONE_NUMBER.fullmatch(lower) or (in_callout and lower[0].isdigit()):
        return False
    above[stack.index] = f"{upper}/{lower}"
    if stack.role is Role.UPPER:
        stack.decide(Role.TOLERANCE)
    return True


def fill_merged(columns: list[Column], lines: list[Line], spans: Sequence[Span]) -> None:
    """Give every row what a merged cell shows in it. The file keeps the value in the first cell alone."""
    by_index = {number - 1: row for number, row in lines} if spans else {}
    last = max(by_index, default=0)
    for (top, left), (bottom, right) in spans:
        if top not in by_index or left >= len(columns) or columns[left].role not in _SHARED:
            continue
        across = columns[left : right + 1]
        if not all(column.role in DEVIATIONS for column in across):
            across = across[:1]
        for row in filter(None, map(by_index.get, range(top, min(bottom, last) + 1))):
            for column in across:
                if row[column.index] == "":
                    row[column.index] = by_index[top][left]


def fill_continued(columns: list[Column], lines: list[Line]) -> None:
    """Repeat the cell above for a ditto, and the whole requirement for a row that has only more readings."""
    stating = [column.index for column in columns if column.role in STATING and column.role is not Role.UNIT]
    shared = [column.index for column in columns if column.role in _SHARED]
    results = [column.index for column in columns if column.role in RESULTS]
    for (before, above), (number, row) in pairwise(lines):
        if not _DITTO.isdisjoint(row):
            row[:] = [over if cell in _DITTO and over != "" else cell for cell, over in zip(row, above, strict=True)]
        if "" in row and before == number - 1 and not any(row[index] != "" for index in stating):
            is_same = all(row[index] in ("", above[index]) for index in shared)
            if is_same and any(row[index] != "" for index in results):
                for index in shared:
                    row[index] = above[index]


def widen_merged_headers(columns: list[Column], header_lines: range, spans: Sequence[Span]) -> None:
    """Every column under a merged Results header holds readings."""
    for (top, left), (_, right) in spans:
        if top + 1 in header_lines and left < len(columns) and (first := columns[left]).role in RESULTS:
            for column in columns[left + 1 : right + 1]:
                if not column.header and not column.assigned:
                    column.role, column.unit, column.other_unit = first.role, first.unit, first.other_unit
                    column.header, column.terms = f"{first.header} {column.label}", first.terms
