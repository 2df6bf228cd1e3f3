"""The rows of a gear's parameter table as a `gear` spec. Those that give it nothing are quoted as unchecked."""

from __future__ import annotations

import re
from typing import Any

from kvalitet.errors import KvalitetError
from kvalitet.readers.drawings.mark import Rows
from kvalitet.readers.entries import Entry
from kvalitet.standards.grammar.parts import degrees
from kvalitet.standards.units import MM_PER_UNIT
from kvalitet.texts import Text
from kvalitet.validators.drawing.model import DrawnGear
from kvalitet.validators.registry import model_of
from kvalitet.validators.rules.drawings import GEAR_READ

_VALUE = re.compile(
    r"(?:^|[ =])(?P<value>[-+]?[0-9]*[.,]?[0-9]+(?:°[0-9.,'\" ]*)?)"
    r"(?P<deviations> ?[±+-][0-9.,/+ -]+| 0 ?/.*)?(?: ?mm| ?мм)?$"
)
_HAS_FIGURE = re.compile(r"(?<![\w.])(?<!^[^\W\d] )\.?[0-9]")  # the index of a symbol, as in "z 2", is none
_GOST_GRADES = re.compile(r"(?<![0-9.-])(?:[0-9N]{1,2} ?- ?){1,3}[A-HА-Н][\w/-]*")
_ISO_1328 = re.compile(r"(?:ISO ?1328|GB ?/? ?T? ?10095)(?:[.-]1(?![0-9]))?(?: ?[-:] ?(?P<year>(?:19|20)[0-9]{2}))?")
_LONE_CLASS = re.compile(r"[^0-9]*?(?<![A-Za-z])A?(?P<number>[0-9]{1,2})(?![A-Z])[^0-9]*")
# GB/T 10095 of 2001 and of 2008 is ISO 1328-1:1995.
_ISO_EDITIONS = {"1995": 1995, "2001": 1995, "2008": 1995, "2013": 2013, "2022": 2013}
_STANDARD_RACK = re.compile(r"13755|ISO ?53\b|DIN ?867")
# Every other figure follows from these, so nothing can be checked if one of them is in doubt.
_GEOMETRY = (
    *("module_mm", "diametral_pitch", "teeth", "helix_angle_deg", "profile_shift"),
    *("pressure_angle_deg", "addendum_factor", "clearance_factor"),
)
_REQUIRE_NOTHING = ("words", "mate")
_LONGEST_SYMBOL = 4  # characters


def gear_entry(table: Rows, diameters_mm: tuple[float, ...], in_inches: bool = False) -> Entry:
    """`diameters_mm` are those on its sheet."""
    keys: dict[str, Any] = {}
    left_over = []
    for key, *cells in table:
        if key == "other_gear":
            return _unchecked(Text("drawing.other_gear", row=cells[0]), table)
        found, is_whole = _keys_of(key, cells)
        if key in _GEOMETRY and not found and not is_whole:
            return _unchecked(Text("drawing.gear_row", row=cells[0]), table)
        keys |= found
        left_over += [] if is_whole else [" ".join(cells)]
    keys = _in_mm(keys) if in_inches and "module_mm" not in keys else keys
    depth_mm = keys.pop("whole_depth_mm", None)
    if "clearance_factor" in keys:
        keys["dedendum_factor"] = keys.get("addendum_factor", 1) + keys.pop("clearance_factor")
    try:
        spec = model_of("gear").from_dict(keys)
    except KvalitetError as error:
        return _unchecked(error.message, table)
    checks = [GEAR_READ.unchecked(Text("drawing.gear_rest", rows=left_over))] if left_over else []
    return Entry(None, checks=checks, kind="gear", drawn=DrawnGear(spec, diameters_mm, depth_mm))


def _unchecked(cause: str, table: Rows) -> Entry:
    rest = Text("drawing.gear_rest", rows=[" ".join(cells) for _, *cells in table])
    checks = [GEAR_READ.unchecked(cause), GEAR_READ.unchecked(rest)]
    return Entry(None, checks=checks, name=Text("drawing.gear_table"), kind="gear")


def _keys_of(key: str, cells: list[str]) -> tuple[dict[str, Any], bool]:
    """What a row gives the spec, and whether that is all that it says."""
    text = " ".join(cells)
    if key in _REQUIRE_NOTHING or _is_blank(cells):
        return {}, True
    if key == "rack":
        return {}, bool(_STANDARD_RACK.search(text))
    if key == "accuracy":
        found = _accuracy(text)
        return found, bool(found)
    values = [*filter(None, map(_VALUE.fullmatch, cells[:-1])), _VALUE.search(cells[-1])]
    if not key or len(values) > 1 or not values[0]:
        return {}, False
    value = values[0]["value"]
    return {key: degrees(value) if "°" in value else float(value.replace(",", "."))}, not values[0]["deviations"]


def _is_blank(cells: list[str]) -> bool:
    """Whether a row has only its name and perhaps its symbol."""
    return not any(map(_HAS_FIGURE.search, cells)) and all(len(cell) <= _LONGEST_SYMBOL for cell in cells[1:])


def _accuracy(text: str) -> dict[str, Any]:
    if (grades := _GOST_GRADES.search(text)) and not re.search(r"GB|ISO|DIN|AGMA|\?", text):
        return {"accuracy": grades[0]}
    standard = _ISO_1328.search(text)
    lone = _LONE_CLASS.fullmatch(text.replace(standard[0], " ")) if standard and "?" not in text else None
    year = _ISO_EDITIONS.get(standard["year"] or ("2013" if "ISO" in standard[0] else "")) if standard else None
    return {"iso_class": int(lone["number"]), "iso_class_year": year} if lone and year else {}


def _in_mm(keys: dict[str, Any]) -> dict[str, Any]:
    return {key: value * MM_PER_UNIT["inch"] if key.endswith("_mm") else value for key, value in keys.items()}
