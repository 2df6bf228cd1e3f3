"""The conformance check, end to end: paths or models in, a Report out."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from kvalitet.dispatch import Result, Setup, call_within_limits, checked
from kvalitet.dispatch import check_file as check_file  # released from here
from kvalitet.errors import unknown_choice
from kvalitet.files import PathLike, reading
from kvalitet.judging import Judged, judge_file, sha256_of, shown, unreadable
from kvalitet.readers import DRAWINGS
from kvalitet.readers.entries import ReadOptions
from kvalitet.readers.review_file import Review
from kvalitet.reviewing import options_under, reviewed
from kvalitet.sources import Source, find_sources
from kvalitet.tables.store import data_version
from kvalitet.texts import LANGUAGES, Text
from kvalitet.validators.decisions import accept_findings, told_decisions
from kvalitet.validators.profile import Profile
from kvalitet.validators.report import InputFile, Report
from kvalitet.workers import WorkerError, Workers


def check(
    *inputs: Any,
    edition: str | None = None,
    lang: str = "en",
    general_tolerance: str | None = None,
    assembly: PathLike | None = None,
    against: PathLike | Report | None = None,
    timeout_s: float | None = None,
    options: ReadOptions | None = None,
    progress: Callable[[str, int, int], None] | None = None,
    profile: PathLike | Mapping[str, Any] | Profile | None = None,
    ignore: str | Iterable[str] = (),
    executor: Executor | None = None,
) -> Report:
    """Check files, folders, DataFrames, input models or dicts laid out like a spec file, singly or in lists.

    A review file beside a drawing is applied.
    A bad file or row never raises: it becomes an item with the verdict `error`. `edition` applies to items
    that name none. Sizes are compared with the fits in the file `assembly`. `against` is an earlier revision:
    a drawing, a folder or a report, saved or not. `timeout_s` limits each file of any
    type; without it only drawings have a limit. `progress` is called with a label, the number done and the total.
    `profile`, a file or a dict laid out like one, changes the rules' verdicts; those in `ignore` are off.
    With an `executor`, such as a Dask client's, the files are checked there; it must see them at the same paths.

    >>> check({"size": [{"designation": "40 H7", "measured_mm": [40.0251]}]}).verdict
    'fail'
    """
    if lang not in LANGUAGES:
        raise unknown_choice(Text("common.language"), lang, LANGUAGES)
    setup = Setup.of(edition, general_tolerance, options, timeout_s, progress, profile, ignore)
    report = Report(data_version=data_version())
    for file, items in _results(list(find_sources(inputs, report)), setup, executor):
        report.files += [file] if file else []
        report.items += items
    if assembly is not None:
        _compare_with_assembly(report, Path(assembly), setup)
    elif len(drawings := [file for file in report.files if file.sheets]) > 1:
        from kvalitet.validators.assembly import offer_comparison

        offer_comparison(drawings, report.items)
    conclude(report, setup, None if against is None else _earlier(against, report, setup))
    if isinstance(profile, str | os.PathLike):  # listed, so that a signed report names it and no output replaces it
        report.files = [file for file in report.files if not (file.skipped and Path(file.path) == Path(profile))]
        with reading(profile):
            report.files.append(InputFile(shown(Path(profile)), sha256_of(Path(profile)), [Text("rules.applied")]))
    return report.in_language(lang)


def open_file(path: Path, name: str, setup: Setup, review: Review) -> Judged:
    """Read a file once, to `recheck` it as its review changes. Only a change to its columns needs another reading."""
    setup = replace(setup, options=options_under(review, setup.options))
    if path.suffix.lower() not in DRAWINGS:
        return judge_file(path, setup.options, setup.context, True, Path(name))
    with Workers() as workers:
        try:
            return call_within_limits(workers, judge_file, path, True, setup, Path(name))
        except WorkerError as error:
            return Judged(InputFile(name), [unreadable(Path(name), error.message)])


def recheck(judged: Judged, review: Review, setup: Setup, earlier: Report | None = None) -> Report:
    """What `check` would give with this review beside the file. `judged` is left as it is."""
    file, items = reviewed(judged, review, setup.context)
    report = Report(items, [file], data_version=data_version())
    conclude(report, setup, earlier)
    return report


def conclude(report: Report, setup: Setup, earlier: Report | None = None) -> None:
    """Apply what comes after the rules: accepted findings, the earlier revision and the profile."""
    accept_findings(report)
    if earlier is not None or any(item.decisions or item.change for item in report.items):
        from kvalitet.validators.revisions import compare, told_change

        if earlier is not None:
            compare(report, earlier)
        for item in report.items:
            if item.decisions or item.change:
                item.remarks = [*filter(None, [told_change(item)]), *told_decisions(item)]
    setup.profile.apply(report)


def _results(sources: list[Source], setup: Setup, executor: Executor | None = None) -> list[Result]:
    """The result of each source, in order."""
    results: dict[int, Result] = {}
    progress = setup.context.progress or (lambda *_: None)
    progress(Text("report.checking"), 0, len(sources))
    with closing(checked(sources, setup, executor)) as outcomes:
        for index, result in outcomes:
            results[index] = result
            progress(Text("report.checking"), len(results), len(sources))
    return [results[index] for index in range(len(sources))]


def _compare_with_assembly(report: Report, path: Path, run: Setup) -> None:
    from kvalitet.validators.assembly import compare_with_assembly

    ((file, items),) = _results([(path, False)], run.aside(sheet=None))
    assert file
    itself = {other.path for other in report.files if file.sha256 and other.sha256 == file.sha256}
    parts = [item for item in report.items if item.file not in itself]
    if not itself:
        report.files.append(InputFile(file.path, file.sha256, [Text("drawing.is_assembly")]))
        report.items += [item for item in items if item.kind == "file"]
    if not compare_with_assembly(parts, items, file.path) and not any(item.verdict == "error" for item in items):
        report.items.append(unreadable(path, Text("drawing.assembly_without_fits")))


def _earlier(against: PathLike | Report, report: Report, run: Setup) -> Report:
    """The report on the earlier revision. Its files are listed, so that they are signed for and never written over."""
    from kvalitet.readers.stored import is_stored_report, load_report

    if isinstance(against, Report):
        return against
    if is_stored_report(Path(against)):
        earlier, inputs = load_report(against), [InputFile(shown(Path(against)))]
    else:
        earlier = Report()
        for file, items in _results(list(find_sources([against], earlier)), run.aside()):
            earlier.files += [file] if file and not file.skipped else []
            earlier.items += items
        accept_findings(earlier)
        inputs = earlier.files
    checked = {file.path for file in report.files}
    report.files += [InputFile(f.path, f.sha256, [Text("review.is_earlier")]) for f in inputs if f.path not in checked]
    return earlier
