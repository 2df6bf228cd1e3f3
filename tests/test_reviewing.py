"""Review files, as `check` applies them."""

import io
import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl
import pypdfium2 as pdfium
import pytest
import tomli_w

import kvalitet as kv
from kvalitet.checking import Setup, recheck
from kvalitet.judging import Judged, add_reading, item_of, judge_file
from kvalitet.readers.drawings.mark_reading import read_marks
from kvalitet.readers.review_file import ChangedMeanwhileError, Review, read_review_text, review_path, save_review
from kvalitet.reviewing import decisions_to_keep
from kvalitet.validators.model import Context
from kvalitet.validators.report import Decision
from tests.drawings import save_dxf
from tests.first_article import Sheet
from tests.support import DATA, rule

CALLOUTS = ["Ø40 H7", "Ø65 H7(+0.025/0)", "20 ±0.1", "Ø30"]  # the second has the deviations of another size
BLANK = [0, 100, 20, 104]
HOSTILE = "<script>alert(1)</script>=1+1#read(\"x\")]]>'''\\"


class Drawing:
    def __init__(self, path, callouts=CALLOUTS):
        self.path, self.setup = save_dxf(path, texts=callouts), Setup.of()
        self.judged = judge_file(path, self.setup.options, self.setup.context, False, None)

    def at(self, designation, **keys):
        """An entry for the callout, written from what a JSON report shows."""
        (item,) = [item for item in self.judged.items if item.designation == designation]
        return {"sheet": 1, "box": list(item.balloon.box), "was": designation, **keys}

    def under(self, earlier=None, **entries):
        return recheck(self.judged, Review.parse(tomli_w.dumps(entries)), self.setup, earlier)

    def save(self, **entries):
        review_path(self.path).write_text(tomli_w.dumps({"schema_version": 1, **entries}), "utf-8")


@pytest.fixture
def drawing(tmp_path):
    return Drawing(tmp_path / "a.dxf")


def listed(report):
    return [(item.balloon and item.balloon.number, item.designation, item.verdict) for item in report.items]


def test_each_kind_of_decision_and_no_balloon_moves(drawing, run):
    drawing.save(
        edit=[drawing.at("Ø65 H7(+0.025/0)", text="ф65 Н7", reason="as agreed")],
        drop=[drawing.at("20 ±0.1", reason="a stamp")],
        add=[{"box": BLANK, "text": "Ø12 h9"}],
        accept=[drawing.at("Ø30", rule="size.general", reason="stock size", by="A. N.")],
    )
    before = drawing.path.read_bytes(), review_path(drawing.path).read_bytes()
    expected = [(1, "Ø40 H7", "pass"), (2, "Ø65 H7", "pass"), (4, "Ø30", "pass"), (5, "Ø12 h9", "pass")]
    assert listed(kv.check(drawing.path)) == expected
    result = run("check", drawing.path.parent)
    assert result.exit_code == 0
    assert result.stdout.endswith("(4 passed). Accepted with a finding: 1 item. Dropped by hand: 1 callout\n")
    for said in ('Read as "Ø65 H7(+0.025/0)", corrected', "as agreed", "No. 3", "a stamp", "stock size (A. N.)"):
        assert said in result.stdout
    assert (drawing.path.read_bytes(), review_path(drawing.path).read_bytes()) == before


def test_an_accepted_check_passes_and_still_shows_its_finding(drawing):
    finding = rule(drawing.judged.items[1], "size.deviations")
    report = drawing.under(accept=[drawing.at("Ø65 H7(+0.025/0)", rule="size.deviations", reason="selective assembly")])
    check = rule(report.items[1], "size.deviations")
    assert (finding.verdict, check.verdict, check.accepted) == ("fail", "pass", "selective assembly")
    assert finding.message in check.message
    assert drawing.judged.items[1].verdict == "fail"


