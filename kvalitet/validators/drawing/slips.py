"""Deviations printed with no class: which class they are, or which one they were probably meant to be."""

from __future__ import annotations

from functools import lru_cache

from kvalitet.errors import KvalitetError
from kvalitet.standards.callouts import Deviations
from kvalitet.standards.iso286.classes import split_class
from kvalitet.standards.iso286.editions import citation
from kvalitet.standards.iso286.lookup import Limits, covered_size, limits
from kvalitet.standards.iso286.preferred import preference
from kvalitet.standards.iso286.search import (
    checked_deviations,
    classes_at,
    classes_next_door,
    classes_with,
    nearest_classes,
)
from kvalitet.texts import Text
from kvalitet.validators.classes import in_mm
from kvalitet.validators.report import Check
from kvalitet.validators.rules.sizes import SIZE_CLASS

_FINEST_GRADE = 5  # finer ones are for gauges, and nobody slips into them
_NAMED = 3  # classes in a message
_DIGITS = 4  # of a deviation in µm


@lru_cache(maxsize=4096)
def match_class(size_mm: float, printed: Deviations, edition: str) -> tuple[Check | None, tuple[str, ...]]:
    """The check, and the classes that have exactly these deviations."""
    if printed.upper_um is None or printed.lower_um is None:
        return None, ()
    try:
        size_mm = covered_size(size_mm, edition)
        upper, lower = checked_deviations(printed.upper_um, printed.lower_um)
    except KvalitetError:  # upside down, or outside the tables
        return None, ()
    source = citation(edition)
    if same := classes_with(size_mm, upper, lower, edition):
        names = tuple(zone.tolerance_class for zone in same)
        message = Text("drawing.is_class", printed=in_mm(printed), names=names[:_NAMED])
        return SIZE_CLASS.passed(message, source=source, basis=same[0].basis), names
    figures = size_mm, upper, lower, edition
    if not _is_round(upper, lower) and (slip := _wrong_row(*figures) or _mistyped(*figures)):
        return SIZE_CLASS.broken(slip[0], source=source, basis=slip[1].basis), ()
    nearest = nearest_classes(size_mm, upper, lower, edition)[0]
    message = Text("drawing.no_class", printed=in_mm(printed), name=nearest.tolerance_class)
    return SIZE_CLASS.passed(message, source=source), ()


def _is_round(upper_um: float, lower_um: float) -> bool:
    """Figures such as -0.1 or ±0.02 are chosen freely, and come near some class only by chance."""
    step = 10 if upper_um == -lower_um else 50
    return upper_um % step == 0 and lower_um % step == 0


def _wrong_row(size_mm: float, upper: float, lower: float, edition: str) -> tuple[Text, Limits] | None:
    neighbours = classes_next_door(size_mm, upper, lower, edition)
    found = next((zone for zone in neighbours if split_class(zone.tolerance_class)[1] >= _FINEST_GRADE), None)
    if not found:
        return None
    zone = limits(found.size_mm, found.tolerance_class, edition)
    try:
        here = limits(size_mm, zone.tolerance_class, edition)
        right = in_mm(Deviations(here.upper_um, here.lower_um))
    except KvalitetError:
        right = Text("drawing.undefined_here")
    row = {"name": zone.tolerance_class, "size": size_mm, "over": zone.over_mm, "upto": zone.upto_mm}
    return Text("drawing.other_range", printed=in_mm(Deviations(upper, lower)), right=right, **row), zone


def _mistyped(size_mm: float, upper: float, lower: float, edition: str) -> tuple[Text, Limits] | None:
    """A listed class that one deviation matches, while the other is one slip of the hand away."""
    if upper == -lower or upper % 1 or lower % 1 or not (upper % 10 or lower % 10):
        return None
    zones = [
        zone
        for zone in classes_at(size_mm, edition)
        if (
            (zone.upper_um == upper and _is_slip(lower, zone.lower_um, upper))
            or (zone.lower_um == lower and _is_slip(upper, zone.upper_um, lower))
        )
        and preference(size_mm, zone.tolerance_class, edition) != "other"
    ]
    if not zones:
        return None
    printed, right = Deviations(upper, lower), Deviations(zones[0].upper_um, zones[0].lower_um)
    names = " / ".join(zone.tolerance_class for zone in zones if (zone.upper_um, zone.lower_um) == right)
    is_sign = (abs(upper), abs(lower)) == (abs(zones[0].upper_um), abs(zones[0].lower_um))
    key = "drawing.wrong_sign" if is_sign else "drawing.wrong_digit"
    return Text(key, printed=in_mm(printed), name=names, right=in_mm(right)), zones[0]


def _is_slip(printed_um: float, right_um: float, other_um: float) -> bool:
    """A wrong sign, two digits changing places, or a wrong digit.

    Where the other deviation is zero, most figures are one digit from some class, so a wrong digit proves nothing.
    """
    if printed_um == -right_um:
        return True
    if printed_um * right_um <= 0 or right_um % 1:
        return False
    printed, right = (f"{abs(value):0{_DIGITS}.0f}" for value in (printed_um, right_um))
    differing = [index for index, pair in enumerate(zip(printed, right, strict=False)) if pair[0] != pair[1]]
    if len(differing) == 2 and differing[1] - differing[0] == 1 and sorted(printed) == sorted(right):
        return True
    return len(differing) == 1 and other_um != 0
