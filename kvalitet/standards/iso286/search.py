"""The reverse lookups: from deviations to a class, and from a required clearance to fits."""

from __future__ import annotations

import heapq
import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from kvalitet.errors import InputError, unknown_choice
from kvalitet.standards.arguments import exact, finite, interval
from kvalitet.standards.iso286.classes import split_class
from kvalitet.standards.iso286.editions import ISO
from kvalitet.standards.iso286.fits import Fit, fit_of
from kvalitet.standards.iso286.lookup import (
    Limits,
    class_zones,
    covered_size,
    limits,
    load_classes,
    range_bounds,
    zones_in_range,
)
from kvalitet.standards.iso286.preferred import PREFERENCES, best_choices, fit_system, preferences_at
from kvalitet.standards.iso286.purposes import parse_purpose
from kvalitet.standards.results import Result, Results
from kvalitet.tables import store
from kvalitet.texts import Text

_NEAREST_COUNT = 3
# Fits on no list are offered in the grades that mating parts use, the hole up to two grades coarser.
_FIT_GRADES = range(4, 13)
_HOLE_COARSER_BY = range(3)


@dataclass(frozen=True, repr=False)
class Identification(Result):
    """What a pair of deviations is. `nearest` and `neighbouring` are filled only when nothing is `exact`."""

    size_mm: float
    upper_um: float
    lower_um: float
    exact: tuple[Limits, ...]
    nearest: tuple[Limits, ...]
    neighbouring: tuple[Limits, ...]  # exact in the size range just below or above

    _brief = ("exact", "nearest")


def identify(
    size_mm: float, upper_um: float, lower_um: float, edition: str = ISO, *, feature: str | None = None
) -> Identification:
    """The classes with these deviations, preferred ones first. `feature` keeps to holes or to shafts.

    >>> identify(40, 25, 0).exact[0].tolerance_class
    'H7'
    """
    size = covered_size(size_mm, edition)
    upper, lower = checked_deviations(upper_um, lower_um)
    if feature not in (None, "hole", "shaft"):
        raise unknown_choice("feature", feature, ("hole", "shaft"))

    def is_wanted(zone: Limits) -> bool:
        return feature in (None, zone.feature)

    if same := [(size, zone) for zone in classes_with(size, upper, lower, edition) if is_wanted(zone)]:
        return Identification(size, upper, lower, _looked_up(same, edition), (), ())
    nearest = [(size, zone) for zone in nearest_classes(size, upper, lower, edition, feature)]
    next_door = [(zone.size_mm, zone) for zone in classes_next_door(size, upper, lower, edition) if is_wanted(zone)]
    zones = _looked_up(nearest + next_door, edition)
    neighbours = {(zone.tolerance_class, zone.over_mm): zone for zone in zones[len(nearest) :]}
    return Identification(size, upper, lower, (), zones[: len(nearest)], tuple(neighbours.values()))


def checked_deviations(upper_um: float, lower_um: float) -> tuple[float, float]:
    """The pair, if it may be that of a class."""
    upper, lower = exact(finite(upper_um, "upper_um")), exact(finite(lower_um, "lower_um"))
    if upper <= lower:
        raise InputError(Text("iso286.upper_not_above_lower", upper=upper, lower=lower))
    if upper - lower < min(row.tolerance_um for row in store.rows("it_grades")):
        raise InputError(Text("iso286.deviations_in_um", upper=upper, lower=lower))
    return upper, lower


def classes_with(size_mm: float, upper_um: float, lower_um: float, edition: str) -> list[Limits]:
    """Those of `classes_at` that have exactly these deviations."""
    return _by_deviations(_range_end(size_mm, edition), edition).get((upper_um, lower_um), [])


def classes_next_door(size_mm: float, upper_um: float, lower_um: float, edition: str) -> Iterator[Limits]:
    """Likewise in the size ranges around this one, the nearest first."""
    for other_mm in _neighbouring_sizes(size_mm, edition):
        yield from classes_with(other_mm, upper_um, lower_um, edition)


def nearest_classes(
    size_mm: float, upper_um: float, lower_um: float, edition: str, feature: str | None = None
) -> list[Limits]:
    """Those of `classes_at` whose deviations lie closest to these."""
    candidates = (zone for zone in classes_at(size_mm, edition) if feature in (None, zone.feature))
    return heapq.nsmallest(
        _NEAREST_COUNT, candidates, key=lambda zone: abs(zone.upper_um - upper_um) + abs(zone.lower_um - lower_um)
    )


