"""The command as a process: its arguments, signals and exit status. Nothing but a verdict gives the status 1."""

from __future__ import annotations

import gc
import os
import signal
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from kvalitet.commands.console import tell
from kvalitet.texts import Text

_NOT_DONE = 2
_received: list[int] = []  # the signals that asked this process to end


def expanded(arguments: Iterable[str]) -> list[str]:
    """What a Unix shell would make of the arguments, for Windows. A name that exists is no pattern."""
    from glob import glob

    result = []
    for argument in arguments:
        if os.path.lexists(argument):
            result.append(argument)
        else:
            pattern = os.path.expandvars(os.path.expanduser(argument))  # noqa: PTH111
            result += sorted(glob(pattern, recursive=True)) or [pattern]  # noqa: PTH207
    return result


@contextmanager
def ending_cleanly() -> Iterator[None]:
    """Let a request to terminate unwind the stack, as Ctrl+C does, so that workers and temporary files go."""
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), _terminate)
    try:
        yield
    except KeyboardInterrupt:
        sys.exit(stopped_status())
    except Exception as error:
        if _received:  # a library has made an error of its own out of the signal
            sys.exit(stopped_status())
        cause = f"{type(error).__name__}: {error}"[:200]
        tell(Text("capacity.memory") if isinstance(error, MemoryError) else Text("common.internal", cause=cause))
        sys.exit(_NOT_DONE)
    finally:
        _drop_unwritten_output()
        gc.freeze()  # spares the sweeps that Python makes as it exits


def never_free(value: object) -> None:
    """Leave a large result to the system as the process ends. A cycle holds it, and the command makes no sweeps."""
    cycle = [value]
    cycle.append(cycle)


def stopped_status() -> int:
    """As a shell reports a signal: 130 for Ctrl+C, 143 for SIGTERM."""
    return 128 + (_received[0] if _received else signal.SIGINT)


def _terminate(number: int, _frame: object) -> None:
    signal.signal(number, lambda *_: None)  # `timeout` and systemd send it twice, which would cut the clean-up short
    _received.append(number)
    sys.exit(stopped_status())


def _drop_unwritten_output() -> None:
    """Python would try a failed write again as it exits, print a traceback and change the status."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
