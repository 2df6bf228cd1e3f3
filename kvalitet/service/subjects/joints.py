"""Threads, keys and splines."""

from __future__ import annotations

import re

from kvalitet.errors import KvalitetError
from kvalitet.reports.joints import key_card, spline_card, thread_card
from kvalitet.service import openapi
from kvalitet.service.lookups import Answer, add_lookup
from kvalitet.service.parameters import EDITION, number, text
from kvalitet.standards.grammar.annotations import InvoluteSpline, ParallelKey, StraightSpline, Thread
from kvalitet.standards.grammar.phrases import read_annotation
from kvalitet.standards.keys import key, shaft_diameter
from kvalitet.standards.splines import spline
from kvalitet.standards.threads.lookup import thread

EXAMPLES = [(f"{kind}.example", f"{kind}.about") for kind in ("thread", "key", "spline")]
_NAMED = re.compile(
    r"(?i)(?:(?P<thread>thread|резьба)|(?P<key>key(?:way)?|шпонка|шпоночный паз)|(?P<spline>splines?|шлицы?))"
    r"(?: for| для вала| для)?(?:\s+|$)(?P<rest>.*)"
)
_KINDS = {Thread: "thread", ParallelKey: "key", StraightSpline: "spline", InvoluteSpline: "spline"}

add_lookup(
    "thread",
    thread,
    text("designation", required=True, example="M12x1.5-6H/6g"),
    EDITION,
    schema=openapi.record(**dict.fromkeys(("size_mm", "pitch_mm", "pitch_diameter_mm", "minor_mm"), openapi.NUMBER)),
    summary="thread.route",
)
add_lookup(
    "key",
    key,
    number("shaft_mm", required=True, example=40),
    EDITION,
    schema=openapi.record(**dict.fromkeys(("width_mm", "height_mm", "shaft_depth_mm", "hub_depth_mm"), openapi.NUMBER)),
    summary="key.route",
)
add_lookup(
    "spline",
    spline,
    text("designation", required=True, example="d-8x36H7/f7x40x7D9/h9"),
    EDITION,
    schema=openapi.record(**dict.fromkeys(("minor", "major", "width"), openapi.record(size_mm=openapi.NUMBER))),
    summary="spline.route",
)


def answer(phrase: str, edition: str) -> Answer | None:
    """A designation by itself, or anything after the word thread, key or spline."""
    if named := _NAMED.fullmatch(phrase):
        kind, rest = next(kind for kind in ("thread", "key", "spline") if named[kind]), named["rest"]
    elif found_kind := _kind_of(phrase):
        kind, rest = found_kind, phrase
    else:
        return None
    if kind == "key":
        shaft_mm = shaft_diameter(rest)
        return Answer([key_card(key(shaft_mm, edition))], (), kind, {"shaft_mm": shaft_mm, "edition": edition})
    arguments = {"designation": rest, "edition": edition}
    if kind == "spline":
        return Answer([spline_card(spline(rest, edition))], (), kind, arguments)
    found = thread(rest, edition)
    return Answer([thread_card(found)], found.warnings, kind, arguments)


def _kind_of(phrase: str) -> str | None:
    try:
        return _KINDS.get(type(read_annotation(phrase)))
    except KvalitetError:
        return None
