"""The `size` kind: one toleranced size and its readings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from operator import attrgetter
from typing import Any, ClassVar, NamedTuple

from kvalitet.errors import InputError, NotCoveredError
from kvalitet.standards.arguments import exact
from kvalitet.standards.callouts import Callout, Deviations, parse_callout
from kvalitet.standards.iso286.classes import is_hole, parse_class
from kvalitet.standards.iso286.editions import ISO
from kvalitet.standards.iso286.general import general_tolerance
from kvalitet.standards.iso286.lookup import Limits
from kvalitet.standards.units import UM_PER_MM
from kvalitet.texts import Text, number
from kvalitet.validators.classes import check_defined, check_preferred, check_printed
from kvalitet.validators.measurements import check_readings, reading_values
from kvalitet.validators.model import Context, Number, Numbers, Spec
from kvalitet.validators.report import Check, Figure, Item
from kvalitet.validators.rules.sizes import (
    SIZE_CONSISTENT,
    SIZE_DEFINED,
    SIZE_DEVIATIONS,
    SIZE_GENERAL,
    SIZE_LIMITS,
    SIZE_MEASURED,
    SIZE_NOTATION,
    SIZE_PREFERRED,
)

Tolerance = tuple[Deviations | None, str, str]  # with its source and basis
_NOT_STATED = Deviations(None, None)


class SizeSpec(Spec):
    """A `designation`, or its parts: `size_mm` with a class, deviations or limits. Both may be given."""

    kind: ClassVar[str] = "size"
    designation: str | None = None
    size_mm: Number | None = None
    tolerance_class: str | None = None
    upper_um: Number | None = None
    lower_um: Number | None = None
    max_mm: Number | None = None
    min_mm: Number | None = None
    general_tolerance: str | None = None
    measured_mm: Numbers = []  # noqa: RUF012  (pydantic copies it)


class _Bounds(NamedTuple):
    """The limits in mm that readings are compared with, and the zone that a figure shows."""

    size_mm: float
    low: float | None
    high: float | None
    source: str
    basis: str
    from_zero: bool  # as flatness, position and the like
    zones: list[dict[str, Any]]


class _Stated(NamedTuple):
    """What a SizeSpec requires, without its name and readings."""

    designation: str | None
    size_mm: float | None
    tolerance_class: str | None
    upper_um: float | None
    lower_um: float | None
    max_mm: float | None
    min_mm: float | None


_stated_in = attrgetter(*_Stated._fields)


def check_size(spec: SizeSpec, context: Context) -> Item:
    return check_size_with(spec, spec.measured_mm, context)


def check_size_with(spec: SizeSpec, measured_mm: Sequence[float], context: Context) -> Item:
    """The spec's requirement against readings other than its own."""
    general, edition = spec.general_tolerance or context.general_tolerance, spec.edition or context.edition or ISO
    shared, bounds = _check_requirement(_stated_in(spec), general, edition)
    item = Item(designation=shared.designation, values=shared.values.copy(), checks=shared.checks.copy())
    _add_readings(item, bounds, measured_mm)
    return item


@lru_cache(maxsize=4096)
def _check_requirement(stated: tuple[Any, ...], general: str | None, edition: str) -> tuple[Item, _Bounds | None]:
    """All that does not depend on the readings. A long sheet states the same few requirements again and again."""
    spec = _Stated(*stated)
    callout, conflicts = (plain, []) if (plain := _size_and_class(spec)) else _callout(spec)
    item = new_item(callout, edition)
    item.checks += conflicts
    return item, _add_limits(item, callout, check_tolerance(item, callout, general, edition))


def new_item(callout: Callout, edition: str) -> Item:
    item = Item(designation=str(callout))
    item.checks += [SIZE_NOTATION.broken(warning) for warning in callout.warnings]
    item.values = {"size_mm": callout.size_mm, "edition": edition}
    if callout.tolerance_class:
        item.values["hole_class" if callout.hole_class else "shaft_class"] = callout.tolerance_class
    return item


def with_limits(item: Item, callout: Callout, tolerance: Tolerance, measured_mm: Sequence[float]) -> Item:
    """Complete the item with its limits, and compare the readings with them."""
    _add_readings(item, _add_limits(item, callout, tolerance), measured_mm)
    return item


