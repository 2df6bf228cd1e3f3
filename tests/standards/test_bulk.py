import math

import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kvalitet as kv
from kvalitet.standards.iso286.classes import GRADES, LETTERS
from kvalitet.standards.iso286.lookup import range_bounds

CLASSES = [spell(letter) + grade for letter in LETTERS for grade in GRADES for spell in (str.lower, str.upper)]
BOUNDS = sorted({*range_bounds("iso-2010"), *range_bounds("gost-1982")})
EDGES = [edge for bound in BOUNDS for edge in (bound, math.nextafter(bound, math.inf))]
SIZES = st.sampled_from([*EDGES, math.nan, math.inf, -1.0]) | st.floats(0.001, 3200).map(lambda size: round(size, 4))
NAMES = st.sampled_from(CLASSES) | st.sampled_from(["Н7", "Js7", " g6 ", "А3", "H7'", "", None])


def single(size, name, edition):
    try:
        zone = kv.limits(size, name, edition)
    except kv.KvalitetError:
        return None, None, None, None
    return zone.upper_um, zone.lower_um, zone.max_mm, zone.min_mm


@settings(max_examples=15)
@given(st.lists(st.tuples(SIZES, NAMES), min_size=40, max_size=80), st.sampled_from(["iso-2010", "gost-1982"]))
def test_single_and_bulk_lookups_agree(rows, edition):
    sizes, names = zip(*rows, strict=True)
    found = kv.limits_frame(pa.table({"size_mm": sizes, "tolerance_class": pa.array(names, pa.string())}), edition)
    for (size, name), row in zip(rows, found.to_pylist(), strict=True):
        assert (row["upper_um"], row["lower_um"], row["max_mm"], row["min_mm"]) == single(size, name, edition)
        assert (row["status"] == "ok") == (row["upper_um"] is not None)


def test_pandas_keeps_its_index_its_other_columns_and_its_input():
    frame = pd.DataFrame(
        {
            "size_mm": [40, "x", 20, 4000, 40],
            "tolerance_class": ["H7", "H7", "t6", "H7", "Q7"],
            "ES": 1,
            "es": [{}] * 5,
        },
        index=[9, 9, 7, 3, 1],
    )
    before = frame.copy()
    found = kv.limits_frame(frame)
    assert list(found.status) == ["ok", "bad_size", "undefined_class", "size_out_of_range", "bad_class"]
    pd.testing.assert_frame_equal(found[list(frame)], before)
    pd.testing.assert_frame_equal(frame, before)


@pytest.mark.parametrize("kind", [pa.float64(), pa.float32()])
def test_readings_are_compared_exactly(kind):
    readings = pa.array([40.025, 40.0251, 39.9999, None, math.nan], kind)
    found = kv.limits_frame(pa.table({"size_mm": [40] * 5, "tolerance_class": ["H7"] * 5, "measured_mm": readings}))
    assert found["status"].to_pylist() == ["ok", "above_upper_limit", "below_lower_limit", "ok", "bad_measurement"]
    assert found["in_tolerance"].to_pylist() == [True, False, False, None, None]


def test_a_clashing_column_is_kept_under_another_name():
    found = kv.limits_frame(pa.record_batch({"size_mm": [40], "tolerance_class": ["H7"], "status": ["released"]}))
    assert isinstance(found, pa.RecordBatch)
    assert (found["input_status"].to_pylist(), found["status"].to_pylist()) == (["released"], ["ok"])


def test_an_empty_frame_stays_empty():
    assert len(kv.limits_frame(pd.DataFrame({"size_mm": [], "tolerance_class": []}))) == 0


@pytest.mark.parametrize(("frame", "cause"), [(pa.table({"size": [1]}), "size_mm"), ([1, 2], "not a list")])
def test_unusable_frames_are_refused(frame, cause):
    with pytest.raises(kv.InputError, match=cause):
        kv.limits_frame(frame)
