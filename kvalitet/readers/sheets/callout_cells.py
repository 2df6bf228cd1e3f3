"""Cells as the one grammar reads them."""

from __future__ import annotations

import re
from functools import lru_cache

from kvalitet.errors import KvalitetError
from kvalitet.readers.sheets.grid import Cell, as_text
from kvalitet.readers.sheets.headers import LONGEST_HEADER
from kvalitet.readers.sheets.numbers import is_date
from kvalitet.standards.grammar.annotations import Angle, Annotation
from kvalitet.standards.grammar.callout import Callout
from kvalitet.standards.grammar.phrases import read_annotation

_DECIMAL_COMMA = re.compile(",(?=[0-9])")
_DIGIT = re.compile("[0-9]")
_THOUSANDS = re.compile(r"(?<![^\W\d_])[0-9] [0-9]{3}")  # in "Frame 1 250±2" the name may end before the 1 or after it
_MOST_NAME_WORDS = 6


def annotation_in(cell: Cell, inches: bool = False) -> Annotation | None:
    """What the whole cell states, if the grammar reads it."""
    return _annotation(cell, inches)


@lru_cache(maxsize=4096)
def _annotation(cell: Cell, inches: bool) -> Annotation | None:
    text = as_text(cell)
    if not _DIGIT.search(text) or text[0] in "±+" or is_date(text):  # a tolerance alone is no annotation
        return None
    try:
        return read_annotation(with_points(text), inches=inches)
    except KvalitetError:
        return None


def with_points(text: str) -> str:
    """Decimal commas as points. The grammar remembers each text, so one spelling is parsed only once."""
    return _DECIMAL_COMMA.sub(".", text)


def callout_in(cell: Cell) -> Callout | None:
    annotation = annotation_in(cell)
    return annotation if isinstance(annotation, Callout) else None


@lru_cache(maxsize=4096)
def split_name(cell: Cell) -> tuple[str, str] | None:
    """A name, which may be empty, and the requirement that follows it.

    >>> split_name("Bore 2: Ø40 H7"), split_name("page 1/1")
    (('Bore 2', 'Ø40 H7'), None)
    """
    if not isinstance(cell, str) or len(cell) > LONGEST_HEADER or not _DIGIT.search(cell):
        return None
    for start in list(re.finditer(r"(?<!\S)\S", cell))[: _MOST_NAME_WORDS + 1]:
        name, rest = cell[: start.start()], cell[start.start() :]
        if re.search(r"[0-9][.,][0-9]|[±+]", name) or name.count("(") > name.count(")"):
            return None  # the requirement began earlier, and is unreadable
        is_name = not name or (re.search(r"[^\W\d_]", name) and not _THOUSANDS.match(cell, max(start.start() - 2, 0)))
        if is_name and is_requirement(annotation_in(rest)):
            return name.strip(" ,:"), rest
    return None


def is_requirement(annotation: Annotation | None) -> bool:
    """Whether it limits something, as a bare number or a page number does not."""
    if isinstance(annotation, Callout):
        return annotation.is_toleranced and annotation.printed != (0, 0)
    return annotation.is_toleranced if isinstance(annotation, Angle) else annotation is not None


def may_state_a_size(cell: Cell) -> bool:
    """Whether a text that the grammar cannot read whole still looks like a requirement."""
    return bool(re.search(r"(?<![0-9.])[0-9]{1,4}[.,][0-9]{1,4}(?![.0-9])|±", as_text(cell)) or split_name(cell))
