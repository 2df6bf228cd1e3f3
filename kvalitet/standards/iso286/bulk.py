"""Limits for many rows at once, as one streaming DuckDB query.

A join would lose the row order, and sorting it back costs more than the lookup. So each row computes its
position in a flat list of deviations: its class, times the number of ranges, plus its range.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable
from typing import Any, TypeVar

import duckdb

from kvalitet.errors import InputError
from kvalitet.standards.iso286.classes import parse_class
from kvalitet.standards.iso286.editions import ISO, known_edition
from kvalitet.tables import store
from kvalitet.tables.store import identifier, literal
from kvalitet.texts import Text

Frame = TypeVar("Frame")
OUT_OF_TOLERANCE = ("above_upper_limit", "below_lower_limit")
UNREADABLE = ("bad_row", "bad_size", "size_out_of_range", "bad_class", "undefined_class", "bad_measurement")
STATUSES = ("ok", *OUT_OF_TOLERANCE, *UNREADABLE)
ADDED_NUMBERS = ("upper_um", "lower_um", "max_mm", "min_mm")
_ADDED = (*ADDED_NUMBERS, "in_tolerance", "status")
_LONGEST_CLASS = 8  # characters; spares parsing a column of free text value by value
_AROUND_A_NUMBER = r"^\pZ*[Ø⌀∅]?\pZ*|\pZ*(mm|мм)?\pZ*$"
_SPACED_THOUSANDS = r"^([1-9])\pZ([0-9]{3}([.,][0-9]*)?)$"


def limits_frame(
    frame: Frame,
    edition: str = ISO,
    *,
    size_column: str = "size_mm",
    class_column: str = "tolerance_class",
    measured_column: str | None = None,
) -> Frame:
    """A pandas DataFrame or Arrow table with limits and a status added to each row; the same type comes back."""
    import pyarrow as pa

    from_pandas = any(base.__module__.partition(".")[0] == "pandas" for base in type(frame).__mro__)
    given: Any = frame
    if not (isinstance(frame, pa.Table | pa.RecordBatch) or (from_pandas and hasattr(frame, "columns"))):
        raise InputError(Text("batch.not_a_frame", type=type(frame).__name__))
    names = [str(name) for name in (given.columns if from_pandas else given.column_names)]
    roles = find_columns(names, size_column, class_column, measured_column)
    # Only the columns in use go through DuckDB, so the others come back untouched, whatever their types.
    positions = {role: names.index(name) for role, name in roles.items()}
    used = {
        role: _from_pandas(given.iloc[:, at]) if from_pandas else given.column(at) for role, at in positions.items()
    }
    with store.connect() as database:
        database.register("frame", pa.table(used))
        statement = limits_query(database, "frame", {role: role for role in used}, edition, keep=False)
        added: Any = database.sql(f"SELECT * REPLACE (status::VARCHAR AS status) FROM ({statement})").to_arrow_table()
    kept = kept_names(names)
    if from_pandas:
        result = given.rename(columns={old: new for old, new in zip(names, kept, strict=True) if old != new})
        extra = added.to_pandas().set_axis(given.index)
        if "in_tolerance" in extra:
            extra["in_tolerance"] = extra["in_tolerance"].astype("boolean")
        result = result.assign(**{name: extra[name].array for name in added.column_names})
    else:
        result = given if kept == names else given.rename_columns(kept)
        for name, column in zip(added.column_names, added.columns, strict=True):
            result = result.append_column(name, column if isinstance(frame, pa.Table) else column.combine_chunks())
    typed: Frame = result
    return typed


def find_columns(names: list[str], size: str, tolerance_class: str, measured: str | None) -> dict[str, str]:
    """The columns that play the roles ``size``, ``class`` and, if there is one, ``measured``."""
    roles = {}
    for role, wanted in (("size", size), ("class", tolerance_class), ("measured", measured or "measured_mm")):
        same = [name for name in names if _plain(name) == _plain(wanted)]
        if len(same) > 1:
            raise InputError(Text("batch.repeated_column", name=wanted))
        if same:
            roles[role] = same[0]
        elif role != "measured" or measured:
            raise InputError(Text("batch.missing_column", name=wanted, names=names, role=role))
    return roles


def kept_names(names: list[str]) -> list[str]:
    """The input's column names in the output: one that clashes with an added column gets ``input_`` in front."""
    taken, kept = {name.lower() for name in names}, []
    for name in names:
        if name.lower() in _ADDED:
            while name.lower() in taken:
                name = f"input_{name}"
        kept.append(name)
    return kept


