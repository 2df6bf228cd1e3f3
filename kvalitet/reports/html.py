"""The report as one self-contained HTML file, made to be printed and signed."""

from __future__ import annotations

import re
from datetime import date
from functools import partial
from importlib import import_module
from itertools import groupby

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from kvalitet.reports import wording
from kvalitet.reports.balloons import ballooned_sheets
from kvalitet.reports.crops import crops
from kvalitet.reports.figures import draw
from kvalitet.reports.repeats import group_repeats
from kvalitet.texts import translate
from kvalitet.validators.headline import caveats, verdict_counts
from kvalitet.validators.report import VERDICTS, Report

# In a longer report, items that passed get their overview row only.
_DETAILED_ITEMS = 500

_environment = Environment(
    loader=PackageLoader("kvalitet.reports"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    finalize=lambda value: value if isinstance(value, Markup) else wording.printable(str(value)),
)


def load_ahead() -> None:
    """Load what a report on drawings needs, for a caller that has to wait for them anyway."""
    import_module("kvalitet.reports.balloon_places")
    render(Report())  # compiles the template and loads its texts


def render(report: Report) -> str:
    lang = report.lang
    rows = {id(item): number for number, item in enumerate(report.items, start=1)}
    sheets = list(ballooned_sheets(report, link=lambda item: f"#row-{rows[id(item)]}"))
    groups = [[(rows[id(item)], item) for item in group] for group in group_repeats(report.items)]
    numbered = [(number, item) for group in groups for number, item in group if not item.minor]
    return _environment.get_template("report.html").render(
        report=report,
        lang=lang,
        numbered=numbered,
        groups=[group for group in groups if not group[0][1].minor],
        minor_groups=[group for group in groups if group[0][1].minor],
        minor_title=wording.minor_title([item for item in report.items if item.minor], lang),
        counts=verdict_counts(report.tally()),
        caveats=caveats(report.tally()),
        sheets=[(sheet.title, Markup(sheet.svg)) for sheet in sheets],
        crops={rows[item]: Markup(svg) for item, svg in crops(report).items()},
        ballooned={rows[id(item)] for sheet in sheets for item in sheet.items},
        detailed={n for n, item in numbered if len(numbered) <= _DETAILED_ITEMS or item.verdict != "pass"},
        today=date.today().isoformat(),
        w=wording,
        prose=with_code,
        t=partial(_label, lang),
        draw=lambda figure: Markup(draw(figure.type, figure.data, lang)),
        equation=lambda step: with_subscripts(wording.equation(step, lang)),
        sections=lambda steps: [(name, list(group)) for name, group in groupby(steps, lambda step: step.section)],
        by_verdict=lambda checks: sorted(checks, key=lambda check: VERDICTS.index(check.verdict)),
    )


def _label(lang: str, name: str, **params: object) -> str:
    return translate(f"report.{name}", lang, **params)


def with_subscripts(text: str) -> Markup:
    return Markup(re.sub(r"_([^\W²³]+)", lambda match: f"<sub>{match[1].replace('_', ',')}</sub>", str(escape(text))))


def with_code(message: str) -> Markup:
    """A message with its `keys` set as code."""
    escaped = escape(wording.printable(message))
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escaped))) if "`" in message else escaped
