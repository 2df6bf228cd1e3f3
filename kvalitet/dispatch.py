"""Where each file is checked: in this process, in a worker process, or on the caller's executor."""

from __future__ import annotations

import queue
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from kvalitet._version import __version__
from kvalitet.errors import KvalitetError
from kvalitet.files import PathLike, megabytes
from kvalitet.judging import (
    Judged,
    add_reading,
    faults_as_items,
    item_of,
    judge_file,
    judge_marks,
    judge_up_to_marks,
    shown,
    unreadable,
)
from kvalitet.loading_ahead import load_drawing_rules
from kvalitet.queueing import FileQueue
from kvalitet.readers import DRAWINGS, MODELS, capacity
from kvalitet.readers.entries import Entry, ReadOptions
from kvalitet.readers.frames import is_frame, read_frame
from kvalitet.readers.profile import load_profile
from kvalitet.readers.review_file import Review
from kvalitet.readers.specs import read_document
from kvalitet.reviewing import options_under, reviewed
from kvalitet.sources import Source
from kvalitet.standards.arguments import positive
from kvalitet.standards.iso286.editions import known_edition
from kvalitet.tables.store import data_version
from kvalitet.texts import Text
from kvalitet.validators.context import Context
from kvalitet.validators.coverage import Coverage
from kvalitet.validators.profile import Profile
from kvalitet.validators.report import InputFile, Item
from kvalitet.workers import WorkerError, Workers, cores

_FRAME = "DataFrame"  # what stands for a file name
_DRAWING_S, _DRAWING_S_PER_MB = 60, 5  # the default time limit of a drawing
# No native code reads these, so a small one is checked sooner than a worker starts.
_PLAIN_TEXT = (".toml", ".json", ".csv", ".tsv", ".txt")
_WORTH_A_WORKER_MB = 0.1
# Files sent off and not yet taken back: enough to keep every worker busy, few enough for flat memory.
_UNDER_WAY_PER_CORE, _UNDER_WAY_ON_EXECUTOR = 16, 512
_WAKE_S = 0.2  # on Windows, Ctrl+C does not end a wait

_T = TypeVar("_T")


class Result(NamedTuple):
    """`file` is None for a model or a dict."""

    file: InputFile | None
    items: list[Item]


class CutShort(Result):
    """The result of a file whose worker died or ran out of time. Another try may go better."""


@dataclass(frozen=True)
class Setup:
    """What one run sets for all its files."""

    options: ReadOptions
    context: Context
    timeout_s: float | None
    profile: Profile

    @classmethod
    def of(
        cls,
        edition: str | None = None,
        general_tolerance: str | None = None,
        options: ReadOptions | None = None,
        timeout_s: float | None = None,
        progress: Callable[[str, int, int], None] | None = None,
        profile: PathLike | Mapping[str, Any] | Profile | None = None,
        ignore: str | Iterable[str] = (),
    ) -> Setup:
        """From the arguments of `check`."""
        general = general_tolerance
        if general:
            from kvalitet.standards.iso286.general import parse_general_class  # most runs need not load the tables here

            general = parse_general_class(general)
        context = Context(edition and known_edition(edition), general, progress)
        company = Profile() if profile is None else load_profile(profile)
        company = company.ignoring([ignore] if isinstance(ignore, str) else ignore)
        options = options or ReadOptions()
        options = replace(options, known_columns={**company.columns, **options.known_columns})
        return cls(options, context, None if timeout_s is None else positive(timeout_s, "timeout_s"), company)

    def portable(self) -> Setup:
        """What another process needs of it, in a form that can be pickled."""
        options = replace(self.options, columns=dict(self.options.columns))
        return Setup(options, replace(self.context, progress=None), self.timeout_s, Profile())

    def aside(self, **options: Any) -> Setup:
        """For a file that is only compared with."""
        quiet = replace(self.context, progress=None)
        return replace(self, options=replace(self.options, pictures=False, **options), context=quiet)


