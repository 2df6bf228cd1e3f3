"""Sizes as people write them: ``Ø40H7``, ``40 H7/g6``, ``40 +0,025/0``, ``39.98-40.02``."""

from __future__ import annotations

from kvalitet.errors import NotCoveredError
from kvalitet.standards.grammar.annotations import Angle, Frame, Thread
from kvalitet.standards.grammar.callout import Callout, Deviations, deviations_text, looks_like_microns
from kvalitet.standards.grammar.phrases import read_annotation
from kvalitet.standards.grammar.spelling import normalise
from kvalitet.texts import Text

__all__ = ["Callout", "Deviations", "deviations_text", "looks_like_microns", "normalise", "parse_callout"]

_WHAT_IT_IS: dict[type, str] = {Thread: "callout.thread", Frame: "callout.geometric", Angle: "callout.angle"}


def parse_callout(text: str, *, decimal_comma: bool = False, inches: bool = False) -> Callout:
    """Read one size or fit, in mm.

    Set `decimal_comma` where ``1,250`` cannot mean 1250, and `inches` where a size with no unit is in inches.

    >>> str(parse_callout("ф40 Н7/к6")), str(parse_callout("40,5 −0,1")), str(parse_callout('1/2" ±.005'))
    ('Ø40 H7/k6', '40.5 0/-0.1', '12.7 ±0.127')
    """
    annotation = read_annotation(text, decimal_comma=decimal_comma, inches=inches)
    if isinstance(annotation, Callout):
        return annotation
    raise NotCoveredError(Text(_WHAT_IT_IS.get(type(annotation), "callout.no_size"), text=str(text).strip()))