def test_accepting_one_rule_leaves_the_others(drawing):
    item = drawing.under(accept=[drawing.at("Ø65 H7(+0.025/0)", rule="size.preferred", reason="x")]).items[1]
    assert item.verdict == "fail"
    assert "no such finding" in item.remarks[0]


def test_an_added_general_note_reaches_the_other_sizes(drawing):
    size = drawing.under(add=[{"box": BLANK, "text": "ISO 2768-m"}]).items[3]
    assert (size.designation, size.values["min_mm"], size.values["max_mm"]) == ("Ø30", 29.8, 30.2)


@pytest.mark.parametrize("text", ["Ø20 t6", "nonsense", "40 H7 and more 12x"])
def test_what_a_person_types_is_checked_like_any_other(drawing, text):
    assert drawing.under(edit=[drawing.at("Ø40 H7", text=text)]).items[0].verdict != "pass"


@pytest.mark.parametrize("change", [{"was": "Ø65 H8"}, {"was": "Ø65 h7(+0.025/0)"}, {"box": BLANK}, {"sheet": 2}])
@pytest.mark.parametrize(
    ("action", "keys"), [("edit", {"text": "Ø65 H7"}), ("drop", {}), ("accept", {"rule": "size.deviations"})]
)
def test_a_decision_that_finds_nothing_is_unchecked_and_changes_nothing(drawing, action, keys, change):
    report = drawing.under(**{action: [drawing.at("Ø65 H7(+0.025/0)", reason="x", **keys) | change]})
    assert listed(report) == [*listed(drawing.judged), (None, "", "unchecked")]


def test_a_decision_outlives_a_better_reader(drawing):
    left, bottom, right, top = drawing.at("Ø40 H7")["box"]
    narrower = {"box": [left + 3, bottom - 0.4, right, top - 0.4]}
    report = drawing.under(
        edit=[narrower | {"was": "40 H7", "text": "⌀40H7"}],
        add=[{"box": drawing.at("20 ±0.1")["box"], "text": "20±0,1"}],
    )
    assert listed(report) == listed(drawing.judged)


def test_two_decisions_on_one_callout_are_not_both_applied(drawing):
    report = drawing.under(edit=[drawing.at("Ø40 H7", text="Ø40 H8"), drawing.at("Ø40 H7", text="Ø40 H9")])
    assert (report.items[0].designation, report.items[-1].verdict) == ("Ø40 H8", "unchecked")


def test_a_drawing_on_which_nothing_was_read_can_be_given_its_callouts(tmp_path):
    drawing = Drawing(tmp_path / "a.dxf", ["Shaft"])
    assert listed(drawing.under()) == [(None, "", "error")]
    assert ("Ø12 h9", "pass") in [row[1:] for row in listed(drawing.under(add=[{"box": BLANK, "text": "Ø12 h9"}]))]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b'[[edit]]\nwas = "', "TOML"),
        (b"schema_version = 2", "2"),
        (b"[[edits]]", "edit"),
        (b'[[drop]]\nbox = [1, 2, 3]\nwas = "a"', "four numbers"),
        (b'[[drop]]\nbox = [1, 2, 3, nan]\nwas = "a"', "four numbers"),
        (b'[[accept]]\nwas = "a"\nrule = "size.limits"\nreason = " "', '"reason" is missing'),
        (b'[[add]]\nbox = [1, 2, 3, 4]\ntext = "a"\nsheet = 0', "whole number"),
        (b"\0" * 100, "zero bytes"),
    ],
)
def test_a_damaged_review_is_an_error_that_loses_nothing(drawing, content, said):
    review_path(drawing.path).write_bytes(content)
    report = recheck(drawing.judged, Review.beside(drawing.path), drawing.setup)
    assert (report.exit_status(), listed(report)[1:]) == (2, listed(drawing.judged))
    assert said in rule(report.items[0], "review.file").message
    assert review_path(drawing.path).read_bytes() == content


