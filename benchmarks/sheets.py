"""`check` of a long sheet to JSON: against the first release, and as the rows grow. Run it in a git clone."""

from __future__ import annotations

import io
import os
import random
import subprocess
import sys
import tarfile
import tempfile
from functools import partial
from pathlib import Path

from measure import ROOT, Usage, compile_package, least_used, report, used

FIRST_RELEASE = "e6d91bb"
ROUNDS = int(sys.argv[1]) if __name__ == "__main__" and sys.argv[1:] else 3


def write_sheet(path: Path, rows: int, requirements: int = 900) -> str:
    """Three readings in a row, drawn at random; about a third of the rows fail."""
    rng = random.Random(1)
    lines = ["name,size_mm,class,part 1,part 2,part 3"]
    for row in range(rows):
        size = round(10 + row % requirements * 450 / requirements, 3)
        readings = ",".join(f"{size + rng.randrange(5, 35) / 1000:.3f}" for _ in range(3))
        lines.append(f"feature {row},{size},{('H7', 'H8', 'k6', 'm6')[row % 4]},{readings}")
    path.write_text("\n".join(lines), encoding="utf-8")
    return str(path)


def unpack_first_release(folder: Path) -> Path:
    packed = subprocess.run(["git", "archive", FIRST_RELEASE, "kvalitet"], cwd=ROOT, capture_output=True, check=True)
    with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as archive:
        archive.extractall(folder)
    return folder


def run_release(root: Path, words: list[str], statuses: tuple[int, ...]) -> Usage:
    command = [sys.executable, "-m", "kvalitet", *words]
    return used(command, statuses, cwd=root, env=os.environ | {"PYTHONPATH": str(root)}, stderr=subprocess.DEVNULL)


def check(root: Path, sheet: str) -> Usage:
    return run_release(root, ["check", sheet, "-o", f"{sheet}.json"], (1,))


def against_first_release(old_root: Path, sheet: str, name: str, at_least: float) -> bool:
    old, new = least_used(ROUNDS, partial(check, old_root, sheet), partial(check, ROOT, sheet))
    detail = f"{new.cpu_s:.1f} s against {old.cpu_s:.1f} s; {old.wall_s / new.wall_s:.2f} in wall time"
    return report(f"{name}, times as fast in CPU time", old.cpu_s / new.cpu_s, at_least=at_least, detail=detail)


def growth(folder: Path) -> list[bool]:
    small, large = (check(ROOT, write_sheet(folder / f"{rows}.csv", rows)) for rows in (10_000, 100_000))
    return [
        report("100,000 rows, peak MB", large.peak_mb, at_most=400),
        report(
            "100,000 rows over 10,000, CPU time", large.cpu_s / small.cpu_s, at_most=12, detail=f"{large.cpu_s:.1f} s"
        ),
        report("100,000 rows over 10,000, memory", large.peak_mb / small.peak_mb, at_most=12),
    ]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        old_root = unpack_first_release(folder / "old")
        for root in (ROOT, old_root):
            compile_package(root)
        repeated, distinct = (write_sheet(folder / f"{n}_sizes.csv", 20_000, n) for n in (900, 20_000))
        results = [
            against_first_release(old_root, repeated, "20,000 rows of 900 requirements", 5),
            *growth(folder),
            against_first_release(old_root, distinct, "20,000 rows, no two of one size", 5),
        ]
    sys.exit(not all(results))