def _looked_up(found: list[tuple[float, Limits]], edition: str) -> tuple[Limits, ...]:
    """Each class at its size, with the whole range over which its deviations hold."""
    load_classes({zone.tolerance_class for _, zone in found}, edition)
    return tuple(limits(size_mm, zone.tolerance_class, edition) for size_mm, zone in found)


def select(
    size_mm: float,
    clearance_um: tuple[float | None, float | None] | None = None,
    interference_um: tuple[float | None, float | None] | None = None,
    edition: str = ISO,
    *,
    system: str | None = None,
    purpose: str | None = None,
) -> Results[Fit]:
    """The fits that stay within a required ``(min, max)``: preferred first, then the widest, which costs least.

    With a `purpose`, such as ``sliding`` or ``press``, only the recommended fits that serve it, the best first.
    A range may then be left out.

    >>> [joint.designation for joint in select(40, clearance_um=(5, 60))][:2]
    ['H7/g6', 'G7/h6']
    >>> select(40, purpose="press")[0].designation
    'H7/s6'
    """
    size = covered_size(size_mm, edition)
    wanted = None if purpose is None else parse_purpose(purpose)
    is_unbounded = wanted and clearance_um is None and interference_um is None
    least, most = (-math.inf, math.inf) if is_unbounded else required_clearance(clearance_um, interference_um)
    if system not in (None, "hole-basis", "shaft-basis"):
        raise unknown_choice("system", system, ("hole-basis", "shaft-basis"))
    meeting = [
        (hole.tolerance_class, shaft.tolerance_class)
        for hole, shaft in _candidate_fits(size, edition, only_listed=bool(wanted))
        if least <= exact(hole.lower_um - shaft.upper_um)
        and exact(hole.upper_um - shaft.lower_um) <= most
        and (system is None or _in_system(hole, shaft, system))
    ]
    load_classes({name for pair in meeting for name in pair}, edition)
    fits = [fit_of(limits(size, hole, edition), limits(size, shaft, edition)) for hole, shaft in meeting]
    if wanted:
        return Results(_serving(fits, wanted))
    return Results(sorted(fits, key=lambda f: (PREFERENCES.index(f.preference), -f.fit_tolerance_um, f.system)))


def _serving(fits: list[Fit], purpose: str) -> list[Fit]:
    """Second choices last, and preferred fits first. Then the uses in the table's order, each led by its model fit."""
    uses = store.rows("fit_purposes")

    def rank(joint: Fit) -> tuple[Any, ...]:
        use = joint.use
        grades_off = abs(split_class(joint.hole_class)[1] - split_class(use.model_fit.partition("/")[0])[1])
        standing = use.purpose != purpose, PREFERENCES.index(joint.preference), uses.index(use)
        return *standing, joint.designation != use.model_fit, joint.system, grades_off

    return sorted((each for each in fits if each.use and purpose in (each.use.purpose, each.use.also_for)), key=rank)


def required_clearance(clearance_um: Any, interference_um: Any) -> tuple[float, float]:
    """One requirement, given either way, as a range of clearance."""
    if (clearance_um is None) == (interference_um is None):
        raise InputError(Text("iso286.one_requirement"))
    if clearance_um is not None:
        return interval(clearance_um, "clearance_um")
    least, most = interval(interference_um, "interference_um")
    return 0.0 - most, 0.0 - least


def nearest_choice(size_mm: float, edition: str, zones: tuple[Limits, ...]) -> str | None:
    """The preferred class or fit whose deviations lie closest to those of one zone, or of a hole and a shaft."""
    return _nearest_choice(_range_end(size_mm, edition), edition, tuple(zone.tolerance_class for zone in zones))


