"""One file, read and judged as it stands, before any review."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from kvalitet.errors import InputError, KvalitetError
from kvalitet.files import reading
from kvalitet.readers import read_file, require_readable_size
from kvalitet.readers.entries import Entry, NotAnInputError, Reading, ReadOptions
from kvalitet.texts import Text
from kvalitet.validators.context import Context
from kvalitet.validators.coverage import Coverage
from kvalitet.validators.decisions import accept
from kvalitet.validators.registry import validate
from kvalitet.validators.report import InputFile, Item
from kvalitet.validators.rule import input_rule
from kvalitet.validators.rules.files import FILE_READ

if TYPE_CHECKING:
    from kvalitet.readers.drawings.mark import Mark, MarkedDrawing

_READ_AHEAD = 256  # entries
_LONGEST_AS_READ = 1500  # characters; it must fit in a review file


@dataclass
class Judged:
    """A drawing also keeps its marks, and the entry behind each item, so that it can be judged again unread."""

    file: InputFile
    items: list[Item] = field(default_factory=list)
    drawing: MarkedDrawing | None = None
    entries: list[Entry] = field(default_factory=list)


def judge_file(path: Path, options: ReadOptions, context: Context, in_folder: bool, named: Path | None) -> Judged:
    """Everything about one file, reported under the path `named`. Whatever goes wrong, the items so far are kept."""
    return judge_marks(judge_up_to_marks(path, options, context, in_folder, named), context)


def judge_up_to_marks(
    path: Path, options: ReadOptions, context: Context, in_folder: bool, named: Path | None
) -> Judged:
    """The part that opens the file. A drawn sheet is left with its marks and no items; any other file is done."""
    judged = Judged(InputFile(shown(named or path), coverage=Coverage()))
    with faults_as_items(judged, in_folder), reading(judged.file.path):
        require_readable_size(path)
        judged.file.sha256 = sha256_of(path)
        found = read_file(path, options)
        if isinstance(found, Reading):
            add_reading(judged, found, lambda entry: item_of(entry, context))
        else:
            judged.drawing = found
    return judged


def judge_marks(judged: Judged, context: Context) -> Judged:
    """Finish what `judge_up_to_marks` gave."""
    if judged.drawing:
        with faults_as_items(judged):
            from kvalitet.readers.drawings.mark_reading import read_marks

            add_reading(judged, read_marks(judged.drawing), lambda entry: item_of(entry, context))
    return judged


def add_reading(judged: Judged, found: Reading, judge: Callable[[Entry], Item]) -> None:
    file, items = judged.file, judged.items
    file.notes, file.sheets, file.columns, judged.drawing = found.notes, found.sheets, found.columns, found.drawing
    file.coverage = counted = Coverage()
    for entry in _read_ahead(found.entries):
        items.append(judge(entry))
        if not found.coverage.read:
            _count(entry, items[-1], counted)
        if found.drawing:
            judged.entries.append(entry)
    file.coverage = found.coverage if found.coverage != Coverage() else counted
    if not items:
        raise InputError(Text("read.nothing_in_file"))
    if file.coverage.unread and all(item.verdict == "pass" for item in items):  # no item owns up to them
        unread = FILE_READ.unchecked(Text("rules.pieces_unread", count=file.coverage.unread))
        items.append(Item(Path(file.path).name, "file", checks=[unread]))


def _read_ahead(entries: Iterable[Entry]) -> Iterator[Entry]:
    """Reading many rows and then judging them keeps each job's code in the processor's cache, and saves a tenth."""
    ahead: list[Entry] = []
    try:
        for entry in entries:
            ahead.append(entry)
            if len(ahead) == _READ_AHEAD:
                yield from ahead
                ahead = []
    except Exception:
        yield from ahead  # those before a fault are kept
        raise
    yield from ahead


@contextmanager
def faults_as_items(judged: Judged, in_folder: bool = False) -> Iterator[None]:
    """One file must not stop the rest. In a folder, a file that is no input is only skipped."""
    file = judged.file
    try:
        yield
    except KvalitetError as error:
        if in_folder and isinstance(error, NotAnInputError):
            file.skipped = True
            file.notes.append(error.message)
        else:
            judged.items.append(unreadable(Path(file.path), error.message))
    except Exception as error:
        judged.items.append(unreadable(Path(file.path), _internal(error)))
    for item in judged.items:
        item.file = file.path


def sha256_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _count(entry: Entry, item: Item, coverage: Coverage) -> None:
    """For a reader that keeps no count of its own: each entry is one piece of the file."""
    if entry.spec or entry.drawn or item.verdict not in ("unchecked", "error"):
        coverage.read += 1
    else:
        coverage.unread += 1


def item_of(entry: Entry, context: Context) -> Item:
    try:
        if entry.spec:
            item = validate(entry.spec, context)
        elif entry.inspected:
            item = entry.inspected.checked(context)
        elif entry.drawn:
            from kvalitet.validators.drawing import check_drawn

            item = check_drawn(entry.drawn, context)
            item.name = entry.name or item.designation
        else:
            item = Item(entry.name, entry.kind, entry.designation)
    except Exception as error:  # one item must not stop the rest
        item = Item(entry.spec.name, entry.spec.kind) if entry.spec else Item(entry.name, entry.kind or "size")
        item.checks.append(input_rule(item.kind).broken(_internal(error)))
    item.location, item.group, item.balloon = entry.location, entry.group, entry.balloon
    item.checks += entry.checks
    item.notes += entry.notes
    item.values |= entry.values
    item.as_read = _whole_text(entry.mark) if entry.mark else ""
    for decision in entry.accepted:
        accept(item, decision)
    if entry.recognised:
        item.mark_recognised()
    item.minor = entry.minor and item.verdict in ("pass", "unchecked")
    return item


def _whole_text(mark: Mark) -> str:
    """All of a table, so that a change in any of its cells is a change to its item."""
    return ("; ".join(map(" ".join, mark.rows)) or mark.text)[:_LONGEST_AS_READ]


def unreadable(path: Path, message: str) -> Item:
    return Item(shown(Path(path.name or path)), "file", file=shown(path), checks=[FILE_READ.broken(message)])


def shown(path: Path) -> str:
    """A path as text that can be stored; under an ASCII locale Python holds other names as lone surrogates."""
    return os.fsencode(path).decode("utf-8", "replace")


def _internal(error: Exception) -> Text:
    if isinstance(error, MemoryError):
        return Text("capacity.memory")
    return Text("common.internal", cause=f"{type(error).__name__}: {error}"[:200])
