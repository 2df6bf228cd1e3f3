"""Which classes and fits the standard prefers."""

from __future__ import annotations

from functools import cache
from typing import Any

from kvalitet.standards.iso286.classes import split_class
from kvalitet.tables import store

# `not_for_fits` classes are listed for sizes that do not mate; `other` is defined but on no list.
PREFERENCES = ("preferred", "listed", "not_for_fits", "other")


def preference(size_mm: float, name: str, edition: str) -> str:
    """One of PREFERENCES, for a class or a fit in standard spelling."""
    for row in _listed(edition).get(name, ()):
        if row.over_mm < size_mm <= row.upto_mm:
            return str(row.status)
    return "other"


def preferences_at(size_mm: float, edition: str) -> dict[str, str]:
    """The `preference` of each class and fit that is on a list at this size."""
    statuses = ((name, preference(size_mm, name, edition)) for name in _listed(edition))
    return {name: status for name, status in statuses if status != "other"}


def list_basis(edition: str) -> str:
    """The basis of this edition's lists."""
    return str(next(iter(_listed(edition).values()))[0].basis)


def best_choices(size_mm: float, edition: str, fits: bool) -> list[str]:
    """The preferred classes or fits at a size, or the listed ones where the edition prefers none."""
    return list(_best_choices(_band(size_mm, edition), edition, fits))


def fit_system(hole_class: str, shaft_class: str) -> str:
    """``hole-basis`` (H/h counts as that), ``shaft-basis`` or ``mixed``."""
    if split_class(hole_class)[0] == "H":
        return "hole-basis"
    return "shaft-basis" if split_class(shaft_class)[0] == "h" else "mixed"


def _band(size_mm: float, edition: str) -> float:
    return next((end for end in _band_ends(edition) if size_mm <= end), size_mm)


@cache
def _band_ends(edition: str) -> list[float]:
    return sorted({end for rows in _listed(edition).values() for row in rows for end in (row.over_mm, row.upto_mm)})


@cache
def _best_choices(size_mm: float, edition: str, fits: bool) -> tuple[str, ...]:
    names = [name for name in _listed(edition) if ("/" in name) == fits]
    preferred = tuple(name for name in names if preference(size_mm, name, edition) == "preferred")
    return preferred or tuple(name for name in names if preference(size_mm, name, edition) == "listed")


@cache
def _listed(edition: str) -> dict[str, list[Any]]:
    found: dict[str, list[Any]] = {}
    for row in store.rows("preferred_classes") + store.rows("preferred_fits"):
        if row.edition == edition:
            found.setdefault(row[1], []).append(row)
    return found
