"""What STEP and QIF share beyond dimensions: notes, doubts about units, and the account of what a file holds."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from kvalitet.errors import KvalitetError
from kvalitet.readers.drawings.semantic import Semantic, clean
from kvalitet.readers.entries import Entry
from kvalitet.standards.grammar.annotations import Frame, Roughness, Thread
from kvalitet.standards.grammar.callout import Callout
from kvalitet.standards.grammar.phrases import read_annotation
from kvalitet.standards.roughness import as_ra
from kvalitet.texts import Text, number
from kvalitet.validators.coverage import Coverage
from kvalitet.validators.drawing.model import DrawnSize
from kvalitet.validators.geometric.spec import GeometricSpec
from kvalitet.validators.geometric.surroundings import check_frames_on_feature
from kvalitet.validators.report import Check
from kvalitet.validators.roughness import RoughnessSpec
from kvalitet.validators.rules.drawings import NOTE_READ
from kvalitet.validators.rules.files import CALLOUT_READ
from kvalitet.validators.rules.pmi import PMI_UNIT
from kvalitet.validators.thread import ThreadSpec

_LONGEST_NAME, _LONGEST_QUOTE = 60, 600
_MOST_FRAMES_ON_A_FEATURE = 20  # more share a placeholder, not a feature
# The most that a machine part has, in mm, by whether the file declares its unit. A guessed unit is doubted sooner.
_LARGEST_SIZE_MM = {True: 30_000, False: 1000}
_WIDEST_TOLERANCE_MM = {True: 50, False: 5}
_NARROWEST_TOLERANCE_MM = 0.0001
_WIDEST_TOLERANCE_DEG = 30
_ROUGHEST_RA_UM, _SMOOTHEST_RA_UM = 100, 0.005  # about the ends of the series


def unread_entry(name: str, location: str, message: str, kind: str = "note") -> Entry:
    """An item for something that may be a requirement, but was not read."""
    return Entry(
        None,
        location,
        [(NOTE_READ if kind == "note" else CALLOUT_READ).unchecked(message)],
        name=name[:_LONGEST_NAME] or location,
        kind=kind,
    )


def text_entry(text: str, location: str, inches: bool) -> Entry:
    """A note. It is checked if all of it is one thread, roughness, frame or toleranced size."""
    text = " ".join(text.split())
    try:
        annotation = read_annotation(text, inches=inches)
        if isinstance(annotation, Thread):
            return Entry(ThreadSpec(designation=annotation.text), location)
        if isinstance(annotation, Roughness):
            heights = "-".join(number(height) for height in (annotation.min_um, annotation.max_um) if height)
            return Entry(RoughnessSpec(designation=f"{annotation.parameter} {heights}"), location)
        if isinstance(annotation, Frame):
            return Entry(GeometricSpec.from_frame(annotation), location)
        if isinstance(annotation, Callout) and annotation.is_toleranced:
            return Entry(None, location, drawn=DrawnSize(annotation, in_inches=annotation.in_inches))
    except KvalitetError:
        pass
    return unread_entry(text, location, Text("pmi.note", text=text[:_LONGEST_QUOTE]))


def roughness_entry(
    parameter: str, max_mm: float, location: str, name: str = "", readings_mm: Sequence[float] = ()
) -> Entry:
    """Both formats give a roughness in their unit of length, and some programs forget to convert it."""
    max_um = clean(1000 * max_mm)
    readings_um = [clean(1000 * reading) for reading in readings_mm]
    spec = RoughnessSpec(name=name, designation=f"{parameter} {number(max_um)}", measured_um=readings_um)
    entry = Entry(spec, location)
    if not _SMOOTHEST_RA_UM <= (as_ra(parameter, max_um) or 1) <= _ROUGHEST_RA_UM:
        entry.checks.append(PMI_UNIT.broken(Text("pmi.odd_roughness", value=spec.designation)))
    return entry


def unit_doubts(dimension: Semantic, is_declared: bool = True) -> list[Check]:
    """A warning if the dimension looks as if its numbers were meant in another unit."""
    if not dimension.is_angle:
        return length_doubts(dimension.magnitude, dimension.width, is_declared)
    angle, width = dimension.magnitude, dimension.width or 0
    # A whole number of degrees that was taken for radians, or the radians of one that were taken for degrees.
    meant = next((other for other in (math.radians(angle), math.degrees(angle)) if _is_whole(other)), None)
    if meant and round(angle * 3600, 2) % 1:
        return [PMI_UNIT.broken(Text("pmi.odd_angle", angle=round(angle, 4), meant=round(meant)))]
    if width > _WIDEST_TOLERANCE_DEG:
        return [PMI_UNIT.broken(Text("pmi.odd_angle_tolerance", width=round(width, 2)))]
    return []


def length_doubts(size_mm: float, tolerance_mm: float | None, is_declared: bool = True) -> list[Check]:
    remedy = Text("pmi.unit_declared" if is_declared else "pmi.unit_undeclared")
    if size_mm > _LARGEST_SIZE_MM[is_declared]:
        return [PMI_UNIT.broken(Text("pmi.odd_size", size=clean(size_mm), remedy=remedy))]
    if tolerance_mm and not _NARROWEST_TOLERANCE_MM <= tolerance_mm <= _WIDEST_TOLERANCE_MM[is_declared]:
        return [PMI_UNIT.broken(Text("pmi.odd_tolerance", width=tolerance_mm, remedy=remedy))]
    return []


def compare_frames(on_one_feature: Iterable[Entry]) -> None:
    """Mark the frames that another on the same feature makes idle."""
    frames = [(entry, entry.spec) for entry in on_one_feature if isinstance(entry.spec, GeometricSpec)]
    if len(frames) <= _MOST_FRAMES_ON_A_FEATURE:
        for index, check in check_frames_on_feature([spec for _, spec in frames]):
            frames[index][0].checks.append(check)


def coverage_of(entries: Sequence[Entry], furniture: int) -> Coverage:
    def is_read(entry: Entry) -> bool:
        return bool(entry.spec or entry.drawn) or all(check.verdict == "fail" for check in entry.checks)

    read = sum(map(is_read, entries))
    return Coverage(read, furniture, len(entries) - read)


def _is_whole(degrees: float) -> bool:
    return 1 <= round(degrees) <= 360 and abs(degrees - round(degrees)) < 0.002
