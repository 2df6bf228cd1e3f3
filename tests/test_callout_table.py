"""The grammar's tables of examples.

The limits in `callouts.csv` were worked out from the callouts and the printed ISO 286 and ANSI B4.1 tables, by a model
and without the code. A fit has its hole's limits first. An empty limit is an open end.
"""

import csv
from dataclasses import astuple, is_dataclass

import pytest

import kvalitet as kv
from kvalitet.standards.grammar.phrases import read_annotation
from tests import drawings
from tests.support import DATA


def rows_of(name):
    with (DATA / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


CALLOUTS, ANNOTATIONS = rows_of("callouts.csv"), rows_of("annotations.csv")
TEXTS = [row["callout"] for row in CALLOUTS]
LIMITS = ("min_mm", "max_mm", "shaft_min_mm", "shaft_max_mm")


def limits_of(item):
    values = item.values
    if "hole_upper_um" not in values:
        return values.get("min_mm"), values.get("max_mm"), None, None
    names = ("hole_lower_um", "hole_upper_um", "shaft_lower_um", "shaft_upper_um")
    return tuple(round(values["size_mm"] + values[name] / 1000, 9) for name in names)


def as_spec(folder):
    kinds = ["fit" if row["shaft_min_mm"] else "size" for row in CALLOUTS]
    path = folder / "callouts.toml"
    tables = (f"[[{kind}]]\nname = '{at}'\ndesignation = '{TEXTS[at]}'\n" for at, kind in enumerate(kinds))
    path.write_text("".join(tables), "utf-8")
    return {int(item.name): item for item in drawings.checked(path).items}


def as_sheet(folder):
    path = folder / "callouts.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("Name", "Designation"), *((f"item {at}", text) for at, text in enumerate(TEXTS))])
    return {int(item.location.split()[-1]) - 2: item for item in drawings.checked(path).items}


def as_drawing(folder):
    """The dimensions stand 30 mm apart, downwards. A depth comes after its hole, so the first item is the one."""
    path = drawings.save_dxf(folder / "callouts.dxf", [(100, text) for text in TEXTS])
    return {round((12 - item.balloon.box[1]) / 30): item for item in reversed(drawings.checked(path).items)}


@pytest.mark.parametrize("read", [as_spec, as_sheet, as_drawing])
def test_each_callout_gives_its_limits(read, tmp_path):
    items, wrong = read(tmp_path), {}
    for at, row in enumerate(CALLOUTS):
        item = items.get(at)
        found = limits_of(item) if item and item.kind in ("size", "fit") and item.verdict != "error" else "not read"
        if found != tuple(float(row[name]) if row[name] else None for name in LIMITS):
            wrong[row["callout"]] = found
    assert not wrong


def test_the_table_is_large_and_has_no_repeats():
    assert len(set(TEXTS)) == len(TEXTS) >= 250


def test_the_standard_spelling_of_each_callout_reads_back():
    callouts = [kv.parse_callout(text) for text in TEXTS]
    assert [kv.parse_callout(str(callout)) for callout in callouts] == callouts


@pytest.mark.parametrize("row", [row for row in ANNOTATIONS if row["kind"] != "refused"], ids=lambda row: row["text"])
def test_other_annotations(row):
    annotation, expected = read_annotation(row["text"]), eval(f"dict({row['expected']})")
    found = {name: getattr(annotation, name) for name in expected}
    assert type(annotation).__name__ == row["kind"]
    assert {name: astuple(value) if is_dataclass(value) else value for name, value in found.items()} == expected


@pytest.mark.parametrize("row", [row for row in ANNOTATIONS if row["kind"] == "refused"], ids=lambda row: row["text"])
def test_refused_texts(row):
    with pytest.raises(kv.KvalitetError, match=row["expected"] or None):
        read_annotation(row["text"])


def test_the_lookup_gives_the_limits_of_every_toleranced_size():
    rows = [row for row in CALLOUTS if (row["min_mm"] or row["max_mm"]) and not row["shaft_min_mm"]]
    found = {row["callout"]: kv.limits(row["callout"]) for row in rows}
    assert {text: (zone.min_mm, zone.max_mm) for text, zone in found.items()} == {
        row["callout"]: tuple(float(row[name]) if row[name] else None for name in LIMITS[:2]) for row in rows
    }
