"""Units, and numbers and ranges as people type them. It imports no table, so that `--help` stays quick."""

from __future__ import annotations

import re
from decimal import Decimal
from functools import lru_cache

from kvalitet.errors import InputError
from kvalitet.standards.arguments import finite
from kvalitet.texts import Text

MM_PER_INCH = Decimal("25.4")  # exact by definition
UM_PER_MM = 1000
MM_PER_UNIT = {"mm": 1.0, "um": 1 / UM_PER_MM, "inch": float(MM_PER_INCH)}

# The unit in a numeric name. The first suffix that matches wins.
_UNIT_SUFFIXES = {
    "_um_m_k": "",  # its label names the unit
    "_mm2_n": "mm²/N",
    "_n_s_m": "N·s/m",
    "_km": "km",
    "_hz": "Hz",
    "_m_s": "m/s",
    "_mm_s": "mm/s",
    "_rad_s": "rad/s",
    "_deg_s": "°/s",
    "_km_h": "km/h",
    "_n_mm": "N/mm",
    "_mm": "mm",
    "_um": "µm",
    "_urad": "µrad",
    "_deg": "°",
    "_mpa": "MPa",
    "_nm": "N·m",
    "_n": "N",
    "_kw": "kW",
    "_w": "W",
    "_rpm": "rpm",
    "_percent": "%",
    "_c": "°C",
    "_k": "K",
    "_m2": "m²",
    "_kg": "kg",
    "_h": "h",
    "_s": "s",
}
_THOUSANDS_SPACE = re.compile(r"(?<=[0-9])\s(?=[0-9]{3}\b)")
_DECIMALS_OR_THOUSANDS = re.compile(r"[+-]?[1-9],[0-9]{3}")
_BETWEEN_ENDS = re.compile(
    r"""
    \.{2,3} | … | \n                                 # 5..60; a line break joins a parameter that was sent twice
    | (?<=[0-9]) (?: [-:]\s* | \s*–\s* | \s+-\s+ ) (?=[0-9])  # 5-60 and 5 - 60, but in "-20 -5" the dash is a sign
    """,
    re.VERBOSE,
)


@lru_cache(maxsize=1024)
def unit_of(key: str) -> str:
    """The unit that a numeric name ends with, or nothing.

    >>> unit_of("sliding_speed_m_s"), unit_of("life_h"), unit_of("teeth")
    ('m/s', 'h', '')
    """
    return next((unit for suffix, unit in _UNIT_SUFFIXES.items() if key.endswith(suffix)), "")


def read_number(text: str, name: str) -> float:
    """A finite number with a decimal point or comma; `name` is the field to blame.

    >>> read_number("−0,5", "x")
    -0.5
    """
    plain = _THOUSANDS_SPACE.sub("", text.strip()).replace("−", "-")
    if _DECIMALS_OR_THOUSANDS.fullmatch(plain):
        readings = {"small": plain.replace(",", "."), "large": plain.replace(",", "")}
        raise InputError(Text("form.comma", name=name, text=text, **readings))
    return finite(plain.replace(",", "."), name)


def read_range(text: str, name: str) -> tuple[float | None, float | None]:
    """The two ends of a range. One that is left open is None.

    >>> read_range("5..60", "x"), read_range("0,5 - 2", "x"), read_range("-20..", "x")
    ((5.0, 60.0), (0.5, 2.0), (-20.0, None))
    """
    ends = [end.strip() for end in _BETWEEN_ENDS.split(text)]
    if len(ends) != 2 or not any(ends):
        raise InputError(Text("common.bad_range", name=name, value=text.replace("\n", ", ")))
    low, high = (read_number(end, name) if end else None for end in ends)
    return low, high
