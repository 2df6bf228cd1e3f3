"""The grids of a file as entries. Every filled cell is counted: as read, as furniture or as unread."""

from __future__ import annotations

import heapq
import math
import re
from collections.abc import Callable, Generator, Iterator

from kvalitet.errors import InputError
from kvalitet.readers.entries import Entry, Reading, ReadOptions
from kvalitet.readers.sheets import joining, lines
from kvalitet.readers.sheets.column_uses import column_uses, use_key
from kvalitet.readers.sheets.first_article import FirstArticle, is_companion
from kvalitet.readers.sheets.grid import Cell, Grid, Row, filled
from kvalitet.readers.sheets.headers import Assigned, Column, assigned_in, matches
from kvalitet.readers.sheets.inference import infer_layout
from kvalitet.readers.sheets.layout import Layout
from kvalitet.readers.sheets.row_sorting import is_heading, sort_rows
from kvalitet.readers.sheets.rows import read_row
from kvalitet.readers.sheets.table import Line, Table
from kvalitet.readers.sheets.tables import Found, find_tables
from kvalitet.texts import Text
from kvalitet.validators.report import Check
from kvalitet.validators.rule import input_rule
from kvalitet.validators.rules.files import FILE_READ
from kvalitet.validators.rules.inspection import INSPECTION_CELL, INSPECTION_LINE
from kvalitet.validators.rules.sizes import SIZE_READING

_LONGEST_NAME = 40
_UNREAD = (INSPECTION_CELL.id, SIZE_READING.id)  # each check of these quotes one cell


def read_grids(grids: list[Grid], options: ReadOptions) -> Reading:
    reading = Reading([])
    reading.entries = _entries(grids, options, reading)
    return reading


def _entries(grids: list[Grid], options: ReadOptions, reading: Reading) -> Iterator[Entry]:
    assigned = assigned_in(options)
    forms = {grid.name: form for grid in grids if (form := FirstArticle.find(grid, assigned))}
    if forms:
        grids = [grid for grid in grids if grid.name in forms or not is_companion(grid)]
    found = {grid.name: find_tables(grid, assigned) for grid in grids if grid.name not in forms}
    tables = [table for each in found.values() for table in each.tables]
    columns = [column for table in tables for column in (*table.columns, *(aside for aside, _ in table.asides))]
    _require_columns(grids, columns + [column for form in forms.values() for column in form.columns], assigned)
    for grid in grids:
        reader = _GridReader(grid, options, reading, name_sheet=len(grids) > 1)
        if grid.name in forms:
            yield from forms[grid.name].entries(options, reading, name_sheet=len(grids) > 1)
        else:
            yield from reader.entries(found[grid.name])
        yield from reader.struck_out()


def _require_columns(grids: list[Grid], columns: list[Column], assigned: Assigned) -> None:
    first = next((cell for grid in grids for row in grid.rows for cell in row if cell != ""), None)
    if first is None:
        return
    if not columns:
        is_markup = re.match(r"(?i)<(?:\?xml|!doctype|html|table)", str(first))
        raise InputError(Text("read.markup") if is_markup else Text("read.no_header"))
    for name in (name for names in assigned.by_option.values() for name in names):
        if not any(matches(column, name) for column in columns):
            headers = list(dict.fromkeys(column.header for column in columns if column.header))
            raise InputError(Text("read.no_such_column", name=name, headers=headers))


