"""Angles: ``30°``, ``22°30' ±15'``, ``45° +1°/-0.5°``, ``29.5°-30.5°``."""

from __future__ import annotations

import re

from pyparsing import Opt

from kvalitet.standards.arguments import exact
from kvalitet.standards.grammar.annotations import Angle, Annotation
from kvalitet.standards.grammar.parts import Parts, Setting, count_of, degrees, unreadable
from kvalitet.standards.grammar.terminals import (
    AT_LEAST,
    AT_MOST,
    COUNT,
    DIGITS,
    PLACES,
    RANGE_SIGN,
    REMARKS,
    TIMES,
    Regex,
)

_DEGREE = r"(?:°(?! ?[CСF]\b)| ?(?i:deg(?:rees?)?|град)\b\.?)"
_ARC = rf"""(?:{DIGITS}{_DEGREE}(?: ?{DIGITS} ?')?(?: ?{DIGITS} ?")?|{DIGITS} ?'(?: ?{DIGITS} ?")?|{DIGITS}(?: ?")?)"""
_SIGNED = Regex(rf"(?:[+-] ?)?{_ARC}")
_DEVIATIONS = "±" + Regex(_ARC)("both") | (
    ~PLACES + _SIGNED("first") + Opt(Opt(Regex("[/;^]")) + ~PLACES + _SIGNED("second"))
)
_BOUND = AT_MOST("at_most") | AT_LEAST("at_least")
_TOLERANCE = (RANGE_SIGN | "/") + Regex(_ARC)("limit") | _DEVIATIONS | "(" + _DEVIATIONS + ")" | _BOUND
_HAS_DEGREES = Regex(rf"(?=[-+±/~.,;()0-9 ]*{_DEGREE})")
_BODY = Opt(_BOUND) + _HAS_DEGREES + Regex(_ARC)("angle") + Opt(_TOLERANCE)
_LEAD = COUNT | TIMES("after_size") | Regex(r"[∠⌵]|[A-Za-zα-ω] ?=")
ANGLE = Opt(_LEAD) + (_BODY | Regex(r"\(")("reference") + _BODY + ")" | Regex(r"\[")("basic") + _BODY + "]") + REMARKS

_WIDEST_LIMITS_DEG = 30  # two angles further apart are two angles
_LIMIT_SHARE = 0.8  # after a dash, a figure this close to the angle is its other limit


def build_angle(parts: Parts, setting: Setting) -> list[Annotation]:
    deviations = [parts[name] for name in ("first", "second") if name in parts]
    written = "".join([parts.get("both", ""), *deviations])
    if "after_size" in parts and written and not re.search("[°'\"]", written):
        raise unreadable(parts)  # in 1x45° ±0.1 the tolerance may be that of the chamfer's width
    angle, upper, lower = _limits(parts, degrees(parts["angle"]), deviations)
    unsigned = len(deviations) == 2 and any(text[0] not in "+-" and degrees(text) for text in deviations)
    return [Angle(angle, upper, lower, count_of(parts), unsigned, "reference" in parts, "basic" in parts)]


def _limits(parts: Parts, angle: float, deviations: list[str]) -> tuple[float, float | None, float | None]:
    """The angle, and its upper and lower deviations."""
    values = [degrees(text) for text in deviations]
    if "both" in parts:
        return angle, degrees(parts["both"]), -degrees(parts["both"])
    if "limit" in parts or (len(values) == 1 and -values[0] > _LIMIT_SHARE * angle):
        low, high = sorted((angle, degrees(parts["limit"]) if "limit" in parts else -values[0]))
        if high - low > _WIDEST_LIMITS_DEG:
            raise unreadable(parts)
        return low, exact(high - low), 0.0
    if len(values) == 2:
        return angle, values[0], values[1]
    if values and deviations[0][0] not in "+-":
        raise unreadable(parts)
    if values:
        return angle, max(values[0], 0.0), min(values[0], 0.0)
    return angle, (0.0 if "at_most" in parts else None), (0.0 if "at_least" in parts else None)
