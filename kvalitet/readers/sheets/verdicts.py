"""What a sheet says in words. Its own verdict can reject a row, but never stands in for a reading."""

from __future__ import annotations

import re
import unicodedata
from functools import cache, lru_cache
from typing import Literal

from kvalitet.readers.sheets.grid import Cell, as_text
from kvalitet.readers.sheets.headers import Column, Role
from kvalitet.readers.sheets.numbers import DATE, NumberStyle, is_blank
from kvalitet.readers.sheets.vocabulary import Lexicon, entries, lexicon, pattern, section, words_of

Says = Literal["good", "bad", "unclear"]

_VERDICTS, _CELLS = section("verdicts"), section("cells")
_GOOD = pattern(_VERDICTS["accepted"])
_BAD = rf"{pattern(_VERDICTS['rejected'])}|(?:{pattern(_VERDICTS['negations'])})[ -]?(?:{_GOOD})"
ACCEPTED = re.compile(_GOOD, re.IGNORECASE)
ACTION = re.compile(pattern(_VERDICTS["actions"]), re.IGNORECASE)
REJECTED = re.compile(f"{_BAD}|{ACTION.pattern}", re.IGNORECASE)
YES, _NO, TICKS = (frozenset(entries(_CELLS[name])) for name in ("yes", "no", "tick"))
_BEFORE_REMARK = re.compile(r" ?[,;:(]| - ")
_EDGE = r"A-Za-zА-Яа-яЁёÄÖÜäöüß0-9"  # not \w, since Chinese has no spaces
_HARMLESS_TERMS = {"filler", "feature", "size", "drawing", "reading", "part", "inspection", "means", "figure"}
_HARMLESS_TERMS |= {"verdict", "remark", "unit", "count", "statistic"}
ALL_ZEROS = str.maketrans("123456789", "0" * 9)
_NO_GO = re.compile(r"(?i)\bnot?[ -]?go\b|\bn/?c\b")
_LONGEST_REMARK = 500


def is_verdict(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(ACCEPTED.fullmatch(cell) or REJECTED.fullmatch(cell))


def is_answer(cell: Cell) -> bool:
    """A verdict, or a yes or no. Those answer the header's question, so they mean nothing under an unknown one."""
    return is_verdict(cell) or as_text(cell).lower() in YES | _NO


def is_no(text: str) -> bool:
    return text.lower() in _NO


@lru_cache(maxsize=4096)
def is_rejection(text: str) -> bool:
    """Whether a cell rejects its row, perhaps with a reason after the word."""
    return bool(REJECTED.fullmatch(_BEFORE_REMARK.split(text, maxsplit=1)[0].rstrip("!* ")))


def cell_says(column: Column, cell: Cell, style: NumberStyle) -> Says:
    """What a filled cell of a verdict, excess or nonconformance column says of its row."""
    text = unicodedata.normalize("NFKC", as_text(cell))
    if is_rejection(text):
        return "bad"
    if column.role is Role.VERDICT:
        return _verdict_says(column, text.lower())
    amount = style.peek(text.rstrip("%"))
    if amount == 0 or is_blank(cell) or text.lower() in _NO - {"out"} or is_harmless(text):
        return "good"
    is_marked = amount is not None or text.lower() in YES | TICKS | {"out"}
    return "bad" if is_marked or column.role is Role.NONCONFORMANCE else "unclear"


def _verdict_says(column: Column, text: str) -> Says:
    if text in _NO:
        return "bad"
    is_ticked = "good" in column.terms and "bad" not in column.terms and (text in TICKS or text.lstrip("0").isdigit())
    if is_ticked or text in YES or text == "+" or ACCEPTED.fullmatch(text.rstrip(".")):
        return "good"
    if is_blank(text):
        return "unclear" if text in "-–—−" and column.dash_rejects else "good"
    return "good" if mentions_acceptance(text) and is_harmless(text) else "unclear"


@lru_cache(maxsize=4096)
def is_harmless(text: str) -> bool:
    """Whether a remark is made only of words that report no fault, such as ``measured with CMM``."""
    if ACCEPTED.fullmatch(text):
        return True
    text = DATE.sub("", text)
    if len(text) > _LONGEST_REMARK or re.search(r"[0-9][.,][0-9]|[?!<>]", text) or is_alarming(text):
        return False
    words = words_of(text)
    unknown = [word for term, word in _harmless().terms(words) if not term and not word.isdigit()]
    return not unknown and not all(map(str.isdigit, words))


def is_alarming(text: str) -> bool:
    """Whether a text has a word that may report a fault."""
    return mentions_rejection(text) or "alarming" in lexicon("remarks").found_in(text[:_LONGEST_REMARK])


def mentions_rejection(text: str) -> bool:
    return bool(_anywhere(REJECTED.pattern).search(text))


def mentions_acceptance(text: str) -> bool:
    return bool(_anywhere(_GOOD).search(_anywhere(REJECTED.pattern).sub("", text)))


@cache
def _anywhere(words: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![{_EDGE}])(?:{words})(?![{_EDGE}])", re.IGNORECASE)


@cache
def _harmless() -> Lexicon:
    lists = {term: words for term, words in section("terms").items() if term in _HARMLESS_TERMS}
    return Lexicon(lists | {"harmless": section("remarks")["harmless"], "accepted": _VERDICTS["accepted"]})


def names_a_reject(text: str) -> bool:
    """Whether a name or a line of bookkeeping has a word of rejection in it. A no-go gauge is only a tool."""
    return _names_a_reject(text.translate(ALL_ZEROS))  # names that differ in their numbers are then searched once


@lru_cache(maxsize=4096)
def _names_a_reject(text: str) -> bool:
    return bool(_anywhere(_BAD).search(_NO_GO.sub("", text)))
