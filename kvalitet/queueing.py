"""Which waiting file a free worker takes next."""

from __future__ import annotations

import threading
from collections import Counter
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from kvalitet.files import megabytes
from kvalitet.readers import READERS


class _Waiting(NamedTuple):
    reader: str
    megabytes: float
    call: Callable[[], Any]
    future: Future[Any]


class FileQueue(Executor):
    """Runs calls whose first argument is a path, in threads that each wait for a worker process.

    Loading a reader takes as long as reading a file or two, so a thread keeps to one format while it can. The rare
    formats and the large files go first, so that the end is of small files of one format, which all threads share.
    """

    def __init__(self, threads: int) -> None:
        self._threads = ThreadPoolExecutor(threads)
        self._lock = threading.Lock()
        self._waiting: list[_Waiting] = []
        self._unreleased = 0
        self._readers: dict[int, str] = {}  # of each thread's last file

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        path, call = Path(arguments[0]), partial(function, *arguments, **keywords)
        file = _Waiting(READERS.get(path.suffix.lower(), ""), megabytes(path), call, Future())
        with self._lock:
            self._waiting.append(file)
        self._unreleased += 1
        return file.future

    def release(self) -> None:
        """Let the threads at what has been submitted. They choose better among many files than among the first."""
        for _ in range(self._unreleased):
            self._threads.submit(self._run_next)
        self._unreleased = 0

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._threads.shutdown(wait, cancel_futures=cancel_futures)

    def _run_next(self) -> None:
        file = self._take()
        if file.future.set_running_or_notify_cancel():
            try:
                file.future.set_result(file.call())
            except BaseException as error:
                file.future.set_exception(error)

    def _take(self) -> _Waiting:
        with self._lock:
            own = self._readers.pop(threading.get_ident(), None)
            others = set(self._readers.values())
            counts = Counter(file.reader for file in self._waiting)
            file = min(
                self._waiting,
                key=lambda file: (file.reader != own, file.reader in others, counts[file.reader], -file.megabytes),
            )
            self._waiting.remove(file)
            self._readers[threading.get_ident()] = file.reader
            return file
