"""`check` and `report`."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from kvalitet.commands.base import NUMBER, command, edition_option, format_option, show
from kvalitet.commands.cluster import executor_at
from kvalitet.commands.console import echo_json, is_utf8, language, progress_bar, tell
from kvalitet.commands.process import never_free
from kvalitet.errors import InputError
from kvalitet.readers import DRAWINGS
from kvalitet.readers.entries import CHOICES, ReadOptions, column_roles
from kvalitet.reports import format_of, render, write_report
from kvalitet.texts import Text

if TYPE_CHECKING:
    from kvalitet.archiving import ArchiveResult
    from kvalitet.validators.report import Report

Progress = Callable[[str, int, int], None]
_WORKERS_AHEAD = 2  # a folder may turn out to need none


def _output_options(function: Callable[..., Any]) -> Any:
    for option in (
        format_option("html"),
        click.option("--strict", is_flag=True, help="help.strict"),
        click.option(
            "--fail-on", type=click.Choice(["warning", "unchecked"]), multiple=True, help="rules.help_fail_on"
        ),
        click.option("--all", "show_all", is_flag=True, help="rules.help_all"),
        click.option("-v", "--verbose", is_flag=True, help="help.verbose"),
        click.option("--balloons", metavar="FILE.pdf", help="handover.help_balloons"),
        click.option("-o", "--output", "outputs", metavar="FILE", multiple=True, help="help.report_output"),
    ):
        function = option(function)
    return function


@command("check", "help.check")
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@_output_options
@edition_option(default=None)
@click.option("--general-tolerance", metavar="f|m|c|v", help="help.general_tolerance")
@click.option("--profile", metavar="FILE", help="rules.help_profile")
@click.option("--ignore", metavar="RULE", multiple=True, help="rules.help_ignore")
@click.option("--assembly", metavar="FILE", help="help.assembly")
@click.option("--against", metavar="OLD", help="review.help_against")
@click.option("--archive", metavar="FOLDER", help="archive.help_archive")
@click.option("--scheduler", metavar="ADDRESS", help="archive.help_scheduler")
@click.option("--timeout", "timeout_s", type=NUMBER, metavar="SECONDS", help="help.timeout")
@click.option("--column", "columns", metavar="ROLE=HEADER", multiple=True, help="help.column")
@click.option("--sheet", metavar="NAME", help="help.sheet")
@click.option("--unit", type=click.Choice(CHOICES["unit"]), help="help.unit")
@click.option("--deviation-unit", type=click.Choice(CHOICES["deviation_unit"]), help="help.deviation_unit")
@click.option("--decimal", type=click.Choice(CHOICES["decimal"]), help="help.decimal")
@click.option("--encoding", metavar="NAME", help="help.encoding")
def check_command(
    paths: tuple[str, ...],
    outputs: tuple[str, ...],
    output_format: str,
    verbose: bool,
    show_all: bool,
    strict: bool,
    fail_on: tuple[str, ...],
    profile: str | None,
    ignore: tuple[str, ...],
    edition: str | None,
    general_tolerance: str | None,
    assembly: str | None,
    against: str | None,
    balloons: str | None,
    archive: str | None,
    scheduler: str | None,
    timeout_s: float | None,
    columns: tuple[str, ...],
    **reading: Any,
) -> None:
    if not scheduler:
        _start_workers_ahead(Path(paths[0]))
    from kvalitet.checking import check

    saved_as = {format_of(output) for output in outputs}  # refuses a bad name before a long run
    pictures = bool(saved_as - {"text", "csv", "parquet"} or balloons) or output_format not in ("text", "json")
    options = ReadOptions(columns=column_roles(columns), pictures=pictures, **reading)
    settings: dict[str, Any] = {"edition": edition, "lang": language(), "general_tolerance": general_tolerance}
    settings |= {"timeout_s": timeout_s, "options": options, "profile": profile, "ignore": ignore}
    if archive:
        needing_report = {"--output": outputs, "--balloons": balloons, "--assembly": assembly, "--against": against}
        for option, given in (needing_report | {"--format html": output_format == "html"}).items():
            if given:
                raise InputError(Text("archive.not_with", option=option))
        result = _check_archive(paths, archive, scheduler, output_format, settings)
        raise click.exceptions.Exit(result.exit_status(strict, fail_on))
    with executor_at(scheduler) as executor, progress_bar() as progress:
        told = partial(_load_html_meanwhile, progress) if "html" in {*saved_as, output_format} else progress
        report = check(paths, assembly=assembly, against=against, progress=told, executor=executor, **settings)
    _save_ballooned(report, balloons)
    deliver(report, outputs, output_format, verbose, strict, show_all, fail_on)


def _start_workers_ahead(path: Path) -> None:
    """Drawings are read in workers, which can load their libraries while this process loads the rest."""
    from kvalitet.workers import cores, start_ahead

    if reader := DRAWINGS.get(path.suffix.lower()):
        start_ahead(["kvalitet.judging", f"kvalitet.readers.{reader}"])
    elif os.path.isdir(path):  # noqa: PTH112 (Path's own raises for some bad names)
        start_ahead(["kvalitet.dispatch"], min(cores(), _WORKERS_AHEAD))


def _load_html_meanwhile(progress: Progress | None, label: str, done: int, total: int) -> None:
    """While the workers are busy this process only waits. Afterwards the other cores would wait for it."""
    if done == 1 < total:
        from kvalitet.reports import html

        html.load_ahead()
    if progress:
        progress(label, done, total)


def _check_archive(
    paths: tuple[str, ...], folder: str, scheduler: str | None, output_format: str, settings: dict[str, Any]
) -> ArchiveResult:
    from kvalitet.archiving import check_archive
    from kvalitet.reports.wording import printable

    gc.enable()  # it may run for days
    with executor_at(scheduler) as executor, progress_bar(in_logs=True) as progress:
        result = check_archive(paths, folder, progress=progress, executor=executor, **settings)
    if result.resumed_count:
        tell(Text("archive.resumed", count=result.resumed_count))
    tell(Text("archive.done", count=result.file_count, folder=folder))
    show(output_format, result.to_dict(), lambda _: "\n".join([*map(printable, result.notes), result.headline]))
    return result


@command("report", "help.report")
@click.argument("path", metavar="REPORT.json")
@_output_options
def report_command(path: str, balloons: str | None, **delivery: Any) -> None:
    from kvalitet.readers.stored import load_report

    report = load_report(path)
    _save_ballooned(report, balloons)
    deliver(report, **delivery)


def _save_ballooned(report: Report, path: str | None) -> None:
    if path:
        from kvalitet.reports.ballooned_copy import write_ballooned

        write_ballooned(report, path)
        tell(Text("common.written", path=path))


def deliver(
    report: Report,
    outputs: tuple[str, ...],
    output_format: str,
    verbose: bool,
    strict: bool,
    show_all: bool = False,
    fail_on: tuple[str, ...] = (),
) -> None:
    """Write the files first, so that a closed pipe loses none of them; then print, and exit by the verdict."""
    from kvalitet.reports import terminal

    never_free(report)
    for output in outputs:
        write_report(report, output)
    if output_format == "json":
        _echo_as_json(report)
    elif output_format == "text":
        for block in terminal.blocks(report, verbose, colour=sys.stdout.isatty(), fold=not show_all):
            click.echo(block, nl=False)
    else:
        rendered = render(report, output_format)
        click.echo(rendered.encode() if isinstance(rendered, str) else rendered, nl=False)
    for output in outputs:
        tell(Text("common.written", path=output))
    raise click.exceptions.Exit(report.exit_status(strict, fail_on))


def _echo_as_json(report: Report) -> None:
    if not is_utf8():
        echo_json(report.to_dict())
        return
    from kvalitet.reports.json_report import chunks

    for chunk in chunks(report, pictures=False):
        click.echo(chunk, nl=False)