def limits_query(
    database: duckdb.DuckDBPyConnection,
    relation: str,
    roles: dict[str, str],
    edition: str,
    keep: bool = True,
    read_number: Callable[[str], str] | None = None,
) -> str:
    """Prepare `database` and return the SELECT that adds limits to `relation`.

    `read_number` turns the SQL of a text cell into the SQL of its number.
    """
    types = {name: kind for name, kind, *_ in database.execute(f"DESCRIBE FROM {relation}").fetchall()}
    bounds = _range_bounds(database, edition)
    written_class = f"{identifier(roles['class'])}::VARCHAR"
    _prepare_lists(database, relation, written_class, edition)
    by_mm = [bisect_left(bounds, whole) for whole in range(1, math.ceil(bounds[-1]) + 1)]
    database.execute("SET VARIABLE range_by_mm = ?::INTEGER[]", [by_mm])
    database.execute(f"CREATE TYPE status AS ENUM ({', '.join(map(literal, STATUSES))})")

    # Inside the query the input's columns go by their places, so that none can clash with a working column.
    inner = {name: f"input_{place}" for place, name in enumerate(types)}
    renamed = ", ".join(f"{identifier(name)} AS {alias}" for name, alias in inner.items())

    def as_number(role: str) -> str:
        column, kind = inner[roles[role]], types[roles[role]]
        if kind == "VARCHAR":
            return (read_number or text_to_number)(column)
        # Widening a float directly would turn 40.025 into 40.0250015, which is out of 40 H7.
        return f"TRY_CAST({column}{'::VARCHAR' if kind in ('FLOAT', 'BOOLEAN') else ''} AS DOUBLE)"

    measured = "measured" in roles
    ragged = f"{inner[roles['overflow']]} IS NOT NULL" if "overflow" in roles else "false"
    statuses = {
        "bad_row": ragged,
        "bad_size": "_kv_size IS NULL OR NOT isfinite(_kv_size) OR _kv_size <= 0",
        "size_out_of_range": f"_kv_size > {bounds[-1]}",
        "bad_class": "_kv_class IS NULL",
        "undefined_class": "_kv_upper IS NULL",
    }
    if measured:
        column = inner[roles["measured"]]
        filled = f"trim({column}) <> ''" if types[roles["measured"]] == "VARCHAR" else f"{column} IS NOT NULL"
        statuses |= {
            "bad_measurement": f"{filled} AND (_kv_measured IS NULL OR NOT isfinite(_kv_measured))",
            "above_upper_limit": "_kv_measured > _kv_max",
            "below_lower_limit": "_kv_measured < _kv_min",
        }
    is_good = "_kv_measured BETWEEN _kv_min AND _kv_max" if measured else "_kv_upper IS NOT NULL"
    statuses = {"ok": is_good} | statuses  # most rows then meet only this test
    status = " ".join(f"WHEN {test} THEN '{name}'::status" for name, test in statuses.items())
    names = zip(types, kept_names(list(types)), strict=True)
    kept = "".join(f"{inner[old]} AS {identifier(new)}, " for old, new in names) if keep else ""
    within = "CASE WHEN isfinite(_kv_measured) THEN _kv_measured BETWEEN _kv_min AND _kv_max END AS in_tolerance,"
    return f"""
        WITH parsed AS (
            SELECT *, {as_number("size")} AS _kv_size,
                   {_exact(as_number("measured")) if measured else "NULL"} AS _kv_measured,
                   enum_code(TRY_CAST({inner[roles["class"]]}::VARCHAR AS written_class))::INTEGER AS _kv_class
            FROM (SELECT {renamed} FROM {relation})
        ), placed AS (
            SELECT *, CASE WHEN NOT ({ragged})
                           THEN _kv_class * {len(bounds) - 1} + {_range_of_size(bounds)} END AS _kv_at
            FROM parsed
        ), found AS (
            SELECT *, (SELECT uppers FROM deviations)[_kv_at] AS _kv_upper,
                      (SELECT lowers FROM deviations)[_kv_at] AS _kv_lower
            FROM placed
        ), sized AS (
            SELECT *, {_exact("_kv_size + _kv_upper / 1000")} AS _kv_max,
                      {_exact("_kv_size + _kv_lower / 1000")} AS _kv_min
            FROM found
        )
        SELECT {kept} _kv_upper AS upper_um, _kv_lower AS lower_um, _kv_max AS max_mm, _kv_min AS min_mm,
               {within if measured else ""} CASE {status} ELSE 'ok'::status END AS status
        FROM sized"""