def checked(
    sources: Sequence[Source], setup: Setup, executor: Executor | None
) -> Generator[tuple[int, Result], None, None]:
    """The position and result of each source, as they finish. Closing the generator stops what is still running."""
    if executor is None and _is_lone_drawing(sources, setup):
        yield 0, _in_two_processes(*sources[0], setup)
        return
    with ExitStack() as stack:
        if executor is None:
            threads = stack.enter_context(FileQueue(cores()))
            job = partial(_in_worker, stack.enter_context(Workers()))
            sent = _Sent(threads, job, cores() * _UNDER_WAY_PER_CORE)
        else:
            sent = _Sent(executor, partial(_on_executor, _release()), _UNDER_WAY_ON_EXECUTOR)
        stack.callback(sent.cancel)
        portable = setup.portable()
        has_workers = executor or any(_needs_worker(path, setup, len(sources) > 1) for path in _paths(sources))
        for index, (source, in_folder) in enumerate(sources):
            if isinstance(source, Path) and has_workers:
                sent.add(index, source, in_folder, portable)
            else:
                yield index, _in_process(source, in_folder, setup)
            yield from sent.finished(leaving=sent.room - 1)
        yield from sent.finished(leaving=0)


def _paths(sources: Sequence[Source]) -> Iterator[Path]:
    return (source for source, _ in sources if isinstance(source, Path))


class _Sent:
    """The files that are under way on an executor."""

    def __init__(self, executor: Executor, job: Callable[..., Result], room: int) -> None:
        self.room, self._executor, self._job = room, executor, job
        self._under_way: dict[Future[Result], tuple[int, Path]] = {}
        self._done: queue.SimpleQueue[Future[Result]] = queue.SimpleQueue()

    def add(self, index: int, path: Path, in_folder: bool, setup: Setup) -> None:
        try:
            # As text, since the machine that takes it may be of another system.
            future = self._executor.submit(self._job, str(path.absolute()), str(path), in_folder, setup)
        except Exception as error:
            raise _executor_failed(error) from error
        self._under_way[future] = index, path
        future.add_done_callback(self._done.put)

    def finished(self, leaving: int) -> Iterator[tuple[int, Result]]:
        """Those that are done, waiting until no more than `leaving` are not."""
        while len(self._under_way) > leaving or not self._done.empty():
            if isinstance(self._executor, FileQueue):
                self._executor.release()
            try:
                future = self._done.get(timeout=_WAKE_S)
            except queue.Empty:
                continue
            index, path = self._under_way.pop(future)
            yield index, _result_of(future, path)

    def cancel(self) -> None:
        for future in self._under_way:
            with suppress(Exception):  # a cluster that has gone
                future.cancel()


def _result_of(future: Future[Result], path: Path) -> Result:
    try:
        return future.result()
    except KvalitetError:
        raise
    except (BrokenExecutor, CancelledError, ImportError) as error:  # no other file would fare better
        raise _executor_failed(error) from error
    except Exception as error:  # as when Dask gives up a task whose workers keep dying
        return _cut_short(path, Text("archive.file_lost", cause=_cause(error)))


def _executor_failed(error: BaseException) -> WorkerError:
    return WorkerError(Text("archive.executor_failed", cause=_cause(error)))


