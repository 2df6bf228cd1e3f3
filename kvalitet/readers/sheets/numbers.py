"""Numbers in cells, as people type them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from kvalitet.errors import InputError
from kvalitet.readers.sheets.grid import Cell, as_text
from kvalitet.readers.sheets.units import UNITS
from kvalitet.readers.sheets.vocabulary import entries, section
from kvalitet.standards.grammar.spelling import normalise
from kvalitet.texts import Text

DATE = re.compile(r"\b[0-9]{1,2}[./][0-9]{1,2}[./][0-9]{2,4}\b|\b[0-9]{4}-[0-9]{2}-[0-9]{2}[ 0-9:.]*")  # in a text
_NO_VALUE = {"", *entries(section("cells")["blank"])}
_PLAIN = re.compile(r"[+-]?(?:0|[1-9][0-9]*)(?:\.[0-9]{1,2}|\.[0-9]{4,})?|[+-]?0\.[0-9]+")
_NUMBER = re.compile(
    r"(?:S?[Øø⌀∅φΦфФR])? ?(?P<sign>[+-]?) ?(?P<digits>[0-9][0-9., ']*?|[.,][0-9]+)(?P<power>e[+-]?[0-9]{1,3})?"
    rf" ?(?P<unit>{'|'.join(UNITS)})?(?: ?Ø)?(?: (?:pass|fail|ok|nok|годен|брак))?",
    re.IGNORECASE,
)
_BELOW_ONE = re.compile(r"[+-]?0,[0-9]{1,20}")
_DECIMAL = re.compile(r"[0-9]{1,6}([.,])[0-9]{1,9}")
_FRACTION = re.compile(r"[+-]?[0-9]*[.,]0*[1-9][0-9]*")
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|янв|фев|мар|апр|май|июн|июл|авг|сен|окт|ноя|дек"
# As a workbook stores a date, and as Excel writes one to CSV.
_DATE = re.compile(
    rf"(?i)[12][0-9]{{3}}-[01][0-9]-[0-3][0-9](?: [0-9:.]+)?|[0-3]?[0-9][./][0-3]?[0-9][./](?:19|20)[0-9]{{2}}"
    rf"|[0-9]{{1,2}}[. -](?:{_MONTHS})|(?:{_MONTHS})[. -][0-9]{{1,2}}"
)
_COULD_BE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?P<group>[., '])[0-9]{3}(?:(?P=group)[0-9]{3})*(?:(?!(?P=group))[.,][0-9]*)?")


class Quantity(NamedTuple):
    value: float
    unit: str | None  # as written in the cell


class NumberStyle(NamedTuple):
    """The decimal mark of a table: stated by the user, or shown by numbers that allow no other reading."""

    mark: str | None = None
    stated: bool = False

    @classmethod
    def of(cls, cells: Iterable[Cell], decimal: str | None = None) -> NumberStyle:
        if decimal:
            return cls("," if decimal == "comma" else ".", stated=True)
        marks = {
            found[1]
            for cell in cells
            if isinstance(cell, str)
            for digits in re.findall(r"[0-9][0-9.,]*[0-9]", cell)
            if not _COULD_BE_THOUSANDS.fullmatch(digits) and (found := re.fullmatch(r"[0-9]+([.,])[0-9]+", digits))
        }
        return cls(marks.pop() if len(marks) == 1 else None)

    @lru_cache(maxsize=1024)  # noqa: B019 (a style is a small value; a row asks for one cell several times)
    def read(self, cell: Cell, near: float | None = None) -> Quantity | None:
        """The number in a cell, or None if it says there is none. `near` settles 1,250 for a reading."""
        if isinstance(cell, float) or _PLAIN.fullmatch(cell):
            value, unit = float(cell), None
        elif _BELOW_ONE.fullmatch(cell):
            value, unit = float(cell.replace(",", ".")), None
        elif is_blank(cell):
            return None
        elif len(cell) < 60 and (match := _NUMBER.fullmatch(normalise(cell))):
            value = float(match["sign"] + self._digits(match["digits"].strip(), cell, near) + (match["power"] or ""))
            unit = UNITS.get((match["unit"] or "").lower())
        else:
            raise _not_a_number(cell)
        if not math.isfinite(value) or abs(value) > 1e9:
            raise _not_a_number(cell)
        return Quantity(value, unit)

    def decimal(self, cell: Cell, near: float) -> float | None:
        """A short cut for what nearly every reading is: digits with the table's own mark, close to their size."""
        value = _decimal(cell, self.mark) if isinstance(cell, str) else cell
        return value if value and near / 2 < value < near * 2 else None

    def peek(self, cell: Cell, near: float | None = None) -> float | None:
        """The number in a cell, if it plainly has one."""
        try:
            quantity = self.read(cell, near)
        except InputError:
            return None
        return quantity.value if quantity else None

    def _digits(self, digits: str, cell: str, near: float | None) -> str:
        if _COULD_BE_THOUSANDS.fullmatch(digits):
            mark = digits[-4]
            decimal, thousands = digits.replace(mark, "."), digits.replace(mark, "")
            if self.stated:
                return decimal if mark == self.mark else thousands
            if near:
                return min(decimal, thousands, key=lambda reading: abs(math.log(float(reading) / abs(near))))
            # With no other sign, a point is decimal, and so is a comma if the size would exceed ten metres.
            if mark == self.mark or (self.mark is None and (mark == "." or len(digits) > 5)):
                return decimal
            raise InputError(Text("read.ambiguous_number", text=cell, small=decimal, large=thousands))
        if re.fullmatch(r"[0-9]*[.,]?[0-9]*", digits):
            return digits.replace(",", ".")
        if grouped := _GROUPED.fullmatch(digits):
            return digits.replace(grouped["group"], "").replace(",", ".")
        raise _not_a_number(cell)


@lru_cache(maxsize=30_000)  # an instrument has few divisions, so readings repeat
def _decimal(cell: str, mark: str | None) -> float | None:
    written = _DECIMAL.fullmatch(cell)
    return float(cell.replace(",", ".")) if written and written[1] == (mark or written[1]) else None


def is_blank(cell: Cell) -> bool:
    """Whether a cell is empty, or says that it has no value."""
    return isinstance(cell, str) and cell.lower() in _NO_VALUE


def is_plain(cell: Cell) -> bool:
    """Whether a cell is a number and nothing else, in the commonest spelling."""
    return isinstance(cell, float) or bool(_PLAIN.fullmatch(cell))


def is_decimal(cell: Cell) -> bool:
    """Whether a cell is digits with one mark among them, whatever that mark means."""
    return isinstance(cell, str) and bool(_DECIMAL.fullmatch(cell))


def has_fraction(cell: Cell) -> bool:
    """Whether a cell is a number that is not whole, and so hardly a header, a count or a serial number."""
    return bool(cell % 1 if isinstance(cell, float) else _FRACTION.fullmatch(cell))


def rounding_of(cell: Cell) -> float:
    """Half the last decimal place that a number shows, and at most 0.05."""
    decimals = re.search(r"[.,]([0-9]+)", as_text(cell))
    return 0.5 * 10.0 ** -len(decimals[1] if decimals else "0")


def is_near(value: float, nominal: float, share: float = 0.25) -> bool:
    return abs(value - nominal) <= share * abs(nominal)


def is_date(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_DATE.fullmatch(cell))


def _not_a_number(cell: Cell) -> InputError:
    key = "uncalculated" if str(cell).startswith("=") else "date" if is_date(cell) else "not_a_number"
    return InputError(Text(f"read.{key}", text=str(cell)[:40]))
