"""The report for a terminal: the findings, worst first, and the headline last."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from itertools import islice
from typing import TypeVar

import click

from kvalitet.reports import wording
from kvalitet.reports.columns import file_notes
from kvalitet.reports.repeats import group_repeats
from kvalitet.reports.wording import printable
from kvalitet.texts import translate
from kvalitet.validators.headline import headline
from kvalitet.validators.report import VERDICTS, Item, Report, Verdict

_COLOURS = {"error": "magenta", "fail": "red", "warning": "yellow", "unchecked": "cyan", "pass": "green"}
# What still leaves the findings on one screen.
_PASSES_SHOWN = 10
_REPEATS_SHOWN = 5
_LINES_AT_ONCE = 1000
_T = TypeVar("_T")


def render(report: Report, verbose: bool = False, colour: bool = False, fold: bool = False) -> str:
    """`verbose` adds the minor items, the checks that passed, the values and the working.

    `fold` puts a count in place of many passes, and of the later repeats of a finding.
    """
    return "".join(blocks(report, verbose, colour, fold))


def blocks(report: Report, verbose: bool, colour: bool, fold: bool) -> Iterator[str]:
    """What `render` gives, a few lines at a time, so that a long report is never in memory twice."""
    lines = _lines(report, _Printer(report, colour), verbose, fold)
    while block := list(islice(lines, _LINES_AT_ONCE)):
        yield "\n".join(block) + "\n"


def _lines(report: Report, printer: _Printer, verbose: bool, fold: bool) -> Iterator[str]:
    if verbose:
        yield from (line for item in wording.worst_first(report) for line in printer.in_full(item))
    else:
        yield from printer.main_items(fold)
        yield from printer.minor_items()
    notes = [f"{file.path}: {note}" for file in report.files for note in file_notes(file, report.lang)] + report.notes
    yield from [""] * bool(notes) + [printer.style(printable(note), dim=True) for note in notes]
    tally = report.tally()
    yield from ["", printer.style(printable(headline(tally)), fg=_COLOURS[tally.verdict], bold=True)]


class _Printer:
    """Lines that start with a column of verdicts."""

    def __init__(self, report: Report, colour: bool) -> None:
        self.style: Callable[..., str] = click.style if colour else lambda text, **_: text
        self.items, self.lang = report.items, report.lang
        verdicts = {item.verdict for item in report.items}
        self.width = max((len(wording.verdict_name(verdict, self.lang)) for verdict in verdicts), default=0)
        self.badges = {
            verdict: self.style(
                wording.verdict_name(verdict, self.lang).ljust(self.width), fg=_COLOURS[verdict], bold=True
            )
            for verdict in VERDICTS
        }

    def in_full(self, item: Item) -> list[str]:
        return [self._heading(item), *map(self._indented, _everything(item, self.lang))]

    def main_items(self, fold: bool) -> Iterator[str]:
        main = [item for item in self.items if not item.minor]
        passes = [item for item in main if item.verdict == "pass" and not wording.is_remarkable(item)]
        folded = {id(item) for item in passes} if fold and len(passes) > _PASSES_SHOWN else set()
        for groups in _by_rules(group_repeats(item for item in main if id(item) not in folded)):
            shown, rest = _split(groups, fold)
            for group in shown:
                yield from self._repeats(group, fold)
            if rest:
                first, count = rest[0][0], sum(map(len, rest))
                words = self._say("more_of_rule", count=count, rules=_broken_rules(first))
                yield self._line(first.verdict, printable(words), first.file)
        if folded:
            yield self._line("pass", self._say("passes_folded", count=len(folded)))

    def _repeats(self, group: list[Item], fold: bool) -> Iterator[str]:
        shown, rest = _split(group, fold)
        yield from map(self._heading, shown)
        if rest:
            yield self._line(group[0].verdict, self._say("more_repeats", count=len(rest)))
        yield from map(self._indented, _findings(group, self.lang))

    def minor_items(self) -> Iterator[str]:
        aside: dict[tuple[Verdict, str], list[Item]] = {}
        for item in self.items:
            if item.minor:
                aside.setdefault((item.verdict, item.file), []).append(item)
        for (verdict, file), items in sorted(aside.items(), key=lambda entry: VERDICTS.index(entry[0][0])):
            yield self._line(verdict, self._say("minor_line", title=wording.minor_title(items, self.lang)), file)
            if verdict != "pass":  # the commonest reason
                reasons = Counter(line for item in items for line in wording.findings(item)[:1])
                yield from (self._indented(reason) for reason, _ in reasons.most_common(1))

    def _heading(self, item: Item) -> str:
        words = self.style(printable(wording.title(item, self.lang)), bold=True)
        if item.designation and item.designation != item.name:
            words += f"  {printable(wording.in_notation(item.designation, self.lang))}"
        return self._line(item.verdict, words, wording.place(item))

    def _line(self, verdict: Verdict, words: str, place: str = "") -> str:
        badge = self.badges[verdict]
        return f"{badge}  {words}" + (f"  {self.style(printable(f'[{place}]'), dim=True)}" if place else "")

    def _indented(self, words: str) -> str:
        return " " * (self.width + 2) + printable(words)

    def _say(self, name: str, **params: object) -> str:
        return translate(f"report.{name}", self.lang, **params)


def _split(repeats: list[_T], fold: bool) -> tuple[list[_T], list[_T]]:
    """Those to show and those to count. A count of one would take as much room as what it stands for."""
    shown = _REPEATS_SHOWN if fold and len(repeats) > _REPEATS_SHOWN + 1 else len(repeats)
    return repeats[:shown], repeats[shown:]


def _by_rules(groups: list[list[Item]]) -> list[list[list[Item]]]:
    """Gathers the warnings of one file that differ only in their figures. No failure is ever put aside so."""
    alike: dict[Hashable, list[list[Item]]] = {}
    for group in groups:
        item = group[0]
        is_alone = item.verdict not in ("warning", "unchecked") or wording.is_remarkable(item)
        alike.setdefault(id(item) if is_alone else (item.file, item.verdict, _broken_rules(item)), []).append(group)
    return list(alike.values())


def _broken_rules(item: Item) -> tuple[str, ...]:
    return tuple(dict.fromkeys(check.rule for check in item.checks if check.verdict != "pass"))


def _findings(group: list[Item], lang: str) -> list[str]:
    """What the items have in common. One that stands alone has its Pp and Ppk too."""
    item = group[0]
    found = [check for check in item.checks if check.verdict != "pass"]
    found.sort(key=lambda check: VERDICTS.index(check.verdict))
    lines = [check.message for check in found] + wording.findings(item)
    indices = wording.labelled_values(item, lang, only=("pp", "ppk")) if len(group) == 1 else []
    return list(filter(None, [*dict.fromkeys(lines), ", ".join(map(": ".join, indices))]))


def _everything(item: Item, lang: str) -> list[str]:
    checks = sorted(item.checks, key=lambda check: VERDICTS.index(check.verdict))
    lines = [
        f"{wording.verdict_name(c.verdict, lang)}: {c.message}{_cited(wording.citation(c, lang))} [{c.rule}]"
        for c in checks
    ]
    lines += item.remarks + item.notes + [f"{label}: {value}" for label, value in wording.labelled_values(item, lang)]
    section = ""
    for step in item.working:
        if step.section != section:
            lines.append(section := step.section)
        mark = f" [{translate('report.overridden', lang)}]" if step.overridden else ""
        lines.append(f"  {step.title}: {wording.equation(step, lang)}{mark}{_cited(wording.citation(step, lang))}")
    return lines


def _cited(citation: str) -> str:
    return f" ({citation})" if citation else ""