@lru_cache(maxsize=4096)
def _nearest_choice(size_mm: float, edition: str, names: tuple[str, ...]) -> str | None:
    choices = [tuple(name.split("/")) for name in best_choices(size_mm, edition, fits=len(names) == 2)]
    defined = _defined_among({*names, *(name for choice in choices for name in choice)}, size_mm, edition)

    def span(classes: tuple[str, ...]) -> tuple[float, float]:
        first, last = defined[classes[0]], defined[classes[-1]]
        if len(classes) == 1:
            return first.lower_um, first.upper_um
        return first.lower_um - last.upper_um, first.upper_um - last.lower_um

    def distance(classes: tuple[str, ...]) -> tuple[float, bool]:
        other_system = len(names) == 2 and fit_system(*classes) != fit_system(*names)
        return sum(abs(a - b) for a, b in zip(span(classes), span(names), strict=True)), other_system

    usable = [c for c in choices if set(c) <= defined.keys() and c[0].isupper() == names[0].isupper()]
    return "/".join(min(usable, key=distance)) if usable else None


def _defined_among(names: set[str], size_mm: float, edition: str) -> dict[str, Limits]:
    """From the index, where one query serves every size range."""
    load_classes(names, edition)
    at = bisect_left(range_bounds(edition), size_mm)
    return {name: Limits(size_mm, *zone) for name in names if (zone := class_zones(name, edition)[1][at])}


def _range_end(size_mm: float, edition: str) -> float:
    bounds = range_bounds(edition)
    return bounds[bisect_left(bounds, size_mm)]


def classes_at(size_mm: float, edition: str) -> list[Limits]:
    """Every class at a size, preferred ones first. They are shared, so their own size is the end of the range."""
    return _classes_in_range(_range_end(size_mm, edition), edition)


def all_classes(size_mm: float, edition: str) -> list[Limits]:
    return [Limits(size_mm, *zone[1:]) for zone in classes_at(size_mm, edition)]


@lru_cache(maxsize=128)
def _by_deviations(upto_mm: float, edition: str) -> dict[tuple[float, float], list[Limits]]:
    zones: dict[tuple[float, float], list[Limits]] = {}
    for zone in _classes_in_range(upto_mm, edition):
        zones.setdefault((zone.upper_um, zone.lower_um), []).append(zone)
    return zones


@lru_cache(maxsize=128)
def _classes_in_range(upto_mm: float, edition: str) -> list[Limits]:
    """Every class of the range that ends at `upto_mm`, preferred ones first."""
    zones = zones_in_range(range_bounds(edition).index(upto_mm) - 1, edition)
    listed = {name: PREFERENCES.index(status) for name, status in preferences_at(upto_mm, edition).items()}

    def rank(zone: Limits) -> tuple[int, bool]:
        return listed.get(zone.tolerance_class, len(PREFERENCES)), not _is_basic(zone.tolerance_class)

    return sorted((Limits(upto_mm, *zone) for zone in zones), key=rank)


@cache
def _is_basic(name: str) -> bool:
    return split_class(name)[0].lower() in ("h", "js")


def _neighbouring_sizes(size_mm: float, edition: str) -> list[float]:
    """A size in each range of the table rows around this one: those a finger slips to."""
    rows = sorted({(row.over_mm, row.upto_mm) for row in store.rows("it_grades")})
    here = next(index for index, (_, upto) in enumerate(rows) if size_mm <= upto)
    start, end = rows[max(here - 1, 0)][0], rows[min(here + 1, len(rows) - 1)][1]
    ends = [bound for bound in range_bounds(edition) if start < bound <= end]
    return sorted(ends, key=lambda bound: abs(bound - size_mm))


def _candidate_fits(size_mm: float, edition: str, only_listed: bool = False) -> list[tuple[Limits, Limits]]:
    defined = {zone.tolerance_class: zone for zone in _classes_in_range(_range_end(size_mm, edition), edition)}
    pairs = [tuple(row.fit.split("/")) for row in store.rows("preferred_fits") if row.edition == edition]
    for name, zone in defined.items():
        grade = split_class(name)[1]
        if grade in _FIT_GRADES and not only_listed:
            for step in _HOLE_COARSER_BY:
                if zone.feature == "shaft":
                    pairs.append((f"H{grade + step}", name))
                elif grade - step in _FIT_GRADES:
                    pairs.append((name, f"h{grade - step}"))
    return [(defined[h], defined[s]) for h, s in dict.fromkeys(pairs) if h in defined and s in defined]


def _in_system(hole: Limits, shaft: Limits, system: str) -> bool:
    base = hole if system == "hole-basis" else shaft
    return split_class(base.tolerance_class)[0] in ("H", "h")