def test_a_review_left_behind_by_a_renaming_is_told(drawing):
    drawing.save(add=[{"box": BLANK, "text": "Ø12 h9"}])
    assert len(kv.check(*drawing.path.parent.iterdir()).items) == len(CALLOUTS) + 1
    drawing.path.rename(drawing.path.with_name("b.dxf"))
    assert kv.check(drawing.path.parent).not_checked["review"] == 1


def test_a_review_of_the_first_format_keeps_opening():
    review = Review.parse((DATA / "review_v1.toml").read_text("utf-8"))
    assert {each.action for each in review.decisions} == {
        "edit",
        "confirm",
        "drop",
        "add",
        "accept",
        "number",
        "column",
    }


def test_a_change_keeps_what_was_written_by_hand():
    first = '# In May\nschema_version = 1\n\n# Asked first\n[[add]]\nbox = [1,2,3,4]  # top left\ntext = "R2"\n'
    review = Review.parse(first + '\n# Goes with its entry\n[[add]]\nbox = [5, 6, 7, 8]\ntext = "R3"\n')
    new = Decision("drop", 1, (1.0, 2.0, 3.0, 4.0), "x", reason=f"{HOSTILE}\n[[edit]]")
    changed = review.changed([review.decisions[1]], [new])
    assert changed.text.startswith(first)
    assert set(changed.decisions) == {review.decisions[0], new}
    assert changed.changed([new]).text == first
    inline = Review.parse('# Mine\nadd = [{box = [1, 2, 3, 4], text = "R2"}]\n').changed([], [review.decisions[1]])
    assert (inline.decisions, inline.text[:6]) == (review.decisions, "# Mine")


def test_of_many_who_save_over_one_version_only_one_does(tmp_path):
    path = tmp_path / "a.dxf.review.toml"
    fingerprint = save_review(path, Review.parse("# first"), "")

    def save(number):
        try:
            return save_review(path, Review.parse(f"# {number}"), fingerprint)
        except ChangedMeanwhileError:
            return None

    with ThreadPoolExecutor(8) as threads:
        assert list(filter(None, threads.map(save, range(8)))) == [read_review_text(path)[1]]
    assert list(tmp_path.iterdir()) == [path]


def test_acceptances_and_numbers_carry_over_to_a_moved_callout_and_can_be_kept(drawing, tmp_path):
    old = drawing.under(accept=[drawing.at("Ø65 H7(+0.025/0)", rule="size.deviations", reason="agreed")])
    new = Drawing(tmp_path / "b.dxf", ["Ø8 H9", "Ø65 H7(+0.025/0)", "Ø40 H7", "20 ±0.1"])
    compared = new.under(old)
    expected = [(5, "Ø8 H9", "pass"), (2, "Ø65 H7(+0.025/0)", "pass"), (1, "Ø40 H7", "pass"), (3, "20 ±0.1", "pass")]
    assert listed(compared)[:4] == expected
    assert listed(recheck(new.judged, Review().changed([], decisions_to_keep(compared)), new.setup)) == expected
    changed = Drawing(tmp_path / "c.dxf", ["Ø40 H7", "Ø65 H7(+0.026/0)"])
    assert listed(changed.under(old))[1] == (2, "Ø65 H7(+0.026/0)", "fail")


def test_what_a_person_mended_before_is_not_taken_on_trust_in_the_next_revision(drawing):
    old = drawing.under(edit=[drawing.at("Ø40 H7", text="Ø40 H8")], add=[{"box": BLANK, "text": "Ø12 h9"}])
    report = drawing.under(old)
    assert (report.items[0].change, rule(report.items[0], "revision.corrected").verdict) == ("same", "unchecked")
    assert rule(report.items[-1], "revision.removed").verdict == "unchecked"


