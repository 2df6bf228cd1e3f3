"""Calls made in worker processes, so that a crash or a hang costs one call.

The workers are plain subprocesses that speak pickle over pipes. No library pool serves, as
``benchmarks/libraries.py`` shows:

- pebble starts its workers by multiprocessing. That imports the caller's main module again, which breaks a script with
  no ``__main__`` guard, or forks, which is unsafe among threads.
- loky has no time limit for a call, and one crash fails all the calls in the pool.
- pebble on loky's processes has neither fault, but adds nearly a whole DuckDB start to each check of a drawing.
"""

from __future__ import annotations

import atexit
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from kvalitet.errors import KvalitetError
from kvalitet.texts import Text

T = TypeVar("T")
_START = (
    "import gc, sys; gc.disable(); sys.path[:] = sys.argv[2:]; "
    "from kvalitet.worker_loop import serve; serve(sys.argv[1].split())"
)
# The last two keep glibc from giving each large array back to the system, only to ask for it again.
_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "MALLOC_MMAP_THRESHOLD_": "32000000", "MALLOC_TRIM_THRESHOLD_": "64000000"}
_START_S = 60.0
_IDLE_S = 30.0  # a worker is kept this long for the next call
_LONGEST_S = 1e6  # timers refuse far more


class WorkerError(KvalitetError):
    """The worker died or ran out of time."""


class _Worker:
    def __init__(self, modules: Iterable[str] = ()) -> None:
        paths = [str(Path(entry).absolute()) for entry in sys.path]
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, " ".join(modules), *paths],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            cwd=Path(sys.executable).parent,  # on Windows, a process's folder cannot be deleted
            env=os.environ | _ENVIRONMENT,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self.is_ready = False
        self.retirement: threading.Timer | None = None

    def call(
        self,
        function: Callable[..., Any],
        arguments: tuple[Any, ...],
        timeout_s: float | None,
        memory_bytes: int | None = None,
    ) -> Any:
        assert self.process.stdin and self.process.stdout
        expired = threading.Event()

        def expire() -> None:
            expired.set()
            self.process.kill()

        # Pickled twice, so that the worker's main thread, not its listener, imports what the call names.
        message = pickle.dumps((function, arguments, timeout_s, memory_bytes))
        timer = _timer(timeout_s or _LONGEST_S, expire)
        try:
            pickle.dump(message, self.process.stdin)
            self.process.stdin.flush()
            answer, error = pickle.load(self.process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self.close()
            if expired.is_set():
                raise WorkerError(Text("read.timed_out", seconds=round(timeout_s or 0, 3))) from None
            raise WorkerError(Text("read.crashed", status=self.process.returncode)) from None
        finally:
            timer.cancel()
        if error:
            raise error
        return answer

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        self.close_pipes()

    def close_pipes(self) -> None:
        for pipe in (self.process.stdin, self.process.stdout):
            with suppress(OSError):
                if pipe:
                    pipe.close()


_lock = threading.Lock()
_idle: list[_Worker] = []


def _disown_workers() -> None:
    """A forked child must neither use its parent's workers nor, by holding their pipes, keep them alive."""
    global _lock
    _lock = threading.Lock()
    while _idle:
        _idle.pop().close_pipes()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_workers)


class Workers:
    """One caller's use of the workers. Any thread may `call`; leaving the block ends the calls still running."""

    def __init__(self) -> None:
        self._busy: set[_Worker] = set()
        self._ended = False

    def __enter__(self) -> Workers:
        return self

    def __exit__(self, *_: object) -> None:
        self._ended = True
        for worker in list(self._busy):
            worker.process.kill()

    def call(
        self,
        function: Callable[..., T],
        *arguments: Any,
        timeout_s: float | None = None,
        memory_bytes: int | None = None,
    ) -> T:
        """`function(*arguments)` in a worker. The time limit leaves out the worker's own start.

        A KvalitetError is raised again here. Any other exception counts as a crash.
        """
        if not _can_start():
            return function(*arguments)
        if self._ended:
            raise WorkerError(Text("read.call_stopped"))
        worker = _take() or _start()
        self._busy.add(worker)
        try:
            if self._ended:  # while it was starting
                worker.process.kill()
            if not worker.is_ready:
                worker.call(callable, (function,), _START_S)  # has it import the function's module
                worker.is_ready = True
            result: T = worker.call(function, arguments, timeout_s and min(timeout_s, _LONGEST_S), memory_bytes)
        except BaseException:
            worker.close()
            raise
        finally:
            self._busy.discard(worker)
        _keep(worker)
        return result


def _start() -> _Worker:
    try:
        return _Worker()
    except OSError as error:
        raise WorkerError(Text("read.no_worker", cause=str(error))) from error


def start_ahead(modules: Sequence[str], count: int = 1) -> None:
    """Start workers that import `modules` while the caller gets ready to call them."""
    with suppress(OSError):  # the call will try again, and say why
        while _can_start() and len(_idle) < count:
            _keep(_Worker(modules))


def _keep(worker: _Worker) -> None:
    with _lock:
        worker.retirement = _timer(_IDLE_S, lambda: _retire(worker))
        _idle.append(worker)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _can_start() -> bool:
    """In a frozen program, or one that embeds Python, `sys.executable` is that program and not an interpreter."""
    return not getattr(sys, "frozen", False) and Path(sys.executable or "").name.lower().startswith(("python", "pypy"))


def _take() -> _Worker | None:
    with _lock:
        while _idle:
            worker = _idle.pop()
            if worker.retirement:
                worker.retirement.cancel()
            if worker.process.poll() is None:
                return worker
            worker.close()
    return None


def _retire(worker: _Worker) -> None:
    with _lock:
        if worker not in _idle:
            return
        _idle.remove(worker)
    worker.close()


@atexit.register
def _close_idle() -> None:
    workers = list(iter(_take, None))
    for worker in workers:  # so that they end side by side
        worker.process.kill()
    for worker in workers:
        worker.close()


def _timer(seconds: float, action: Callable[[], None]) -> threading.Timer:
    timer = threading.Timer(seconds, action)
    timer.daemon = True
    timer.start()
    return timer