def _cause(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".removesuffix(": ")[:200]


def _cut_short(path: Path, message: str) -> CutShort:
    return CutShort(InputFile(shown(path)), [unreadable(path, message)])


def _release() -> str:
    return f"{__version__} ({data_version()})"


def _on_executor(release: str, path: str, named: str, in_folder: bool, setup: Setup) -> Result:
    """A drawing gets a worker process there too, so that it keeps its limits and cannot bring the executor down."""
    if release != _release():
        raise WorkerError(Text("archive.other_release", there=_release(), here=release))
    if not _needs_worker(Path(path), setup, among_others=True):
        return Result(*check_file(Path(path), setup.options, setup.context, in_folder, Path(named)))
    with Workers() as workers:
        return _in_worker(workers, path, named, in_folder, setup)


def _needs_worker(path: Path, setup: Setup, among_others: bool) -> bool:
    if setup.timeout_s or path.suffix.lower() in DRAWINGS:
        return True
    return among_others and (path.suffix.lower() not in _PLAIN_TEXT or megabytes(path) > _WORTH_A_WORKER_MB)


def _in_process(source: Any, in_folder: bool, setup: Setup) -> Result:
    if isinstance(source, Path):
        return Result(*check_file(source, setup.options, setup.context, in_folder))
    if is_frame(source):
        judged = Judged(InputFile(_FRAME, coverage=Coverage()))
        with faults_as_items(judged):
            add_reading(judged, read_frame(source, setup.options), lambda entry: item_of(entry, setup.context))
        return Result(judged.file, judged.items)
    entries = read_document(dict(source)).entries if isinstance(source, Mapping) else [Entry(source)]
    return Result(None, [item_of(entry, setup.context) for entry in entries])


def _in_worker(workers: Workers, path: str, named: str, in_folder: bool, setup: Setup) -> Result:
    try:
        return Result(*call_within_limits(workers, check_file, Path(path), in_folder, setup, Path(named)))
    except WorkerError as error:
        return _cut_short(Path(named), error.message)


def _is_lone_drawing(sources: Sequence[Source], setup: Setup) -> bool:
    """A time limit that was asked for holds for the rules too, so then they stay in the worker."""
    path = sources[0][0] if len(sources) == 1 else None
    is_drawn = isinstance(path, Path) and path.suffix.lower() in DRAWINGS and path.suffix.lower() not in MODELS
    return is_drawn and not setup.timeout_s and cores() > 1


def _in_two_processes(path: Path, in_folder: bool, setup: Setup) -> Result:
    """The worker finds the marks while this process loads the rules, which takes about as long, and judges them."""
    review = Review.beside(path)
    setup = replace(setup, options=options_under(review, setup.options))
    with ThreadPoolExecutor(1) as thread, Workers() as workers:
        marking = thread.submit(call_within_limits, workers, judge_up_to_marks, path, in_folder, setup, path)
        load_drawing_rules(until=marking.done)
        while not marking.done():
            wait([marking], _WAKE_S)
    try:
        judged = judge_marks(marking.result(), setup.context)
    except WorkerError as error:
        return _cut_short(path, error.message)
    return Result(*_under_review(judged, review, setup.context))


def call_within_limits(
    workers: Workers, job: Callable[..., _T], path: Path, in_folder: bool, setup: Setup, named: Path
) -> _T:
    """Call `check_file`, or its like, in a worker. A drawing has limits on time and memory, which grow with it."""
    timeout_s, memory_bytes = setup.timeout_s, None
    if path.suffix.lower() in DRAWINGS:
        timeout_s = timeout_s or round(_DRAWING_S + _DRAWING_S_PER_MB * megabytes(path))
        memory_bytes = capacity.drawing_memory(megabytes(path) * capacity.MB)
    setup = setup.portable()
    arguments = path.absolute(), setup.options, setup.context, in_folder, named
    return workers.call(job, *arguments, timeout_s=timeout_s, memory_bytes=memory_bytes)


def check_file(
    path: Path, options: ReadOptions, context: Context, in_folder: bool, named: Path | None = None
) -> tuple[InputFile, list[Item]]:
    """One file under the review beside it. Findings are accepted later, once the whole report has them all."""
    review = Review.beside(path)
    judged = judge_file(path, options_under(review, options), context, in_folder, named)
    return _under_review(judged, review, context)


def _under_review(judged: Judged, review: Review, context: Context) -> tuple[InputFile, list[Item]]:
    return reviewed(judged, review, context) if review.text else (judged.file, judged.items)
