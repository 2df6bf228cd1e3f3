"""A declared rule. Every check is made by one, so no finding is outside `kvalitet rules` or a profile's reach."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any, TypedDict, Unpack

from kvalitet.errors import KvalitetError, NotCoveredError
from kvalitet.texts import Text, say
from kvalitet.validators.report import Check, Verdict

DECLARED: dict[str, Rule] = {}  # filled as the modules of `validators.rules` are imported


class Evidence(TypedDict, total=False):
    """What a check compared. `source` and `basis` are given where they are more exact than the rule's own."""

    actual: float | None
    min: float | None
    max: float | None
    unit: str
    source: str
    basis: str
    utilisation: float | None


@dataclass(frozen=True)
class Rule:
    """`verdict` is what it gives when broken. `title` is the key of the text that says when it holds."""

    id: str
    verdict: Verdict
    source: str
    basis: str
    kinds: tuple[str, ...]
    title: str

    @property
    def rule(self) -> str:
        """The id, under the name that it has in a check and in JSON."""
        return self.id

    @property
    def holds_when(self) -> Text:
        return Text(self.title)

    def passed(self, message: str, **evidence: Unpack[Evidence]) -> Check:
        return self._made("pass", message, evidence)

    def broken(self, message: str, **evidence: Unpack[Evidence]) -> Check:
        return self._made(self.verdict, message, evidence)

    def judge(self, holds: bool, message: str, **evidence: Unpack[Evidence]) -> Check:
        return self._made("pass" if holds else self.verdict, message, evidence)

    def warned(self, message: str, **evidence: Unpack[Evidence]) -> Check:
        """A lesser breach of a rule that otherwise fails."""
        return self.check("warning", message, **evidence)

    def unchecked(self, message: str, **evidence: Unpack[Evidence]) -> Check:
        """The rule could not run. Nothing was compared, so its source is not cited."""
        uncited: Evidence = {"source": "", "basis": "derived"}
        return self.check("unchecked", message, **(uncited | evidence))

    def stopped_by(self, error: KvalitetError) -> Check:
        """What lies outside the tables is `unchecked`; anything else that stops a rule is an `error`."""
        return Check(self.id, "unchecked" if isinstance(error, NotCoveredError) else "error", error.message)

    def check(self, verdict: Verdict, message: str, **evidence: Unpack[Evidence]) -> Check:
        return self._made(verdict, message, evidence)

    def _made(self, verdict: Verdict, message: str, evidence: Evidence) -> Check:
        evidence.setdefault("source", self.source)
        evidence.setdefault("basis", self.basis)
        return Check(self.id, verdict, message, **evidence)

    def to_dict(self, lang: str = "en") -> dict[str, Any]:
        return {
            "rule": self.id,
            "kinds": list(self.kinds),
            "source": say(self.source, lang),
            "basis": self.basis,
            "verdict": self.verdict,
            "holds_when": say(self.holds_when, lang),
        }


def declare(
    rule_id: str,
    verdict: Verdict,
    source: str = "",
    basis: str = "derived",
    *,
    kinds: Iterable[str] = (),
    title: str = "",
) -> Rule:
    """Add a rule to the list. ``size.limits`` is for the kind `size` and has the text ``size.rule_limits``."""
    kind, _, name = rule_id.partition(".")
    if rule_id in DECLARED:
        raise ValueError(f"The rule {rule_id} is declared twice")
    rule = Rule(rule_id, verdict, source, basis, tuple(kinds) or (kind,), title or f"{kind}.rule_{name}")
    DECLARED[rule_id] = rule
    return rule


@cache
def input_rule(kind: str) -> Rule:
    """``KIND.input``, which every kind has without declaring it: the item's data can be read."""
    return Rule(f"{kind}.input", "error", "", "derived", (kind,), "rules.input")


def declare_for_each(
    kinds: Iterable[str], name: str, verdict: Verdict, source: str = "", basis: str = "derived", *, title: str = ""
) -> dict[str, Rule]:
    """One rule that several kinds share, each under its own id. By default it has the first kind's text."""
    kinds = list(kinds)
    title = title or f"{kinds[0]}.rule_{name}"
    return {kind: declare(f"{kind}.{name}", verdict, source, basis, title=title) for kind in kinds}
