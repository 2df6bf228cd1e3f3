"""A row of an inspection sheet: its own rules, and then the doubts that only its limits can settle."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from kvalitet.errors import KvalitetError
from kvalitet.standards.arguments import exact
from kvalitet.standards.grammar.annotations import Annotation
from kvalitet.standards.units import MM_PER_UNIT
from kvalitet.texts import Text
from kvalitet.validators.model import Context
from kvalitet.validators.registry import validate
from kvalitet.validators.report import Check, Item
from kvalitet.validators.rules.inspection import INSPECTION_CELL, INSPECTION_DOUBT
from kvalitet.validators.rules.sizes import SIZE_CONSISTENT, SIZE_GENERAL, SIZE_STRAY
from kvalitet.validators.size import SizeSpec, check_size_with

_NEAR = 0.25  # of a reading: a nominal is closer to it than this
_MEASURED = ".measured"  # how the id of every rule on readings ends


class Subject(NamedTuple):
    """What a row measures. A `size` with a `unit` is a quantity that has no kind here, such as a mass."""

    kind: str = "size"
    unit: str = ""  # the scale of a hardness, the parameter of a roughness
    from_zero: bool = False  # an error of form or position
    annotation: Annotation | None = None


LENGTH = Subject()


class Figure(NamedTuple):
    column: str
    value: float


@dataclass(slots=True)
class Doubts:
    """What else a row holds. Values are in mm, or as written where the row is no length."""

    guessed: list[Figure] = field(default_factory=list)  # taken for readings by their values alone
    strays: list[Figure] = field(default_factory=list)  # not taken for readings, but may be
    spilt: list[Figure] = field(default_factory=list)  # readings, if the next cell holds their decimals
    unknown: list[Figure] = field(default_factory=list)  # may be a missing part of the requirement
    spreads: list[Figure] = field(default_factory=list)
    passed_bounds: list[Figure] = field(default_factory=list)  # a Max or Min that a reading goes beyond
    short_counts: list[Figure] = field(default_factory=list)  # of good parts, fewer than were measured
    named: str = ""  # a callout in the row's name
    bonus: Figure | None = None
    zone_width: float | None = None  # an unsigned figure beside the tolerance, in a unit of its own
    open_end: float | None = None  # where the limit that was left open would be, had its deviation been 0
    has_nominal: bool = False
    may_be_inches: bool = False


NO_DOUBTS = (Doubts(has_nominal=True), Doubts())


class Inspected(NamedTuple):
    """`numbers` are the row as a size, whatever it measures."""

    numbers: SizeSpec
    doubts: Doubts
    subject: Subject = LENGTH

    def checked(self, context: Context) -> Item:
        return check_inspected(self, context)


class Repeated(NamedTuple):
    """A row that differs from an earlier one, a length with no doubts, only in its name and its readings."""

    earlier: Inspected
    name: str
    measured_mm: list[float]

    def checked(self, context: Context) -> Item:
        earlier, name, measured_mm = self
        try:
            item = check_size_with(earlier.numbers, measured_mm, context)
        except KvalitetError:
            item = Item()
        if item.values.get("min_mm") is None:  # then there is more to say, as there was of the earlier row
            numbers = earlier.numbers.model_copy(update={"name": name, "measured_mm": measured_mm})
            return check_inspected(earlier._replace(numbers=numbers), context)
        item.kind, item.name = SizeSpec.kind, name
        return item


class Span(NamedTuple):
    low: float | None
    high: float | None

    def excludes(self, value: float) -> bool:
        return (self.low is not None and value < self.low) or (self.high is not None and value > self.high)


def check_inspected(row: Inspected, context: Context) -> Item:
    spec, doubts = row.numbers, row.doubts
    item = validate(spec, context)
    if row.subject is LENGTH and item.values.get("min_mm") is not None and doubts in NO_DOUBTS:  # as in most rows
        return item
    span = Span(item.values.get("min_mm"), item.values.get("max_mm"))
    has_limits = span != (None, None)
    if inside := [value for _, value in doubts.guessed if not span.excludes(value)]:
        spec = spec.model_copy(update={"measured_mm": [*spec.measured_mm, *inside]})
        item = validate(spec, context)
    if doubts.bonus and has_limits and not span.low:  # beside a size, it is the bonus that the size gives
        item, span = _with_bonus(item, span, row, context)
    if row.subject.kind != "size" or row.subject.unit:
        from kvalitet.validators.quantities import restate

        item = restate(item, row.subject, context)
    if has_limits:
        _soften_failure(item, span, spec, doubts)
        item.checks += _contradictions(item, span, spec, doubts)
    if doubts.named and item.verdict == "pass":
        by_name = validate(SizeSpec(designation=doubts.named, measured_mm=spec.measured_mm), context)
        if any(check.verdict == "fail" and check.rule.endswith(_MEASURED) for check in by_name.checks):
            item.checks.append(INSPECTION_DOUBT.broken(Text("sheet.named_callout", text=doubts.named)))
    return item


def _with_bonus(item: Item, span: Span, row: Inspected, context: Context) -> tuple[Item, Span]:
    """A maximum-material bonus belongs to one part, so it widens the zone only for a lone reading."""
    column, bonus = row.doubts.bonus or Figure("", 0)
    readings = item.values["measured_mm"]
    if span.high is None or bonus < 0:
        item.checks.append(INSPECTION_CELL.broken(Text("sheet.unknown_cell", column=column, text=bonus)))
    elif len(readings) + sum(span.excludes(value) for _, value in row.doubts.guessed) == 1:
        span = Span(0.0, exact(span.high + bonus))
        item = validate(SizeSpec(name=item.name, size_mm=0, min_mm=0, max_mm=span.high, measured_mm=readings), context)
        item.values["bonus_mm"], row.doubts.bonus = bonus, None
        item.notes.append(Text("read.bonus", bonus=bonus))
    return item, span


def _soften_failure(item: Item, span: Span, spec: SizeSpec, doubts: Doubts) -> None:
    """A reading fails only if no other way of reading the row would let it pass."""
    if not (doubts.may_be_inches or doubts.unknown or doubts.bonus):
        return
    outside = list(filter(span.excludes, spec.measured_mm))
    if doubts.may_be_inches and _depends_on_unit(item):
        reason: str | None = Text("sheet.may_be_inches")
        item.checks += [] if outside else [INSPECTION_DOUBT.broken(Text("sheet.may_be_inches"))]
    else:
        reason = _other_reading(span, outside, doubts) if outside else None
    for index, check in enumerate(item.checks if reason else ()):
        if check.verdict == "fail" and check.rule.endswith(_MEASURED):
            item.checks[index] = INSPECTION_DOUBT.broken(Text("common.joined", first=check.message, second=reason))


def _depends_on_unit(item: Item) -> bool:
    """Limits in numbers hold in any unit. Those from a table do not."""
    has_class = bool(item.values.keys() & {"hole_class", "shaft_class"})
    return has_class or any(check.rule == SIZE_GENERAL.id for check in item.checks)


def _other_reading(span: Span, outside: list[float], doubts: Doubts) -> str | None:
    """Why readings that are out may still be good: a bonus, or a nominal in a column that was not understood."""
    if not span.low and span.high is not None and min(outside) > 0:
        for column, value in filter(None, [doubts.bonus, *doubts.unknown]):
            if value < 2 * max(outside) and max(outside) <= exact(span.high + value):
                return Text("sheet.may_be_bonus", column=column, value=value)
    is_far = all(abs(value - end) > _NEAR * abs(value) for value in outside for end in span if end is not None)
    for column, value in doubts.unknown if is_far and not doubts.has_nominal else ():
        if not any(span.excludes(exact(reading - value)) for reading in outside) or math.isclose(
            value, outside[0], rel_tol=_NEAR
        ):
            return Text("sheet.may_be_nominal", column=column, value=value)
    return None


def _contradictions(item: Item, span: Span, spec: SizeSpec, doubts: Doubts) -> Iterator[Check]:
    if item.verdict != "fail":
        yield from _maybe_bad(span, spec, doubts)
    low, high = span
    if low is None and high and (least := min(spec.measured_mm, default=0)) < -high < 0:
        yield SIZE_STRAY.unchecked(Text("size.negative_reading", reading=least, high=high))
    if doubts.zone_width and high is not None and not _is_width(doubts.zone_width, item.values.get("size_mm", 0), span):
        yield SIZE_CONSISTENT.broken(Text("size.other_width", stated=doubts.zone_width, width=exact(high - (low or 0))))


def _maybe_bad(span: Span, spec: SizeSpec, doubts: Doubts) -> Iterator[Check]:
    """A warning for each number that would fail the row, if it were what it may be."""
    for key, figures in (("size.stray", doubts.guessed + doubts.strays), ("sheet.spilt", doubts.spilt)):
        for column, value in figures:
            if span.excludes(value) and not (span.low == 0 > value and key == "size.stray" and not doubts.guessed):
                yield SIZE_STRAY.broken(Text(key, column=column, value=value))
    for key, figures in (("sheet.passed_bound", doubts.passed_bounds), ("sheet.short_count", doubts.short_counts)):
        yield from (INSPECTION_DOUBT.broken(Text(key, column=column, value=value)) for column, value in figures)
    for column, value in doubts.spreads:
        if span.low is not None and span.high is not None and value > exact(span.high - span.low):
            yield INSPECTION_DOUBT.broken(Text("sheet.wide_spread", column=column, value=value))
    if doubts.open_end is not None:
        yield from _beyond_nominal(span, spec, doubts.open_end)


def _beyond_nominal(span: Span, spec: SizeSpec, nominal: float) -> Iterator[Check]:
    closed = Span(nominal, span.high) if span.low is None else Span(span.low, nominal)
    if outside := list(filter(closed.excludes, spec.measured_mm)):
        yield INSPECTION_DOUBT.broken(Text("sheet.beyond_nominal", value=outside[0]))


def _is_width(stated: float, size: float, span: Span) -> bool:
    """Whether a figure is the width of the zone, half of it or one of its deviations, in any unit."""
    low, high = span.low or 0.0, span.high or 0.0
    meanings = (high - low, (high - low) / 2, high - size, low - size)
    return any(math.isclose(stated * per, abs(mm), rel_tol=1e-6) for mm in meanings for per in MM_PER_UNIT.values())
