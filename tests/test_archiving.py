"""An archive gives the rows and the verdict of a plain check, however often it is stopped and wherever it runs."""

import json
import os
import subprocess
import sys
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor

import pandas as pd
import psutil
import pytest

import kvalitet as kv
from kvalitet import dispatch
from kvalitet.archiving import parts
from tests.drawings import save_pdf, text
from tests.support import ROOT, slow_drawing, wait_until


@pytest.fixture
def vault(tmp_path, monkeypatch):
    monkeypatch.setattr(parts, "_FILES_IN_PART", 3)
    folder = tmp_path / "склад [1]"
    folder.mkdir()
    for index, callout in enumerate(["40 H7", "20 t6", "40 m8", "40", "30 k6", "50 H8", "12 h9"]):
        (folder / f"{index}.csv").write_text(f"designation\n{callout}\n25 g6")
    save_pdf(folder / "shaft.pdf", text(0, 0, "40 H7"))
    (folder / "photo.jpg").touch()
    (folder / "profile.toml").write_text("[rules]")
    return folder


def in_order(frame):
    """The checks of one file keep their order, but the files come as they finish. `item` counts within a file."""
    cells = frame.drop(columns="item").sort_values("file", kind="stable").astype(object)
    return cells.where(cells.notna(), None).to_numpy().tolist()


def assert_as_a_plain_check(result, rows, vault, **options):
    report = kv.check(vault, **options)
    assert in_order(pd.read_parquet(rows)) == in_order(report.to_frame("checks"))
    assert (result.summary, result.not_checked) == (report.summary, report.not_checked)
    assert (result.headline, result.exit_status()) == (report.headline, report.exit_status())
    assert json.loads((rows / "_summary.json").read_bytes()) == result.to_dict()


def stop_after(count):
    def progress(label, done, total):
        if done >= count:
            raise KeyboardInterrupt

    return progress


@pytest.mark.parametrize("options", [{}, {"lang": "ru", "ignore": "size.preferred", "general_tolerance": "m"}])
def test_the_rows_are_those_of_a_plain_check(vault, tmp_path, options):
    assert_as_a_plain_check(kv.check_archive(vault, tmp_path / "rows", **options), tmp_path / "rows", vault, **options)


def test_rows_are_written_as_it_goes_and_it_resumes(vault, tmp_path):
    rows, written = tmp_path / "rows", []
    (vault / "profile.toml").unlink()  # it gives no rows, and the files end in any order
    with pytest.raises(KeyboardInterrupt):
        kv.check_archive(vault, rows, progress=stop_after(4))
    assert pd.read_parquet(rows)["file"].nunique() == 4 and not (rows / "_summary.json").exists()
    result = kv.check_archive(vault, rows, progress=lambda *_: written.append(len(list(rows.glob("part-*")))))
    assert (result.file_count, result.resumed_count) == (8, 4)
    assert written[0] < written[-1]
    assert_as_a_plain_check(result, rows, vault)


def test_a_rerun_follows_the_changes(vault, tmp_path):
    rows = tmp_path / "rows"
    kv.check_archive(vault, rows)
    (vault / "0.csv").write_text("designation\n20 t6")
    (vault / "1.csv").unlink()
    (vault / "new.csv").write_text("designation\n8 H7")
    (vault / "shaft.pdf.review.toml").write_text("not TOML")
    result = kv.check_archive(vault, rows)
    assert result.resumed_count == 6
    assert_as_a_plain_check(result, rows, vault)


def test_what_a_power_cut_leaves_is_mended(vault, tmp_path):
    rows = tmp_path / "rows"
    kv.check_archive(vault, rows)
    first, second, *_ = rows.glob("part-*")
    first.write_bytes(first.read_bytes()[:500])
    (rows / "part-copy.parquet").write_bytes(second.read_bytes())
    (rows / ".kvalitet-1.parquet").touch()
    assert_as_a_plain_check(kv.check_archive(vault, rows), rows, vault)
    assert list(rows.glob(".*")) == []


def crashing_reader(*_):
    os._exit(11)


