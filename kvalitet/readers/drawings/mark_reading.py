"""From the marks of a drawing to its numbered entries."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from kvalitet.errors import InputError
from kvalitet.readers.drawings.mark import Mark, MarkedDrawing
from kvalitet.readers.drawings.mark_entries import entries_of
from kvalitet.readers.entries import Entry, Reading
from kvalitet.texts import Text
from kvalitet.validators.coverage import Coverage
from kvalitet.validators.report import Balloon
from kvalitet.validators.rules.files import FILE_READ

_BANDS = 8  # balloons are numbered left to right within this many bands of a sheet, from the top
_LOWEST_BAND = 8  # text heights


def read_marks(drawing: MarkedDrawing) -> Reading:
    """The entries that the marks state, each with its balloon."""
    found = entries_of(drawing)
    if not any(_may_be_measured(entry) for entries in found for entry in entries):
        return Reading(_refused(drawing.when_empty), sheets=drawing.sheets, drawing=drawing)
    pairs = [(mark, entry) for mark, entries in zip(drawing.marks, found, strict=True) for entry in entries]
    entries = [_numbered(drawing, *pair, number) for number, pair in enumerate(_in_order(pairs), start=1)]
    name = Text("drawing.part_unread")
    entries += [Entry(None, checks=[FILE_READ.unchecked(gap)], kind="file", name=name) for gap in drawing.gaps]
    unread = sum(any(map(_is_unread, entries)) for entries in found)
    coverage = Coverage(len(found) - unread, drawing.furniture, unread + len(drawing.gaps))
    return Reading(entries, list(drawing.notes), drawing.sheets, coverage, drawing=drawing)


def _refused(message: str) -> Iterator[Entry]:
    """The error comes with the entries, so that the sheets are still there for a person to add callouts on."""
    yield from ()
    raise InputError(message)


def _may_be_measured(entry: Entry) -> bool:
    """A sheet with only words and stray numbers has its sizes in some form that was not read, or has none."""
    return entry.kind not in ("note", "general_note") and not (entry.kind == "callout" and entry.designation.isdigit())


def _is_unread(entry: Entry) -> bool:
    return any(check.verdict == "unchecked" for check in entry.checks)


def _in_order(pairs: list[tuple[Mark, Entry]]) -> list[tuple[Mark, Entry]]:
    """The order depends on the drawing alone, so a balloon keeps its number whatever the verdicts and options."""
    heights: dict[int, list[float]] = {}
    for mark, _ in pairs:
        heights.setdefault(mark.sheet, []).append(mark.centre.imag)
    spans = {sheet: (max(ys), (max(ys) - min(ys)) / _BANDS) for sheet, ys in heights.items()}

    def place(pair: tuple[Mark, Entry]) -> tuple[bool, int, int, float, float]:
        mark, entry = pair
        (top, band), centre = spans[mark.sheet], mark.centre
        row = int((top - centre.imag) / max(band, _LOWEST_BAND * mark.height))
        return entry.minor, mark.sheet, row, centre.real, -centre.imag

    return sorted(pairs, key=place)


def _numbered(drawing: MarkedDrawing, mark: Mark, entry: Entry, number: int) -> Entry:
    left, bottom, right, top = (round(value, 3) for value in mark.box)
    across, down = drawing.zones[mark.sheet - 1]
    labels = sorted((_nearest(across, mark.centre.real), _nearest(down, mark.centre.imag)), key=str.isdigit)
    balloon = Balloon(number, mark.sheet, (left, bottom, right, top), "".join(labels) if all(labels) else "")
    x, y = round(mark.centre.real, 1), round(mark.centre.imag, 1)
    location = Text("drawing.place", sheet=drawing.sheets[mark.sheet - 1].name, number=number, x=x, y=y)
    return replace(
        entry, balloon=balloon, location=location, mark=mark, recognised=mark.recognised and not mark.by_person
    )


def _nearest(labels: list[tuple[str, float]], place: float) -> str:
    """The label of the zone that a place lies in. The labels are in the order of their places."""
    borders = [(first[1] + second[1]) / 2 for first, second in pairwise(labels)]
    return labels[bisect(borders, place)][0] if labels else ""
