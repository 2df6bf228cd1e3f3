"""Roughness (``Ra 1.6``, ``√ Rz 40``) and hardness (``45...50 HRC``)."""

from __future__ import annotations

from pyparsing import Opt

from kvalitet.standards.arguments import exact
from kvalitet.standards.grammar.annotations import Annotation, Hardness, Roughness
from kvalitet.standards.grammar.parts import Parts, Setting, count_of, unreadable, value_of
from kvalitet.standards.grammar.terminals import (
    AT_LEAST,
    AT_MOST,
    COUNT,
    DASH,
    NUMBER,
    PLACES,
    RANGE_SIGN,
    Regex,
    words,
)
from kvalitet.standards.grammar.tolerances import INCH

_TICK = Regex("[√∇▽]")
_PARAMETER = Regex(r"R(?:max|[aAаzZqtpy])(?![A-Za-zа-я]{2}(?<!ma))")("parameter")
_HEIGHT_UNIT = words("μm|um|мкм|microns?") | words('μin|uin|microinch(?:es)?|μ"')("microinches")
_HEIGHT = NUMBER("first") + Opt((RANGE_SIGN | DASH) + Opt(_PARAMETER) + NUMBER("second")) + Opt(_HEIGHT_UNIT)
_ALL_OTHER_SURFACES = Regex(r"\(√? ?\)|\($")  # the tick and the second bracket may be line art
ROUGHNESS = (
    Opt(COUNT)
    + (
        Opt(_TICK) + _PARAMETER + Opt(Regex("[=:]") | AT_MOST) + _HEIGHT
        | Opt(_TICK) + _HEIGHT + _PARAMETER + ~NUMBER
        | _TICK + _HEIGHT
    )
    + Opt(~Regex("[<≤]") + AT_MOST)
    + Opt(_ALL_OTHER_SURFACES | PLACES)
)

_SCALE = Regex(r"[HН](?:R[ABCАВС][эЭe]?|[BВ][WS]?|V(?:[0-9]{1,2}(?= [0-9]|$)(?<=[015]))?)(?![A-Za-zА-Яа-я])")("scale")
_BOUND = AT_MOST("at_most") | AT_LEAST("at_least")
_NUMBERS = (
    Opt(_BOUND) + NUMBER("first") + Opt((RANGE_SIGN | DASH) + NUMBER("second") | Regex("[±+]")("sign") + NUMBER("step"))
)
_HARDNESS_WORD = words(r"hardness|harden(?:ed)?(?: to)?|тв[её]рдость|härte|硬度") + Opt(Regex("[:=-]"))
HARDNESS = (
    Opt(_HARDNESS_WORD) + Opt(_BOUND) + (_NUMBERS + _SCALE | _SCALE + Opt(Regex("[=:]")) + _NUMBERS) + Opt(_BOUND)
)

_LATIN = str.maketrans("НАВСа", "HABCa")
# On a drawing in inches a whole number from here up is in microinches: the series is 8, 16, 32, 63, 125, 250.
_LEAST_MICROINCHES = 8


def build_roughness(parts: Parts, setting: Setting) -> list[Annotation]:
    heights = [value_of(parts[name]) for name in ("first", "second") if name in parts]
    if not max(heights):
        raise unreadable(parts)
    is_whole = heights[0].is_integer() and max(heights) >= _LEAST_MICROINCHES
    has_unit = any(unit in parts["text"] for unit in ("μm", "um", "мкм"))
    if "microinches" in parts or (setting.inches and is_whole and not has_unit):
        heights = [exact(height * INCH / 1000) for height in heights]
    parameter = parts.get("parameter", "Ra").translate(_LATIN).capitalize()  # a bare number has always meant Ra
    return [Roughness(parameter, max(heights), min(heights) if len(heights) == 2 else None, count_of(parts))]


def build_hardness(parts: Parts, setting: Setting) -> list[Annotation]:
    written = parts["scale"].translate(_LATIN)
    scale = written[:3] if written.startswith("HR") else written[:2]
    first = value_of(parts["first"])
    if "second" in parts:
        return [Hardness(scale, first, value_of(parts["second"]))]
    if "step" in parts:
        step = value_of(parts["step"])
        return [Hardness(scale, first - step if parts["sign"] == "±" else first, first + step)]
    return [Hardness(scale, None if "at_most" in parts else first, None if "at_least" in parts else first)]
