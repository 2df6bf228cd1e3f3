"""Tolerance frames and roughness."""

import pytest

from kvalitet.standards.grammar.phrases import read_annotation
from kvalitet.validators import context_rules
from kvalitet.validators.geometric.spec import GeometricSpec
from kvalitet.validators.model import Context
from kvalitet.validators.registry import validate
from tests.support import check_one, rule


def frame(text, **more):
    return GeometricSpec.from_frame(read_annotation(text), **more)


def findings(checks):
    return {check.rule.partition(".")[2]: check.verdict for check in checks if check.verdict != "pass"}


@pytest.mark.parametrize(
    ("text", "more", "found"),
    [
        ("⌖|Ø0.1(M)|A|B(M)|C", {}, {}),
        ("⌖|Ø0(M)|A", {}, {}),
        ("⌖|Ø0.1", {}, {}),
        ("⌓|0.1", {}, {}),
        ("↗|0.016|А-Б", {"standard": "gost"}, {}),
        ("◎|R0.008|А", {"standard": "gost"}, {}),  # a diameter of 0.016
        ("⊥|0.1|X", {}, {}),
        ("⊥|0.1", {"datums": None}, {}),
        ("⌭|0.01|A", {}, {"datum": "fail"}),
        ("⊥|0.1", {}, {"datum": "fail"}),
        ("⌖|Ø0.1|A|B|C|D", {}, {"datum_count": "fail"}),
        ("⌖|Ø0.1|A|А", {}, {"datum_count": "warning"}),
        ("⊥|0.1|O", {}, {"datum_letter": "warning"}),
        ("⊥|0.1|X", {"standard": "iso"}, {"datum_letter": "warning"}),
        ("↗|0.1|A(M)", {}, {"datum_modifier": "warning"}),
        ("⏥|Ø0.1", {}, {"zone_form": "fail"}),
        ("◎|0.1|A", {}, {"zone_form": "warning"}),
        ("○|0.1(M)", {}, {"modifier": "fail"}),
        ("⌓|0.1(M)|A", {}, {"modifier": "warning"}),  # only recalled
        ("=|0.1|A", {}, {"datum": "warning"}),  # likewise
        ("◎|Ø0.1(M)|A", {"standard": "asme"}, {"modifier": "warning"}),
        ("⏥|0", {}, {"zone": "fail"}),
        ("⏥|0.1", {"projected_mm": 10}, {"projected": "warning"}),
        ("⏤|0.1/100", {"overall_zone_mm": 0.1}, {"per_length": "warning"}),
        ("↗|0.015|А", {"standard": "gost"}, {"series": "warning"}),
        ("○|0.013", {"size": "30 k6"}, {"within_size": "warning"}),
        ("⏤|Ø0.05", {"size": "30 k6"}, {}),  # an axis may bend beyond the size's tolerance
        ("○|0.004", {"size": "Ø30"}, {"free_size": "warning"}),
        ("○|0.1", {"size": "Ø30"}, {}),
        ("⊥|0.1", {"datums": ["0.5"]}, {"input": "error"}),
    ],
)
def test_frames(text, more, found):
    assert findings(validate(frame(text, **more), Context()).checks) == found


def test_the_values_of_a_frame():
    item = check_one("geometric", characteristic="coaxiality", zone_mm=0.02, datums=["A-B", "C"])
    assert item.verdict == "pass"
    assert [item.values[key] for key in ("characteristic", "zone_mm", "datums")] == ["coaxiality", 0.02, ["A-B", "C"]]


HOLE = {"size": "10 +0.1/0", "feature": "hole"}


