"""Repeats of one finding, gathered so that a report says it once."""

from __future__ import annotations

from collections.abc import Hashable, Iterable

from kvalitet.reports.wording import is_remarkable
from kvalitet.validators.report import VERDICTS, Item


def group_repeats(items: Iterable[Item]) -> list[list[Item]]:
    """The items, worst first. Those of one file that have the very same findings form one group."""
    groups: dict[Hashable, list[Item]] = {}
    for item in sorted(items, key=lambda item: VERDICTS.index(item.verdict)):
        findings = tuple([(check.verdict, check.message) for check in item.checks if check.verdict != "pass"])
        is_alone = (item.checks and not findings) or is_remarkable(item)
        groups.setdefault(id(item) if is_alone else (item.file, item.minor, findings), []).append(item)
    return list(groups.values())