def _add_limits(item: Item, callout: Callout, tolerance: Tolerance) -> _Bounds | None:
    deviations, source, basis = tolerance
    item.values |= {"measured_mm": [], "measured_count": 0}
    if deviations is None:
        item.values |= dict.fromkeys(("upper_um", "lower_um", "in_tolerance_count", "pp", "ppk"))
        return None
    high, low = (None if value is None else exact(callout.size_mm + value / 1000) for value in deviations)
    item.values |= {"upper_um": deviations.upper_um, "lower_um": deviations.lower_um, "max_mm": high, "min_mm": low}
    item.checks += filter(None, (judge(callout, low, high) for judge in RULES_ON_LIMITS))
    if low is not None and high is not None and low > high:
        low, high = high, low  # already a failure; the readings are still worth comparing
    from_zero = callout.size_mm == 0 and low == 0 and high is not None
    if from_zero:
        item.designation = f"≤ {number(high or 0)}"
    zone = {"label": callout.tolerance_class or "", "hole": bool(callout.hole_class), **deviations._asdict()}
    return _Bounds(callout.size_mm, low, high, source, basis, from_zero, [] if None in deviations else [zone])


def _add_readings(item: Item, bounds: _Bounds | None, measured_mm: Sequence[float]) -> None:
    readings = list(map(exact, measured_mm))
    item.values["measured_mm"], item.values["measured_count"] = readings, len(readings)
    if bounds is None:
        if readings:
            item.checks.append(SIZE_MEASURED.unchecked(Text("size.no_limits_to_compare")))
        return
    size_mm, low, high, source, basis, from_zero, zones = bounds
    item.values |= reading_values(readings, low, high, from_zero)
    if readings:
        item.checks = item.checks + [check_readings(SIZE_MEASURED, readings, low, high, source, basis)]  # noqa: RUF005 (no spare room)
    if zones:
        points = [exact((reading - size_mm) * 1000) for reading in readings]
        item.figures = [Figure("zones", {"size_mm": size_mm, "zones": zones, "points_um": points})]


def check_tolerance(item: Item, callout: Callout, general: str | None, edition: str) -> Tolerance:
    """Run the rules on the tolerance, and return the one that holds."""
    if callout.tolerance_class:
        return _check_class(item, callout, callout.tolerance_class, edition)
    if callout.printed:
        return _as_printed(callout)
    if callout.is_reference or callout.is_basic:  # a general tolerance does not reach them
        item.checks.append(SIZE_LIMITS.unchecked(Text("size.is_basic" if callout.is_basic else "size.is_reference")))
    elif general:
        return _check_general(item, callout, general, edition)
    else:
        item.checks.append(SIZE_LIMITS.unchecked(Text("size.no_tolerance")))
    return _as_printed(callout)


def _as_printed(callout: Callout) -> Tolerance:
    return callout.printed, Text("size.as_printed"), "derived"


def _check_class(item: Item, callout: Callout, name: str, edition: str) -> Tolerance:
    """Where the printed deviations are not the class's, they are the ones that the part is made to."""
    zone, defined = check_defined(SIZE_DEFINED, callout.size_mm, name, edition)
    item.checks.append(defined)
    if not zone:
        return _as_printed(callout)
    item.checks.append(_check_choice(callout, zone))
    if callout.printed:
        item.checks.append(check_printed(SIZE_DEVIATIONS, zone, callout.printed))
    own = Deviations(zone.upper_um, zone.lower_um)
    return (own, zone.source, zone.basis) if callout.printed in (None, own) else _as_printed(callout)


def _check_choice(callout: Callout, zone: Limits) -> Check:
    """The standards for keys call for classes, such as N9, that are not general-purpose ones."""
    check = check_preferred(SIZE_PREFERRED, zone)
    if check.verdict == "warning" and not callout.symbol:
        from kvalitet.validators.key import is_keyway_class  # most sizes never need its tables

        if is_keyway_class(callout.size_mm, zone.tolerance_class):
            message = Text("size.keyway_class", name=zone.tolerance_class, width=callout.size_mm)
            return SIZE_PREFERRED.passed(message, source="", basis="derived")
    return check


