"""What runs in a worker process: it takes calls from `workers.py` and answers them."""

from __future__ import annotations

import faulthandler
import gc
import os
import pickle
import queue
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import IO, Any

from kvalitet.errors import KvalitetError

_GRACE_S = 5.0
# Most of what a call makes is freed as it ends, so a sweep costs least then. Only a very large file has one sooner.
_OBJECTS_PER_SWEEP, _OBJECTS_LEFT_UNSWEPT = 3_000_000, 1_000_000


def serve(modules: Iterable[str]) -> None:
    """The worker's loop. The worker ends, even within a call, once the caller is gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the caller's to handle
    gc.set_threshold(_OBJECTS_PER_SWEEP)
    gc.enable()
    incoming, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # on Windows, loading a library waits for a read of stdin to end
    os.dup2(2, 1)  # whatever a library prints must not get among the answers
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, calls), daemon=True).start()
    try:
        for module in modules:
            import_module(module)
        gc.freeze()  # modules stay, so no sweep need look at them
        while True:
            function, arguments, timeout_s, memory_bytes = pickle.loads(calls.get())
            if timeout_s:  # for a hang in native code, which would keep `_listen` from running
                faulthandler.dump_traceback_later(timeout_s + _GRACE_S, exit=True)
            pickle.dump(_outcome(function, arguments, memory_bytes), answers)
            answers.flush()
            faulthandler.cancel_dump_traceback_later()
            if gc.get_count()[0] > _OBJECTS_LEFT_UNSWEPT:
                gc.collect()
    finally:
        os._exit(1)  # an orderly exit would wait for the listener's pipe


def _listen(incoming: IO[bytes], calls: queue.SimpleQueue[bytes]) -> None:
    """The pipe closes however the caller ends, even if it is killed."""
    try:
        while True:
            calls.put(pickle.load(incoming))
    finally:
        os._exit(0)


def _outcome(
    function: Callable[..., Any], arguments: tuple[Any, ...], memory_bytes: int | None
) -> tuple[Any, KvalitetError | None]:
    try:
        with _memory_limit(memory_bytes):
            return function(*arguments), None
    except KvalitetError as error:
        return None, error


@contextmanager
def _memory_limit(more_bytes: int | None) -> Iterator[None]:
    """Let this process grow by only so much. Only Linux enforces such a limit."""
    usage = Path("/proc/self/statm")
    if sys.platform != "linux" or more_bytes is None or not usage.exists():
        yield
        return
    import resource

    before = resource.getrlimit(resource.RLIMIT_DATA)
    wanted = int(usage.read_bytes().split()[5]) * resource.getpagesize() + more_bytes
    if before[0] == resource.RLIM_INFINITY or wanted < before[0]:
        resource.setrlimit(resource.RLIMIT_DATA, (wanted, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_DATA, before)