def text_to_number(column: str, decimal_comma: bool = False, stated: bool = False) -> str:
    """SQL for the number in a text cell. Where 1,250 could be a thousand it is NULL, unless the mark is `stated`."""
    bare = f"regexp_replace({column}, '{_AROUND_A_NUMBER}', '', 'gi')"
    bare = f"regexp_replace({bare}, '{_SPACED_THOUSANDS}', '\\1\\2')"
    # The patterns are slow, so only a cell that is no plain number meets them.
    return f"coalesce({_number(column, decimal_comma, stated)}, {_number(bare, decimal_comma, stated)})"


def _number(cell: str, decimal_comma: bool, stated: bool) -> str:
    text = f"replace(trim({cell}), '−', '-')"
    other_mark = "." if decimal_comma else ","
    if stated:
        thousands = f"regexp_full_match({text}, '[1-9][0-9]{{0,2}}[{other_mark}][0-9]{{3}}([.,][0-9]*)?')"
        text = f"CASE WHEN {thousands} THEN replace({text}, '{other_mark}', '') ELSE {text} END"
    doubtful = f"regexp_full_match({text}, '[1-9][{other_mark}][0-9]{{3}}')"
    # DuckDB would read 4_0 as 40.
    return f"CASE WHEN NOT (contains({text}, '_') OR {doubtful}) THEN TRY_CAST(replace({text}, ',', '.') AS DOUBLE) END"


def _range_bounds(database: duckdb.DuckDBPyConnection, edition: str) -> list[float]:
    """Zero, then the upper end of each size range. Asking the store would start a second database."""
    statement = f"SELECT upto_mm FROM {store.scan('size_ranges')} WHERE edition = ? ORDER BY range_index"
    return [0.0, *(upto_mm for (upto_mm,) in database.execute(statement, [known_edition(edition)]).fetchall())]


def _prepare_lists(database: duckdb.DuckDBPyConnection, relation: str, written_class: str, edition: str) -> None:
    """Read each distinct spelling with the same parser as a single lookup, and list its deviations by range."""
    spellings = {"H7": "H7"}  # an ENUM cannot be empty
    distinct = f"SELECT * FROM (SELECT DISTINCT {written_class} AS text FROM {relation})"
    for (text,) in database.execute(f"{distinct} WHERE length(trim(text)) <= {_LONGEST_CLASS}").fetchall():
        try:
            spellings[text] = parse_class(text)
        except InputError:
            continue
    database.execute(f"CREATE TYPE written_class AS ENUM ({', '.join(map(literal, spellings))})")
    database.execute(
        f"""CREATE TABLE deviations AS
            SELECT list(upper_um ORDER BY code, range_index) AS uppers,
                   list(lower_um ORDER BY code, range_index) AS lowers
            FROM (SELECT unnest($classes) AS tolerance_class, generate_subscripts($classes, 1) AS code)
            CROSS JOIN (SELECT edition, range_index FROM {store.scan("size_ranges")} WHERE edition = $edition)
            LEFT JOIN {store.scan("limits")} USING (edition, tolerance_class, range_index)""",
        {"classes": list(spellings.values()), "edition": edition},
    )


def _range_of_size(bounds: list[float]) -> str:
    """SQL for the range of a size, counted from 1. Nearly all ranges end at a whole mm, so a list by mm finds it."""
    within_a_mm = "".join(
        f"WHEN _kv_size > {math.floor(bound)} AND _kv_size <= {bound}::DOUBLE THEN {number} "
        for number, bound in enumerate(bounds)
        if bound % 1
    )
    listed = "getvariable('range_by_mm')[TRY_CAST(ceil(_kv_size) AS UINTEGER)]"  # NULL outside the list
    return f"CASE {within_a_mm}ELSE {listed} END" if within_a_mm else listed


def _exact(expression: str) -> str:
    return f"round(({expression}) * 1e9) / 1e9"


def _plain(name: str) -> str:
    return "".join(character for character in name.casefold() if character.isalnum())


def _from_pandas(column: Any) -> Any:
    import pyarrow as pa

    try:
        return pa.array(column, from_pandas=True)
    except (pa.ArrowInvalid, pa.ArrowTypeError):  # numbers and text mixed in one column
        return pa.array(column.astype("string"), from_pandas=True)
