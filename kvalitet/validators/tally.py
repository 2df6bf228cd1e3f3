"""Items counted by how they fared. That is all that a verdict, a headline or an exit status needs of them."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

from kvalitet.errors import unknown_choice

if TYPE_CHECKING:
    from kvalitet.validators.report import Item

Verdict = Literal["error", "fail", "warning", "unchecked", "pass"]
VERDICTS: tuple[Verdict, ...] = ("error", "fail", "warning", "unchecked", "pass")  # worst first
_BITS = {verdict: 1 << place for place, verdict in enumerate(VERDICTS)}
FAIL_ON = ("warning", "unchecked")  # what may also give the exit status of a failure


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    """The verdict of a whole. With nothing to go on it is `unchecked`, never `pass`."""
    found = set(verdicts)
    for verdict in VERDICTS:
        if verdict in found:
            return verdict
    return "unchecked"


class Outcome(NamedTuple):
    """How an item fared. `verdicts` are those of its checks; with no check it is `unchecked`."""

    kind: str
    verdicts: frozenset[Verdict]
    recognised: bool


def count_outcomes(items: Iterable[Item]) -> Counter[Outcome]:
    plain: dict[tuple[str, bool, int], int] = defaultdict(int)
    for item in items:
        found = 0  # as bits, since this is asked of every item several times
        for check in item.checks:
            found |= _BITS[check.verdict]
        plain[item.kind, item.recognised, found or _BITS["unchecked"]] += 1
    outcomes: Counter[Outcome] = Counter()
    for (kind, recognised, found), count in plain.items():
        outcomes[Outcome(kind, frozenset(each for each in VERDICTS if found & _BITS[each]), recognised)] = count
    return outcomes


@dataclass
class Tally:
    outcomes: Counter[Outcome] = field(default_factory=Counter)
    files_skipped: int = 0
    rules_changed: int = 0
    lang: str = "en"
    accepted: int = 0  # items with a finding that a person let pass
    dropped: int = 0  # callouts that a person left out

    @property
    def verdict(self) -> Verdict:
        return worst(self._all_verdicts())

    @property
    def summary(self) -> dict[str, int]:
        """How many items have each verdict."""
        counts: dict[str, int] = dict.fromkeys(VERDICTS, 0)
        for outcome, count in self.outcomes.items():
            counts[worst(outcome.verdicts)] += count
        return counts

    @property
    def not_checked(self) -> dict[str, int]:
        """How many items of each kind were not checked, wholly or in part."""
        return dict(self.incomplete(wholly=None))

    def incomplete(self, wholly: bool | None) -> Counter[str]:
        """By kind, the items on which no rule could run, or only some; with None, both."""
        counts: Counter[str] = Counter()
        for outcome, count in self.outcomes.items():
            if "unchecked" in outcome.verdicts and wholly in (None, len(outcome.verdicts) == 1):
                counts[outcome.kind] += count
        return counts

    def exit_status(self, strict: bool = False, fail_on: Collection[str] = ()) -> int:
        """As `Report.exit_status`."""
        failing = {fail_on} if isinstance(fail_on, str) else set(fail_on)
        for verdict in failing.difference(FAIL_ON):
            raise unknown_choice("fail_on", verdict, FAIL_ON)
        verdicts = self._all_verdicts()
        if "error" in verdicts or verdicts <= {"unchecked"}:
            return 2
        return int(bool(verdicts & {"fail", *failing}) or (strict and "warning" in verdicts))

    def _all_verdicts(self) -> set[Verdict]:
        return {verdict for outcome in self.outcomes for verdict in outcome.verdicts}