def test_a_file_whose_worker_died_is_tried_again(vault, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        for job in ("check_file", "judge_up_to_marks"):
            patch.setattr(dispatch, job, crashing_reader)
        assert kv.check_archive(vault / "shaft.pdf", tmp_path / "rows").verdict == "error"
    assert kv.check_archive(vault / "shaft.pdf", tmp_path / "rows").verdict == "pass"


def test_rows_are_never_mixed_or_wiped_by_mistake(vault, tmp_path):
    rows = vault / "rows"
    headline = kv.check_archive(vault, rows).headline
    with pytest.raises(kv.OutputError, match="edition"):
        kv.check_archive(vault, rows, edition="gost-1982")
    with pytest.raises(kv.InputError, match="None of the files"):
        kv.check_archive(tmp_path / "mistyped", rows)
    with pytest.raises(kv.OutputError, match="empty folder"):
        kv.check_archive(vault, vault)
    again = kv.check_archive(vault, rows)
    assert (again.headline, again.resumed_count) == (headline, 9)


def test_the_command(run, vault, tmp_path):
    done = run("check", vault, "--archive", tmp_path / "rows")
    assert (done.exit_code, done.stdout.splitlines()[-1]) == (1, kv.check(vault).headline)
    assert (
        json.loads(run("check", vault, "--archive", tmp_path / "rows", "--format", "json").stdout)["resumed_count"] == 9
    )
    refused = run("check", vault, "--archive", tmp_path / "rows", "-o", tmp_path / "a.html")
    assert refused.exit_code == 2 and "--output" in refused.stderr


def test_progress_goes_to_a_log_too(run, vault, tmp_path, monkeypatch):
    monkeypatch.setattr("kvalitet.commands.console._PROGRESS_DELAY_S", 0)
    assert "Checked 0 of 9 files, 0%" in run("check", vault, "--archive", tmp_path / "rows").stderr


def test_any_executor_gives_the_same_report(vault):
    with ThreadPoolExecutor(2) as threads:
        assert kv.check(vault, executor=threads).to_dict() == kv.check(vault).to_dict()
    with pytest.raises(kv.KvalitetError, match="has stopped"):
        kv.check(vault, executor=threads)


class Failing(ThreadPoolExecutor):
    def __init__(self, error):
        super().__init__(1)
        self.error = error

    def submit(self, job, path, *arguments):
        return super().submit(self.fail) if path.endswith("0.csv") else super().submit(job, path, *arguments)

    def fail(self):
        raise self.error


def test_a_lost_task_costs_one_file_and_a_broken_executor_the_run(vault):
    with Failing(TimeoutError()) as executor:
        report = kv.check(vault, executor=executor)
    assert [item.name for item in report.items if item.verdict == "error"] == ["0.csv"]
    with Failing(BrokenExecutor()) as executor, pytest.raises(kv.KvalitetError, match="has stopped"):
        kv.check(vault, executor=executor)


def test_a_worker_with_other_tables_is_refused(vault, monkeypatch):
    versions = iter("abbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb")
    monkeypatch.setattr(dispatch, "data_version", lambda: next(versions))
    with ThreadPoolExecutor(1) as threads, pytest.raises(kv.KvalitetError, match="same release"):
        kv.check(vault, executor=threads)


def test_without_dask_the_option_says_what_to_install(run, vault, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    done = run("check", vault, "--scheduler", "tcp://127.0.0.1:1")
    assert done.exit_code == 2 and "pip install" in done.stderr


def test_a_dask_cluster_that_loses_a_worker(vault, tmp_path):
    distributed = pytest.importorskip("distributed")
    (vault / "slow.dxf").write_text(slow_drawing(500))
    rows = tmp_path / "rows"
    local = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path / "dask"}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster:
        workers = [psutil.Process(nanny.pid) for nanny in cluster.workers.values()]
        words = ["check", vault, "--archive", rows, "--scheduler", cluster.scheduler_address, "--format", "json"]
        with subprocess.Popen([sys.executable, "-m", "kvalitet", *words], cwd=ROOT, stdout=subprocess.PIPE) as command:
            # A worker has a child only once it has begun on a drawing, and that child takes a while to start.
            wait_until(lambda: [worker for worker in workers if worker.children()], 120)[0].kill()
            printed = json.loads(command.communicate(timeout=300)[0])
    report = kv.check(vault)
    assert (command.returncode, printed["headline"]) == (1, report.headline)
    assert in_order(pd.read_parquet(rows)) == in_order(report.to_frame("checks"))
