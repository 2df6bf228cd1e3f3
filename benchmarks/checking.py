"""`check` as a whole process. Needs Linux.

python benchmarks/checking.py one DRAWING     one drawing, over a process that only starts DuckDB
python benchmarks/checking.py folder FOLDER   a folder to an HTML report, against the first release; in a git clone
python benchmarks/checking.py cores [FOLDER]  200 drawings on 2 cores, against 1; for a quiet machine
python benchmarks/checking.py archive         the memory of --archive as the files grow tenfold
"""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from itertools import cycle
from pathlib import Path

from measure import BARE, KVALITET, ROOT, Usage, compile_package, least_used, report, used
from sheets import run_release, unpack_first_release, write_sheet

from kvalitet.readers import DRAWINGS

ANY_VERDICT = (0, 1, 2)
FILES = 200
# Two jobs that share nothing. If the cores are two threads of one, even these are not done twice as fast.
TWO_LOOPS = "import os; child = os.fork(); [str(n) and 0 for n in range(10**7)]; child and os.wait()"


def one(drawing: str) -> bool:
    ours, bare = least_used(7, partial(used, [KVALITET, "check", drawing], (0, 1)), partial(used, BARE))
    detail = f"{ours.wall_s:.2f} s; {ours.cpu_s / bare.cpu_s:.2f} in CPU time"
    return report("one drawing over a bare process", ours.wall_s / bare.wall_s, at_most=4, detail=detail)


def folder(source: str) -> bool:
    with tempfile.TemporaryDirectory() as scratch:
        compile_package(old_root := unpack_first_release(Path(scratch, "old")))
        words = ["check", str(Path(source).resolve()), "-o", f"{scratch}/report.html"]
        old, new = least_used(7, *(partial(run_release, root, words, ANY_VERDICT) for root in (old_root, ROOT)))
    detail = f"{new.wall_s:.2f} s against {old.wall_s:.2f} s; {new.cpu_s / old.cpu_s:.2f} in CPU time"
    return report("a folder to HTML over the first release", new.wall_s / old.wall_s, at_most=1, detail=detail)


def on_cores(count: int, command: list[str]) -> Usage:
    allowed = sorted(os.sched_getaffinity(0))[:count]
    return used(command, ANY_VERDICT, preexec_fn=lambda: os.sched_setaffinity(0, allowed))


def cores(source: str = str(ROOT / "examples")) -> bool:
    drawings = sorted(path for path in Path(source).rglob("*") if path.suffix.lower() in DRAWINGS)
    with tempfile.TemporaryDirectory() as scratch:
        for number, path in zip(range(FILES), cycle(drawings)):
            shutil.copy(path, Path(scratch, f"{number:03}{path.suffix}"))
        single, double = (on_cores(count, [KVALITET, "check", scratch]) for count in (1, 2))
    alone, beside = (on_cores(count, [sys.executable, "-c", TWO_LOOPS]).wall_s for count in (1, 2))
    detail = f"{double.wall_s:.1f} s against {single.wall_s:.1f} s; two bare loops gain {alone / beside:.2f}"
    name = f"{FILES} copies of {len(drawings)} drawings on 2 cores, times as fast as on 1"
    return report(name, single.wall_s / double.wall_s, at_least=1.7, detail=detail)


def archive() -> bool:
    def peak_mb(files: int) -> float:
        with tempfile.TemporaryDirectory() as scratch:
            (vault := Path(scratch, "vault")).mkdir()
            for number in range(files):
                write_sheet(vault / f"{number}.csv", 100)
            command = [KVALITET, "check", str(vault), "--archive", f"{scratch}/rows"]
            return used(command, (1,), stderr=subprocess.DEVNULL).peak_mb

    few, many = peak_mb(200), peak_mb(2000)
    name = "--archive of 600,000 checks in 2000 files over a tenth of them, memory"
    return report(name, many / few, at_most=1.3, detail=f"{many:.0f} MB")


if __name__ == "__main__":
    jobs = {"one": one, "folder": folder, "cores": cores, "archive": archive}
    if not sys.argv[1:] or sys.argv[1] not in jobs:
        sys.exit(__doc__)
    compile_package()
    sys.exit(not jobs[sys.argv[1]](*sys.argv[2:]))