def test_an_acceptance_reaches_the_inspector_but_forgives_no_reading(drawing, tmp_path):
    report = drawing.under(accept=[drawing.at("Ø65 H7(+0.025/0)", rule="size.deviations", reason="agreed")])
    sheet = Sheet(report, tmp_path)
    assert [sheet.edit(1, measured=reading).verdicts()[1] for reading in (65.02, 65.04)] == ["pass", "fail"]


def test_a_column_is_given_its_role(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text(
        "designation,measured,Zweites\n40 H7,40.01,none\n40 H7,40.01,41\n".replace("none", "40.01"), "utf-8"
    )
    for header, role, verdict in (
        ("Zweites", "measured", "fail"),
        ("Zweites", "ignore", "pass"),
        ("Nein", "ignore", None),
    ):
        review_path(path).write_text(tomli_w.dumps({"column": [{"header": header, "role": role}]}), "utf-8")
        report = kv.check(path)
        assert report.verdict == verdict if verdict else report.not_checked["review"] == 1


def test_an_acceptance_with_no_box_holds_only_for_the_same_finding(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("designation,measured\n40 H7,40.026\n", "utf-8")
    (item,) = kv.check(path).items
    accept = {"was": "40 H7", "rule": "size.measured", "finding": rule(item, "size.measured").message, "reason": "x"}
    review_path(path).write_text(tomli_w.dumps({"accept": [accept]}), "utf-8")
    assert kv.check(path).verdict == "pass"
    path.write_text("designation,measured\n40 H7,40.5\n", "utf-8")
    assert kv.check(path).verdict == "fail"


def test_hostile_text_stays_text_in_every_output(drawing, tmp_path):
    report = drawing.under(
        edit=[drawing.at("Ø40 H7", text=HOSTILE, reason=f"{HOSTILE}\x1b[2J")],
        accept=[drawing.at("Ø65 H7(+0.025/0)", rule="size.deviations", reason=f"=HYPERLINK(1){HOSTILE}")],
        add=[{"box": BLANK, "text": "=cmd|1"}],
    )
    html = kv.render(report, "html")
    assert "<script>" not in html
    assert "&lt;script&gt;" in html
    assert "\x1b" not in kv.render(report, "text")
    assert HOSTILE in "".join(ElementTree.fromstring(kv.render(report, "junit")).itertext())
    assert json.loads(kv.render(report, "json"))["items"][0]["decisions"][0]["text"] == HOSTILE
    printed = "".join(page.get_textpage().get_text_range() for page in pdfium.PdfDocument(kv.render(report, "pdf")))
    assert '#read("x")' in "".join(printed.split()).replace("\u200b", "")
    book = openpyxl.load_workbook(io.BytesIO(kv.render(report, "xlsx")))
    cells = [cell for sheet in book for row in sheet.rows for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
    assert any(HOSTILE in str(cell.value) for cell in cells)
    kv.write_report(report, tmp_path / "r.csv")
    assert ",=cmd" not in (tmp_path / "r.csv").read_text("utf-8-sig")
    kv.write_ballooned(report, tmp_path / "b.pdf")
    kv.write_report(report, tmp_path / "r.json")
    assert kv.render(kv.load_report(tmp_path / "r.json"), "html") == html


@pytest.mark.parametrize(("doubtful", "before"), [(False, "warning"), (True, "unchecked")])
def test_a_recognised_reading_can_fail_once_it_is_confirmed(drawing, doubtful, before):
    entry = drawing.at("Ø65 H7(+0.025/0)")
    marks = [replace(mark, recognised=True, doubtful=doubtful) for mark in drawing.judged.drawing.marks]
    drawing.judged = Judged(drawing.judged.file)
    found = read_marks(replace(judge_file(drawing.path, kv.ReadOptions(), Context(), False, None).drawing, marks=marks))
    add_reading(drawing.judged, found, lambda each: item_of(each, Context()))
    assert drawing.under().items[1].verdict == before
    first, confirmed, *_ = drawing.under(confirm=[entry]).items
    assert (confirmed.verdict, confirmed.recognised, first.recognised) == ("fail", False, True)