class _GridReader:
    def __init__(self, grid: Grid, options: ReadOptions, reading: Reading, name_sheet: bool) -> None:
        self.grid, self.options, self.reading, self.name_sheet = grid, options, reading, name_sheet
        self.coverage = reading.coverage
        self.struck = dict(grid.struck)
        self.skipped: list[int] = []
        self.titles: set[str] = set()  # without their digits; each page may repeat them
        self.listed: set[tuple[str, str, str]] = set()
        self.group = ""

    def entries(self, found: Found) -> Iterator[Entry]:
        if found.titles and not found.tables:
            self.reading.notes.append(Text("read.sheet_skipped", sheet=self.grid.name))
        yield from self._titles(found)
        for table in found.tables:
            yield from self._table(table, is_last=table is found.tables[-1])
        for number, row in found.closing:
            yield from self._line(number, row, lines.judge_closing)
        if self.grid.corrected:
            self._note(Text("sheet.corrected", texts=lines.listed(self.grid.corrected)))
        if self.skipped:
            self._note(Text("read.text_rows", count=len(self.skipped), rows=lines.listed(sorted(self.skipped))))

    def struck_out(self) -> Iterator[Entry]:
        """Those in rows that gave no entry of their own."""
        for index, texts in self.struck.items():
            yield Entry(None, self._place(index + 1), [self._struck(texts)], kind="file", name=" ".join(texts))

    def _struck(self, texts: list[str]) -> Check:
        self.coverage.unread += len(texts)
        return INSPECTION_LINE.broken(Text("sheet.struck_out", texts=texts))

    def _note(self, note: str) -> None:
        note = Text("common.at", place=self.grid.name, message=note) if self.name_sheet else note
        if note not in self.reading.notes:
            self.reading.notes.append(note)

    def _place(self, number: int, turned: bool = False) -> str:
        if turned:
            return Text("read.sheet_column" if self.name_sheet else "read.column", sheet=self.grid.name, column=number)
        if self.grid.places:
            return self.grid.places[number - 1]
        if self.name_sheet:
            return Text("read.sheet_row", sheet=self.grid.name, row=number)
        return Text("read.row", row=number)

    def _titles(self, found: Found) -> Iterator[Entry]:
        loose = []
        for number, row in found.titles:
            if lines.looks_like_results(row, any_numbers=not found.tables):
                loose.append(number)
                self.coverage.unread += len(filled(row))
            else:
                self.titles.add(re.sub("[0-9]", "", lines.line_text(row)))
                yield from self._line(number, row, lines.judge_heading, is_listed=False)
        if loose:
            check = FILE_READ.unchecked(Text("read.loose_rows", count=len(loose), rows=lines.listed(loose)))
            yield Entry(None, self.grid.name, [check], name=self.grid.name, kind="file")

    def _line(
        self, number: int, row: Row, judge: Callable[[Row], Check | None], is_listed: bool = True
    ) -> Iterator[Entry]:
        check = judge(row)
        if is_listed and not check:
            self.skipped.append(number)
        yield from self._other(self._place(number), lines.line_text(row), filled(row), check)

    def _other(self, place: str, name: str, cells: list[Cell], check: Check | None) -> Iterator[Entry]:
        """Cells outside the rows: furniture, unless there is a finding."""
        if check:
            self.coverage.unread += len(cells)
            yield Entry(None, place, [check], name=name[:_LONGEST_NAME], kind="file")
        else:
            self.coverage.furniture += len(cells)

    def _table(self, table: Table, is_last: bool) -> Iterator[Entry]:
        rows, others = (table.rows, []) if table.turned or self.grid.roles else sort_rows(table)
        cell_counts = {number: len(row) - row.count("") for number, row in rows}
        self.coverage.furniture += table.header_cells
        self.coverage.read += sum(cell_counts.values())
        rows = self._joined(table, rows)
        if layout := (yield from self._layout(table, rows, sum(cell_counts.values()))):
            last = rows[-1][0] if rows and is_last else math.inf if rows else 0
            above: Row = []
            for number, row in heapq.merge(rows, others, key=lambda line: line[0]):
                if number in cell_counts:
                    above = row
                    yield self._row(table, layout, (number, row), cell_counts[number])
                elif above and is_heading(table, row) and lines.names_a_reading(row, layout.nominal(above)):
                    yield from self._line(number, row, lines.unread_line)
                else:
                    yield from self._between_rows(table, number, row, is_closing=number > last)
        for column, cells in table.asides:
            yield from self._other(
                self._place(column.index + 1, turned=True), column.header, cells, lines.judge_aside(column, cells)
            )

    def _joined(self, table: Table, rows: list[Line]) -> list[Line]:
        if table.turned or self.grid.roles:
            return rows
        rows = joining.join_stacked(table.columns, rows)
        joining.widen_merged_headers(table.columns, table.header_lines, self.grid.merged)
        joining.fill_merged(table.columns, rows, self.grid.merged)
        joining.fill_continued(table.columns, rows)
        return rows

    def _layout(self, table: Table, rows: list[Line], cell_count: int) -> Generator[Entry, None, Layout | None]:
        cells = [row for _, row in rows]
        try:
            return infer_layout(table.columns, cells, self.options, table.unit, self.grid.separator, self.reading.notes)
        except InputError as error:
            self._recount(unread=cell_count)
            yield Entry(None, self.grid.name, [FILE_READ.broken(error.message)], kind="file")
            return None
        finally:
            uses = column_uses(self.grid.name, table.columns, cells)
            self.reading.columns += [use for use in uses if use_key(use) not in self.listed]
            self.listed.update(map(use_key, uses))

    def _between_rows(self, table: Table, number: int, row: Row, is_closing: bool) -> Iterator[Entry]:
        text = lines.line_text(row)
        if not is_closing and is_heading(table, row):
            self.group = text
            yield from self._line(number, row, lines.judge_heading)
        else:
            is_title = re.sub("[0-9]", "", text) in self.titles
            yield from self._line(number, row, lines.judge_heading if is_title else lines.judge_closing)

    def _row(self, table: Table, layout: Layout, line: Line, cell_count: int) -> Entry:
        number, row = line
        beyond_header = layout.columns[table.header_width :] if self.grid.separator else None
        if beyond_header and any(row[column.index] != "" and not column.assigned for column in beyond_header):
            entry = Entry(None, checks=[input_rule("size").broken(Text("read.extra_cells"))], kind="size")
        else:
            entry = read_row(layout, row)
        entry.location, entry.group = self._place(number, table.turned), self.group
        if not table.turned and number - 1 in self.struck:
            entry.checks.append(self._struck(self.struck.pop(number - 1)))
        furniture = len([column for column in layout.furniture if row[column.index] != ""])
        if entry.spec or entry.inspected:
            unread = min(sum(check.rule in _UNREAD for check in entry.checks), cell_count) if entry.checks else 0
        else:
            unread = max(cell_count - furniture, 0)
        self._recount(unread, min(furniture, cell_count - unread))
        return entry

    def _recount(self, unread: int, furniture: int = 0) -> None:
        """Of the cells that were counted as read."""
        self.coverage.read -= unread + furniture
        self.coverage.unread += unread
        self.coverage.furniture += furniture
