"""Geometric tolerances, as a frame's cells (``⌖|Ø0.1(M)|A|B``) or in words (``flatness 0.05``)."""

from __future__ import annotations

import re

from pyparsing import Group, Opt, ZeroOrMore

from kvalitet.standards.arguments import exact
from kvalitet.standards.grammar.annotations import Annotation, Frame
from kvalitet.standards.grammar.characteristics import BY_SIGN, CHARACTERISTICS
from kvalitet.standards.grammar.parts import Parts, Setting, count_of, value_of
from kvalitet.standards.grammar.size_syntax import UNIT
from kvalitet.standards.grammar.terminals import AT_MOST, COUNT, NUMBER, PLACES, TIMES, Regex, words
from kvalitet.standards.grammar.tolerances import INCH, mm_per

_WALL = Regex(r"\|")
_ALSO_ARITHMETIC = "=×∠"  # these are signs of a characteristic only in a frame, or before a decimal fraction
_PLAIN_SIGNS = "".join(sign for sign in BY_SIGN if sign not in _ALSO_ARITHMETIC)
_SIGN = Regex(rf"[{_PLAIN_SIGNS}]|[{_ALSO_ARITHMETIC}](?= ?\|)|∠(?= ?0?[.,][0-9]+(?![0-9°]))")
_NAME = Regex("(?i:" + "|".join(spellings.names for spellings in CHARACTERISTICS.values()) + ")")
_CHARACTERISTIC = _SIGN("sign") | Opt(words("допуск")) + _NAME("name") + Opt(words("tolerance")) + Opt(Regex("[:=]"))

_MODIFIER = Regex(r"\([MLPSFTUEМ]\)|[ML]MC(?![A-Z])|RFS|CZ(?![A-Z])")
_LETTER_IN_CELL = Regex(r"[ML](?= ?\||$)")  # a circled letter that lost its circle
_PROJECTION = Regex(r"(?<=\(P\)) ?[0-9.,]+").leave_whitespace()
_PER_LENGTH = "/" + Opt(Regex("[Ø□]")) + NUMBER("per_length") + Opt(TIMES + NUMBER)
_ZONE = (
    Opt(AT_MOST)
    + Opt(Regex("S?Ø|R|[TТ] ?/ ?2|[TТ]")("zone_shape"))
    + NUMBER("zone")
    + Opt(UNIT("unit"))
    + Opt(_PER_LENGTH)
    + Group(ZeroOrMore((_MODIFIER | _LETTER_IN_CELL) + Opt(_PROJECTION).suppress()))("modifiers")
)
_DATUM_LETTER = r"[A-ZА-Я]{1,2}[0-9]?(?: ?\([MLSМ]\))?"
_DATUM = Regex(rf"{_DATUM_LETTER}(?: ?- ?{_DATUM_LETTER})*(?![^\W_])")
_TO_DATUM = Opt(words(r"to|wrt|относительно|отн|zu") + Opt(words(r"datums?|базы|баз|оси")))
_DATUMS = _TO_DATUM + Group(ZeroOrMore(Opt(Regex("[|,]")).suppress() + _DATUM))("datums")
FRAME = Opt(COUNT) + Opt(_WALL) + _CHARACTERISTIC + Opt(_WALL) + _ZONE + _DATUMS + ZeroOrMore(_WALL) + Opt(PLACES)

_MODIFIER_LETTERS = {"MMC": "M", "LMC": "L", "RFS": "S", "М": "M"}


def build_frame(parts: Parts, setting: Setting) -> list[Annotation]:
    scale = mm_per(parts["unit"]) if "unit" in parts else (INCH if setting.inches else 1.0)
    per_length = (
        exact(value_of(parts["per_length"]) * (INCH if scale == INCH else 1)) if "per_length" in parts else None
    )
    modifiers = [modifier.strip("()") for modifier in parts.get("modifiers", ())]
    frame = Frame(
        characteristic=BY_SIGN[parts["sign"]] if "sign" in parts else _named(parts["name"]),
        zone_mm=exact(value_of(parts["zone"]) * scale),
        zone_shape=parts.get("zone_shape", "").replace(" ", "").replace("Т", "T"),
        per_length_mm=per_length,
        modifiers=tuple(_MODIFIER_LETTERS.get(modifier, modifier) for modifier in modifiers),
        datums=tuple(datum.replace(" ", "").replace("(М)", "(M)") for datum in parts.get("datums", ())),
        count=count_of(parts),
        in_inches=scale == INCH,
    )
    return [frame]


def _named(written: str) -> str:
    return next(name for name, spellings in CHARACTERISTICS.items() if re.fullmatch(spellings.names, written, re.I))
