"""The result of a check: items, each with its values, checks, working and figures."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field, fields, is_dataclass, replace
from operator import attrgetter
from typing import Any, Literal

from kvalitet._version import __version__
from kvalitet.display import frame
from kvalitet.errors import unknown_choice
from kvalitet.standards.working import Step
from kvalitet.texts import Text, say
from kvalitet.validators import report_rows
from kvalitet.validators.coverage import ColumnUse, Coverage
from kvalitet.validators.headline import headline
from kvalitet.validators.tally import FAIL_ON as FAIL_ON
from kvalitet.validators.tally import VERDICTS as VERDICTS
from kvalitet.validators.tally import Tally, count_outcomes
from kvalitet.validators.tally import Verdict as Verdict
from kvalitet.validators.tally import worst as worst

SCHEMA_VERSION = 1
_RANK = {verdict: rank for rank, verdict in enumerate(VERDICTS)}
GROSS_MISS = 3  # tolerances; no doubt about a table explains a miss larger than this


@dataclass(frozen=True, slots=True)
class Check:
    """One rule applied to one item. A failure that rests only on unverified figures is a warning, unless gross."""

    rule: str
    verdict: Verdict
    message: str
    actual: float | None = None
    min: float | None = None
    max: float | None = None
    unit: str = ""
    source: str = ""
    basis: str = "derived"
    utilisation: float | None = None  # actual over allowed, where a bar helps
    accepted: str = ""  # the reason for which a person let its finding pass

    def __post_init__(self) -> None:
        if self.verdict == "fail" and self.basis == "unverified" and not self._is_gross_miss():
            object.__setattr__(self, "verdict", "warning")
            object.__setattr__(self, "message", Text("report.only_unverified", message=self.message))

    def __reduce__(self) -> tuple[Any, ...]:
        """Every check comes from a worker by pickle, whose own way with a frozen class is several times as slow."""
        return Check, _check_fields(self)

    def _is_gross_miss(self) -> bool:
        """Only a check with both limits has a tolerance. One that allows from zero up gives `min` as 0."""
        if self.actual is None or self.min is None or self.max is None:
            return False
        miss = max(self.min - self.actual, self.actual - self.max)
        return 0 < GROSS_MISS * (self.max - self.min) < miss


_check_fields = attrgetter(*(each.name for each in fields(Check)))


@dataclass(frozen=True, slots=True)
class Figure:
    """Plain JSON data that ``reports/figures/<type>.py`` draws, so a stored report can be drawn again."""

    type: str
    data: dict[str, Any]


@dataclass(frozen=True, slots=True)
class Balloon:
    """Where an item stands on a drawing. `number` counts within its file and `sheet` is from 1.

    The box is in the drawing's own units (mm on a PDF page), with y upwards.
    """

    number: int
    sheet: int
    box: tuple[float, float, float, float]  # left, bottom, right, top
    zone: str = ""  # of the sheet's grid, such as B3


@dataclass(frozen=True, slots=True)
class Sheet:
    """A page or layout of a drawing. `picture` is plain JSON data that ``reports/balloons.py`` draws."""

    name: str
    picture: dict[str, Any] | None = field(default=None, repr=False)
    title_block: dict[str, str] = field(default_factory=dict)  # number, name, material, scale, revision
    has_parts: bool = False  # item numbers, as on an assembly drawing


@dataclass(frozen=True, slots=True)
class Decision:
    """One entry of a review file. It finds its callout by `sheet`, `box` and `was`, the text as it was read."""

    action: str  # edit, confirm, drop, add, accept, number or column
    sheet: int = 1
    box: tuple[float, float, float, float] | None = None
    was: str = ""
    text: str = ""
    rule: str = ""
    finding: str = ""  # the accepted message, where there is no box to tie it to
    number: int | None = None
    header: str = ""
    role: str = ""
    reason: str = ""
    by: str = ""
    date: str = ""


@dataclass(slots=True)
class Item:
    """One size, fit, joint or drive. `group` is the heading it stood under in its file.

    A `minor` item, such as an untoleranced size on a drawing, is kept out of the way by the readable reports.
    """

    name: str = ""
    kind: str = ""
    designation: str = ""
    file: str = ""
    location: str = ""
    group: str = ""
    values: dict[str, Any] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)
    working: list[Step] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    balloon: Balloon | None = None
    minor: bool = False
    recognised: bool = False  # read from outlines or a scan, not from text
    as_read: str = ""  # its text on the drawing, before any correction
    decisions: list[Decision] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # its decisions and its change, in words
    change: str | None = None  # since an earlier revision: same, changed, added or removed
    was: str | None = None  # what a changed callout said then
    tolerance_change: str | None = None  # tighter, looser, shifted or mixed

    @property
    def verdict(self) -> Verdict:
        verdict: Verdict = "pass" if self.checks else "unchecked"
        for check in self.checks:  # as `worst`, but this is asked of every item many times
            if check.verdict != "pass" and _RANK[check.verdict] < _RANK[verdict]:
                verdict = check.verdict
        return verdict

    @property
    def is_incomplete(self) -> bool:
        """Whether some rule could not run on it, even if a worse verdict hides that."""
        return not self.checks or any(check.verdict == "unchecked" for check in self.checks)

    def __repr__(self) -> str:
        return f"Item(name={self.name!r}, kind={self.kind!r}, verdict={self.verdict!r}, checks={len(self.checks)})"

    def _repr_html_(self) -> str:
        return report_rows.item_html(self)

    def mark_recognised(self) -> None:
        """A misread letter can make a sound callout look wrong, so recognised text never fails on its own."""
        self.recognised = True
        self.checks = [
            replace(check, verdict="warning", message=Text("report.only_recognised", message=check.message))
            if check.verdict == "fail"
            else check
            for check in self.checks
        ]


@dataclass(slots=True)
class InputFile:
    """A file that was read. `notes` say what in it was left out, and why."""

    path: str
    sha256: str = ""
    notes: list[str] = field(default_factory=list)
    sheets: list[Sheet] = field(default_factory=list)
    skipped: bool = False  # found in a folder but no input, such as an earlier report
    coverage: Coverage | None = None  # None where nothing was counted, as in a report stored by an earlier release
    decisions: list[Decision] = field(default_factory=list)  # all that its review file holds
    columns: list[ColumnUse] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class RuleChange:
    """What a profile did to a rule: its `setting`, and how many `findings` that dropped or changed."""

    rule: str
    setting: str
    findings: int = 0


@dataclass(slots=True)
class Report:
    items: list[Item] = field(default_factory=list)
    files: list[InputFile] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    lang: str = "en"
    data_version: str = ""
    kvalitet_version: str = __version__
    rule_changes: list[RuleChange] = field(default_factory=list)
    skipped_file_count: int = 0  # in a folder, of formats that are not read

    @property
    def schema_version(self) -> int:
        return SCHEMA_VERSION

    @property
    def current_items(self) -> list[Item]:
        """Without those that only an earlier revision had."""
        return [item for item in self.items if item.change != "removed"]

    def tally(self) -> Tally:
        skipped = self.skipped_file_count + sum(file.skipped for file in self.files)
        accepted = sum(any(check.accepted for check in item.checks) for item in self.items if item.decisions)
        # A drop that was applied has the number of its balloon.
        dropped = sum(each.action == "drop" and bool(each.number) for file in self.files for each in file.decisions)
        return Tally(count_outcomes(self.current_items), skipped, len(self.rule_changes), self.lang, accepted, dropped)

    @property
    def verdict(self) -> Verdict:
        return self.tally().verdict

    @property
    def summary(self) -> dict[str, int]:
        """How many items have each verdict."""
        return self.tally().summary

    @property
    def not_checked(self) -> dict[str, int]:
        """How many items of each kind were not checked, wholly or in part."""
        return self.tally().not_checked

    @property
    def headline(self) -> str:
        """The verdict, the counts and what was not checked, in one line."""
        return headline(self.tally())

    def exit_status(self, strict: bool = False, fail_on: Collection[str] = ()) -> int:
        """0: no failure. 1: a failure, or a verdict in `fail_on`. 2: something unreadable, or nothing checked.

        `fail_on` takes ``warning``, which `strict` is short for, and ``unchecked``.
        """
        return self.tally().exit_status(strict, fail_on)

    def in_language(self, lang: str) -> Report:
        """The same report with its texts in `lang`. Those of a stored report stay as they were written."""
        return self if lang == self.lang else replace(_translated(self, lang), lang=lang)

    def to_frame(self, rows: Literal["items", "checks"] = "items") -> Any:
        """A pandas DataFrame with a row for each item and its values, or for each check."""
        if rows == "checks":
            return frame(report_rows.check_rows(self), list(report_rows.CHECK_COLUMNS))
        if rows != "items":
            raise unknown_choice("rows", rows, ("items", "checks"))
        return frame(report_rows.item_rows(self), None if self.items else report_rows.ITEM_COLUMNS)

    def __repr__(self) -> str:
        return f"<Report {self.headline}>"

    def _repr_html_(self) -> str:
        return report_rows.report_html(self)

    def to_dict(self, pictures: bool = False, *, items: bool = True) -> dict[str, Any]:
        """Plain data. The pictures of drawings are large, so they are left out unless asked for."""
        files = [replace(file, sheets=[replace(sheet, picture=None) for sheet in file.sheets]) for file in self.files]
        kept = replace(self, files=self.files if pictures else files, items=self.items if items else [])
        tally = self.tally()
        computed = {"verdict": tally.verdict, "headline": headline(tally), "summary": tally.summary}
        return {"schema_version": SCHEMA_VERSION, **computed, "not_checked": tally.not_checked, **plain(kept)}


def _translated(value: Any, lang: str) -> Any:
    if isinstance(value, str):
        return say(value, lang)
    if isinstance(value, Balloon):
        return value
    if isinstance(value, Sheet):  # its picture is large, and holds no texts of ours
        return replace(value, name=say(value.name, lang))
    if isinstance(value, list | tuple):
        return [_translated(part, lang) for part in value]
    if isinstance(value, dict):
        return {key: _translated(part, lang) for key, part in value.items()}
    if is_dataclass(value) and not isinstance(value, type):
        return replace(value, **{f.name: _translated(getattr(value, f.name), lang) for f in fields(value)})
    return value


def plain(value: Any) -> Any:
    """A report, or any part of one, as dicts and lists."""
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, list | tuple):
        return [plain(part) for part in value]
    if isinstance(value, dict):
        return {key: plain(part) for key, part in value.items()}
    head = {"name": value.name, "kind": value.kind, "verdict": value.verdict} if isinstance(value, Item) else {}
    return head | {name: plain(getattr(value, name)) for name in value.__slots__}
