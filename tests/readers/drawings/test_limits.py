"""Files that are small, but would take any amount of time or memory."""

import sys

import pytest

import kvalitet as kv
from kvalitet import dispatch, judging
from kvalitet.readers import DRAWINGS, capacity
from tests.drawings import checked, designations, new_dxf, save_dxf, save_pdf, save_step, step_dimension, text

MODEL = step_dimension({"": 40}, (-0.1, 0.1))
OTHER = step_dimension({"": 20}, (-0.2, 0.2), first=200)


def refusal(path):
    (item,) = checked(path).items
    assert item.verdict == "error"
    return item.checks[0].message


def nested(path, depth, copies=1, corners=0):
    document = new_dxf()
    document.modelspace().add_text("Ø40H7")
    document.blocks.new("b1").add_text("Ø20h6").set_placement((0, 99))
    document.blocks["b1"].add_lwpolyline([(x, x % 2) for x in range(corners)])
    for level in range(2, depth + 1):
        block = document.blocks.new(f"b{level}")
        for x in range(copies):
            block.add_blockref(f"b{level - 1}", (x, 0))
    document.modelspace().add_blockref(f"b{depth}", (0, 0))
    document.saveas(path)
    return path


@pytest.mark.parametrize("extension", DRAWINGS)
def test_an_oversized_drawing_is_refused(tmp_path, monkeypatch, extension):
    monkeypatch.setattr(capacity, "DRAWING_BYTES", capacity.MB)
    (tmp_path / f"a{extension}").write_bytes(bytes(capacity.MB + 1))
    assert "larger than 1 MB" in refusal(tmp_path / f"a{extension}")


def test_a_deep_block_is_read_or_refused_but_never_passed_over(tmp_path):
    assert designations(checked(nested(tmp_path / "a.dxf", 64))) == ["Ø20 h6", "Ø40 H7"]
    assert "nested more than 64" in refusal(nested(tmp_path / "a.dxf", 65))


def test_each_corner_of_a_repeated_polyline_counts(tmp_path):
    assert "more entities" in refusal(nested(tmp_path / "a.dxf", 5, copies=10, corners=2000))


def test_arrays_count_together(tmp_path, monkeypatch):
    monkeypatch.setattr(capacity, "ARRAY_COPIES", 150)
    document = new_dxf()
    document.blocks.new("a").add_text("Ø40H7")
    for y in (0, 999):
        document.modelspace().add_blockref("a", (0, y)).grid((10, 10), (50, 50))
    document.saveas(tmp_path / "a.dxf")
    assert "more entities" in refusal(tmp_path / "a.dxf")


def test_a_pile_of_texts_is_refused(tmp_path):
    assert "on top of one another" in refusal(nested(tmp_path / "a.dxf", 6, copies=5))


def test_an_endless_text_is_refused(tmp_path):
    assert "100000 characters" in refusal(save_dxf(tmp_path / "a.dxf", texts=["40 H7 " * 20_000]))


@pytest.mark.parametrize("unit", ["7", "*", r"\f", "<stack", "{", "Ø", "1 ", "X.", r"\S\A", "taper ", "±1"])
def test_a_long_run_of_anything_is_got_through(tmp_path, unit):
    path = save_dxf(tmp_path / "a.dxf", [(40, "<>H7")], [unit * (90_000 // len(unit)) + "!"])
    assert "40 H7" in designations(kv.check(path))


@pytest.mark.parametrize(("limit", "words"), [("PDF_PAGES", "2 pages"), ("PAGE_CHARACTERS", "2 characters")])
def test_a_pdf_with_too_much_in_it(tmp_path, monkeypatch, limit, words):
    monkeypatch.setattr(capacity, limit, 2)
    assert words in refusal(save_pdf(tmp_path / "a.pdf", *[text(0, 0, "40 H7")] * 3))


@pytest.mark.parametrize("size", ["100000000 100000000", "1000000000 400"])
def test_a_huge_page_gives_a_picture_of_the_usual_size(tmp_path, size):
    report = checked(save_pdf(tmp_path / "a.pdf", text(0, 0, "40 H7"), page_keys=f"/MediaBox [0 0 {size}]"))
    assert designations(report) == ["40 H7"]
    assert max(report.files[0].sheets[0].picture["size"]) < 5000


def hungry_reader(*arguments):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(judging, "read_file", lambda *_: bytes(3000 * capacity.MB))
        return judging.judge_up_to_marks(*arguments)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_a_drawing_cannot_take_all_the_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(dispatch, "cores", lambda: 2)
    monkeypatch.setattr(dispatch, "judge_up_to_marks", hungry_reader)
    (item,) = kv.check(save_pdf(tmp_path / "a.pdf", text(0, 0, "40 H7"))).items
    assert "memory ran out" in item.checks[0].message


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (MODEL.replace("'diameter'", "(" * 99 + ")" * 99), "nested"),
        (MODEL + "/* " * 100_000 + OTHER, "truncated"),
        (MODEL + step_dimension({"": 20}, (-0.2, 0.2)), "is defined twice"),
        (MODEL + OTHER.replace("(#200,#201)", "((#200),#201)"), "damaged (#202)"),
        (MODEL + OTHER.replace("(#204,#200)", "(#204)"), "damaged (#203)"),
        (MODEL + OTHER.replace("#9);\n#202", "#9)\n#202"), "damaged (#201)"),
    ],
    ids=["nesting", "open comment", "repeated id", "list for a link", "short link", "no semicolon"],
)
def test_no_size_of_a_damaged_model_is_lost_in_silence(tmp_path, data, words):
    report = checked(save_step(tmp_path / "a.stp", data))
    assert report.verdict != "pass"
    assert words in report.items[0].checks[0].message


@pytest.mark.parametrize("stray", ["#7=PRODUCT('Bob's');\n", "FILE_NAME('C:/*.prt');\n", "#7=PRODUCT('a;b');\n"])
def test_odd_strings_hide_no_size(tmp_path, stray):
    path = save_step(tmp_path / "a.stp", stray + MODEL + stray.replace("#7", "#8") + OTHER)
    assert designations(checked(path)) == ["Ø20 ±0.2", "Ø40 ±0.1"]