def _check_general(item: Item, callout: Callout, general: str, edition: str) -> Tolerance:
    try:
        found = general_tolerance(callout.size_mm, general, edition)
    except NotCoveredError as error:
        item.checks.append(SIZE_GENERAL.stopped_by(error))
        return _as_printed(callout)
    half = found.plus_minus_mm or 0.0
    message = Text("size.general", name=found.general_class, half=half)
    item.checks.append(SIZE_GENERAL.passed(message, source=found.source, basis=found.basis))
    return Deviations(exact(half * UM_PER_MM), exact(-half * UM_PER_MM)), found.source, found.basis


def _check_limits(callout: Callout, low: float | None, high: float | None) -> Check | None:
    if callout.tolerance_class or not callout.printed:
        return None
    if low is not None and high is not None and low >= high:
        message = Text("size.no_width" if low == high else "size.upside_down", low=low, high=high)
        return SIZE_LIMITS.broken(message)
    if low is not None and callout.size_mm > 0 > low:
        return SIZE_LIMITS.warned(Text("size.negative_limit", low=low))
    return SIZE_LIMITS.passed(Text("size.limits_stated"), min=low, max=high, unit="mm")


# Each takes the callout and its limits in mm. They run on every size that has limits, wherever it was read.
RULES_ON_LIMITS = [_check_limits]


def _size_and_class(spec: _Stated) -> Callout | None:
    """The callout of a spec that states these two and no more, as most rows of a sheet do."""
    if spec.size_mm is None or not spec.tolerance_class or spec.count(None) != len(spec) - 2:
        return None
    name = parse_class(spec.tolerance_class)
    return Callout(spec.size_mm, hole_class=name) if is_hole(name) else Callout(spec.size_mm, shaft_class=name)


def _callout(spec: _Stated) -> tuple[Callout, list[Check]]:
    """One callout from all the spec states, and a failure for each place where it contradicts itself."""
    callout = _stated_size(spec)
    conflicts = _conflict("size", callout.size_mm, spec.size_mm)
    if spec.tolerance_class:
        name = parse_class(spec.tolerance_class)
        conflicts += _conflict("class", callout.tolerance_class, name)
        if not callout.tolerance_class:
            callout = replace(callout, hole_class=name) if is_hole(name) else replace(callout, shaft_class=name)
    as_deviations = Deviations(spec.upper_um, spec.lower_um)
    as_limits = Deviations(
        *(x if x is None else exact((x - callout.size_mm) * UM_PER_MM) for x in (spec.max_mm, spec.min_mm))
    )
    for stated in (as_deviations, as_limits):
        if stated != _NOT_STATED:
            earlier = callout.printed or _NOT_STATED
            conflicts += _conflict("upper", earlier.upper_um, stated.upper_um)
            conflicts += _conflict("lower", earlier.lower_um, stated.lower_um)
            merged = (second if first is None else first for first, second in zip(earlier, stated, strict=True))
            callout = replace(callout, printed=Deviations(*merged))
    # As in a callout, a lone deviation implies a zero one; only limits may leave an end open.
    if callout.printed and as_deviations != _NOT_STATED:
        callout = replace(callout, printed=Deviations(*(value or 0.0 for value in callout.printed)))
    return callout, conflicts


def _stated_size(spec: _Stated) -> Callout:
    """The designation, or else the nominal, or else a limit in its place."""
    if not spec.designation:
        limit = spec.min_mm if spec.min_mm is not None else spec.max_mm
        if spec.size_mm is not None:
            return Callout(spec.size_mm)
        if limit is not None and not spec.tolerance_class:
            return Callout(limit, by_limits=True)
        raise InputError(Text("size.no_size"))
    callout = parse_callout(spec.designation)
    if callout.is_fit or callout.inch_fit:
        raise InputError(Text("size.is_fit", text=str(callout)))
    if spec.size_mm is not None and callout.by_limits and callout.printed:
        shift = (callout.size_mm - spec.size_mm) * UM_PER_MM
        rebased = Deviations(*(None if value is None else exact(value + shift) for value in callout.printed))
        return replace(callout, size_mm=spec.size_mm, printed=rebased, by_limits=False)
    return callout


def _conflict(what: str, first: object, second: object) -> list[Check]:
    if first is None or second is None or first == second:
        return []
    message = Text("size.conflict", what=Text(f"size.conflict_{what}"), first=first, second=second)
    return [SIZE_CONSISTENT.broken(message)]
