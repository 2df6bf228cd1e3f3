"""File access with clear errors. Outputs are written whole or not at all."""

from __future__ import annotations

import os
import stat
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from kvalitet.errors import InputError, OutputError
from kvalitet.texts import Text

PathLike = str | os.PathLike[str]
TEMPORARY_PREFIX = ".kvalitet-"
# pdfium is not thread-safe, even across documents. That matters where no worker process can be started.
PDFIUM_LOCK = threading.Lock()


@contextmanager
def reading(path: PathLike) -> Iterator[None]:
    """Turn a failure to open or read `path` inside the block into an InputError."""
    try:
        yield
    except FileNotFoundError:
        raise InputError(Text("common.no_such_file", path=str(path))) from None
    except OSError as error:
        raise InputError(Text("common.cannot_read", path=str(path), cause=error.strerror or str(error))) from None


def megabytes(path: Path) -> float:
    try:
        return path.stat().st_size / 1e6
    except (OSError, ValueError):  # reading it will say why
        return 0.0


@contextmanager
def replacing(path: PathLike, inputs: Iterable[PathLike] = ()) -> Iterator[Path]:
    """Yield a temporary path that becomes `path` if the block succeeds. Refuses to replace one of `inputs`.

    A link is written through, and a file that is replaced keeps its permissions.
    """
    named = output_path(path)
    with writing(path):
        is_device = named.is_char_device() or named.is_fifo()
    target = named if is_device else Path(os.path.realpath(named))
    temporary = target.parent / f"{TEMPORARY_PREFIX}{os.urandom(6).hex()}{named.suffix}"
    try:
        with writing(path):
            if target.is_dir():
                raise OutputError(Text("common.output_is_folder", path=str(path)))
            if target.exists() and any(_same_file(target, source) for source in inputs):
                raise OutputError(Text("common.output_is_input", path=str(path)))
            target.parent.mkdir(parents=True, exist_ok=True)
            yield temporary
            if is_device:
                target.write_bytes(temporary.read_bytes())
            else:
                _put_in_place(temporary, target)
    finally:
        with suppress(OSError):
            temporary.unlink()


@contextmanager
def writing(path: PathLike) -> Iterator[None]:
    """Turn a failure to write `path` inside the block into an OutputError."""
    try:
        yield
    except OSError as error:
        raise OutputError(Text("common.cannot_write", path=str(path), cause=error.strerror or str(error))) from error


def output_path(path: PathLike) -> Path:
    """A shell leaves ``~`` as it is in quotes and after ``--output=``."""
    return Path(os.path.expanduser(path)).absolute()  # noqa: PTH111 (Path's own raises for an unknown user)


def _put_in_place(temporary: Path, target: Path) -> None:
    if os.name == "posix":
        with suppress(OSError):  # a new file, or a disk with no permissions
            temporary.chmod(stat.S_IMODE(target.stat().st_mode))
    temporary.replace(target)


def write_whole(path: PathLike, content: str | bytes, inputs: Iterable[PathLike] = ()) -> None:
    """Write `content`, text as UTF-8."""
    with replacing(path, inputs) as temporary:
        temporary.write_bytes(content.encode("utf-8", "replace") if isinstance(content, str) else content)


def _same_file(target: Path, source: PathLike) -> bool:
    try:
        return target.samefile(source)
    except OSError:  # an input that was missing
        return False
