"""A drawing that is checked alone is read in a worker and judged in the caller. That must change nothing."""

import os
import pickle
import subprocess
import sys

import pytest

import kvalitet as kv
from kvalitet import dispatch, judging, loading_ahead
from kvalitet.readers.entries import Entry, Reading
from kvalitet.validators.report import Check, plain
from tests.drawings import checked, dimension_line, save_dxf, save_pdf, text
from tests.support import ROOT


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(dispatch, "cores", lambda: 2)


def test_it_gives_what_one_process_gives(tmp_path):
    dxf = save_dxf(tmp_path / "a.dxf", [(40, "<>H7"), (60, "<>"), (20, "<>t6")], ["M12-6H", "Polish all over"])
    pdf = save_pdf(tmp_path / "a.pdf", text(0, 0, "40 H7") + text(0, 60, "Ra 1.6"))
    empty, damaged = save_pdf(tmp_path / "b.pdf", text(0, 0, "Only words")), tmp_path / "c.pdf"
    damaged.write_bytes(b"%PDF and no more")
    for path in (dxf, pdf, empty, damaged):
        alone, in_one = kv.check(path), checked(path)
        assert plain(alone.items) == plain(in_one.items)
        assert plain(alone.files) == plain(in_one.files)


def crash(*_):
    os._exit(11)


def test_a_crash_of_its_reader_is_an_error_item(tmp_path, monkeypatch):
    monkeypatch.setattr(dispatch, "judge_up_to_marks", crash)
    (item,) = kv.check(save_pdf(tmp_path / "a.pdf", text(0, 0, "40 H7"))).items
    assert item.verdict == "error"
    assert "crashed" in item.checks[0].message


def test_the_samples_that_load_the_rules_are_all_read(monkeypatch):
    judged = []
    monkeypatch.setattr(loading_ahead, "_tried", set())
    monkeypatch.setattr(loading_ahead, "judge_marks", lambda *given: judged.append(judging.judge_marks(*given)))
    loading_ahead.load_drawing_rules(until=lambda: False)
    assert [each.file.coverage.read for each in judged] == [1] * len(loading_ahead.SAMPLES)
    loading_ahead.load_drawing_rules(until=lambda: False)
    assert len(judged) == len(loading_ahead.SAMPLES)


def test_a_check_comes_whole_through_a_pipe():
    check = Check("size.measured", "fail", "too large", 3, 1, 2, "mm", "ISO", "scan", 1.5, "agreed")
    assert pickle.loads(pickle.dumps(check)) == check


@pytest.mark.parametrize("count", [3, 256, 600])
def test_the_entries_before_a_reader_s_fault_are_kept(tmp_path, monkeypatch, count):
    def entries():
        yield from (Entry(kv.SizeSpec(name=str(number), designation="40 H7")) for number in range(count))
        raise kv.InputError("the rest is damaged")

    monkeypatch.setattr(judging, "read_file", lambda *_: Reading(entries()))
    (tmp_path / "a.csv").write_text("")
    *read, last = kv.check(tmp_path / "a.csv").items
    assert [item.name for item in read] == [str(number) for number in range(count)]
    assert last.verdict == "error"


@pytest.mark.parametrize(
    ("work", "spared"),
    [
        ("judging.judge_up_to_marks(Path('a.pdf'), ReadOptions(), Context(), False, None)", ["pydantic", "duckdb"]),
        ("loading_ahead.load_drawing_rules(lambda: False)", ["numpy"]),
    ],
)
def test_neither_process_loads_the_other_s_libraries(tmp_path, work, spared):
    save_pdf(tmp_path / "a.pdf", text(0, 0, "40 H7") + text(0, 60, "Ra 1.6") + dimension_line(-20, 60, -3))
    lines = [f"import sys; sys.path.insert(0, {str(ROOT)!r})", "from pathlib import Path"]
    lines += ["from kvalitet import ReadOptions, judging, loading_ahead", "from kvalitet.judging import Context"]
    lines += [work, f"print([name for name in {spared} if name in sys.modules])"]
    done = subprocess.run([sys.executable, "-c", "\n".join(lines)], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("[]\n", "")