@pytest.mark.parametrize(
    ("text", "more", "found"),
    [
        ("⌖|Ø0.1|A", {"measured_mm": [0, 0.1]}, {}),
        ("⌖|Ø0.1|A", {"measured_mm": 0.1001, "measured_size_mm": 10.1, **HOLE}, {"measured": "fail"}),
        ("⌖|Ø0.1|A", {"measured_mm": -0.3}, {"measured": "unchecked"}),
        ("⌖|Ø0.1|A", {"measured_offsets_mm": [[0.03, -0.04]]}, {}),
        ("⌖|Ø0.1|A", {"measured_offsets_mm": [[0.04, 0.04]]}, {"measured": "fail"}),
        ("⌖|R0.05|A", {"measured_offsets_mm": [[0.03, -0.04]]}, {}),
        ("⌖|0.1|A", {"measured_offsets_mm": [[0.04, 0.04]]}, {"measured": "unchecked"}),
        ("⌖|0.1|A", {"measured_offsets_mm": [0.051]}, {"measured": "fail"}),
        ("⌖|Ø0.1(M)|A", {"measured_mm": 0.13, "measured_size_mm": 10.03, **HOLE}, {}),
        ("⌖|Ø0.1(M)|A", {"measured_mm": 0.131, "measured_size_mm": 10.03, **HOLE}, {"measured": "fail"}),
        ("⌖|Ø0.1(L)|A", {"measured_mm": 0.17, "measured_size_mm": 10.03, **HOLE}, {}),
        ("⌖|Ø0.1(M)|A", {"measured_mm": [0.13, 0.13], "measured_size_mm": [10.09, 10], **HOLE}, {"measured": "fail"}),
        ("⌖|Ø0.1(M)|A", {"measured_mm": 0.25, "measured_size_mm": 10.2, **HOLE}, {"measured": "fail", "size": "fail"}),
        (
            "⌖|Ø0.1(M)|A",
            {"measured_mm": 0.15, "measured_size_mm": 10.1, "max_zone_mm": 0.14, **HOLE},
            {"measured": "fail"},
        ),
        ("⌖|Ø0.1(M)|A", {"measured_mm": 0.15}, {"measured": "unchecked"}),
        (
            "⌖|Ø0.1(M)|A",
            {"measured_mm": 0.15, "measured_size_mm": 10.1, "size": "10 +0.1/0"},
            {"measured": "unchecked"},
        ),
        ("⌖|Ø0.1(M)|A", {"measured_mm": 0.21, **HOLE}, {"measured": "fail"}),  # no size gives that much
        ("⌖|Ø0.1(M)|A", {"measured_mm": 0.15, "bonus_mm": 0.05}, {}),
        ("⌖|Ø0.1(M)|A", {"measured_mm": 0.25, "bonus_mm": 0.2, **HOLE}, {"measured": "fail", "bonus": "warning"}),
        ("○|0.1", {"measured_mm": 0.15, "bonus_mm": 0.05}, {"measured": "fail", "bonus": "warning"}),
        ("⌖|Ø0.1(M)|A", {"measured_mm": [0, 0, 0], "measured_size_mm": [10, 10], **HOLE}, {"input": "error"}),
    ],
)
def test_readings(text, more, found):
    assert findings(validate(frame(text, **more), Context()).checks) == found


def test_a_failure_says_what_the_bonus_allowed():
    item = validate(frame("⌖|Ø0.1(M)|A", measured_mm=0.2, measured_size_mm=10.03, **HOLE), Context())
    assert (rule(item, "geometric.measured").max, item.values["virtual_size_mm"]) == (0.13, 9.9)


@pytest.mark.parametrize(
    ("datums", "defined", "complete", "verdict"),
    [
        (["A-B", "C(M)"], "ABC", True, "pass"),
        (["АБ"], "AБ", True, "pass"),  # a Cyrillic and a Latin А
        (["A-B"], "A", True, "fail"),
        (["A-B"], "A", False, "unchecked"),
    ],
)
def test_datums_against_the_drawing(datums, defined, complete, verdict):
    (check,) = context_rules.check_datums_defined(datums, set(defined), complete)
    assert check.verdict == verdict


def test_a_feature_may_be_only_part_of_its_datum():
    assert [len(context_rules.check_own_datum(datums, {"A"})) for datums in (["A"], ["A-B"], ["B"])] == [1, 0, 0]


@pytest.mark.parametrize(
    ("texts", "idle"),
    [
        (["○|0.02", "⌭|0.01"], [0]),
        (["○|0.01", "⌭|0.01", "↗|0.02|A"], []),
        (["⌰|0.01|A", "↗|0.02|A"], [1]),
        (["⌰|0.01|A", "↗|0.02|B"], []),
        (["⌖|Ø0.1|A|B", "⊥|Ø0.2|A"], [1]),
        (["⌭|0.01", "⏤|Ø0.05"], []),
    ],
)
def test_frames_on_one_feature(texts, idle):
    assert [index for index, _ in context_rules.check_frames_on_feature(list(map(frame, texts)))] == idle


@pytest.mark.parametrize(("lower", "count"), [("⌖|Ø0.1|A", 0), ("⌖|Ø0.5|A", 1), ("⌖|Ø0.1|B", 1)])
def test_composite_frames(lower, count):
    assert len(context_rules.check_composite(frame("⌖|Ø0.5|A|B"), frame(lower))) == count


def test_the_general_class():
    known, unknown = (context_rules.check_general_geometric(letter)[0] for letter in "KM")
    assert (known.verdict, unknown.verdict) == ("pass", "fail")
    assert "runout 0.2" in known.message


@pytest.mark.parametrize(
    ("keys", "found"),
    [
        ({"designation": "Ra 1.6", "size": "25 H7", "measured_um": [1.6, 0.2]}, {}),
        ({"designation": "Ra 2,5"}, {}),
        ({"designation": "Ra 63 µin"}, {}),
        ({"designation": "Ra 1.5"}, {"series": "warning"}),
        ({"designation": "Rq 2"}, {"series": "unchecked"}),
        ({"designation": "Ra 6.3", "size": "25 H7"}, {"within_size": "warning"}),
        ({"designation": "Rz 25", "size": "25 H7"}, {"within_size": "warning"}),
        ({"designation": "Ra 0.4", "size": "25"}, {"free_size": "warning"}),
        ({"designation": "Ra 1.6", "measured_um": 1.61}, {"measured": "fail"}),
        ({"designation": "Ra 0.8...1.6", "measured_um": 0.7}, {"measured": "fail"}),
        ({"designation": "smooth"}, {"input": "error"}),
    ],
)
def test_roughness(keys, found):
    assert findings(check_one("roughness", **keys).checks) == found
