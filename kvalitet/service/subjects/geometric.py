"""Geometric tolerances and roughness."""

from __future__ import annotations

import re
from contextlib import suppress

from kvalitet.errors import InputError, KvalitetError
from kvalitet.reports.geometric import bonus_card, geometric_card, roughness_card
from kvalitet.service import openapi
from kvalitet.service.lookups import Answer, add_lookup
from kvalitet.service.parameters import EDITION, Parameter, choice, number, text
from kvalitet.standards.arguments import finite
from kvalitet.standards.geometric.lookup import FEATURES, MODIFIERS, bonus, geometric, geometric_arguments
from kvalitet.standards.grammar.annotations import Roughness
from kvalitet.standards.grammar.phrases import read_annotation
from kvalitet.standards.roughness import roughness
from kvalitet.standards.units import read_number
from kvalitet.texts import Text

EXAMPLES = [
    ("geometric.example", "geometric.about"),
    ("geometric.example_bonus", "geometric.about_bonus"),
    ("roughness.example", "roughness.about"),
]
_ROUGHNESS = re.compile(r"(?i)(?:roughness|шероховатость)(?:\s+|$)(.*)")
_BONUS_WORD = re.compile(r"(?i)(?:bonus|зависимый(?: допуск)?)(?:\s+|$)(.*)")
_BONUS = re.compile(r"(?i)(?P<zone>\S+) (?:on|для) (?P<size>.+?)(?: (?:at|при) (?P<actual>\S+))?")
_OFFSETS = Parameter(
    "offsets_mm",
    {"type": "array", "items": openapi.NUMBER},
    lambda given, name: [finite(offset, name) for offset in given.split("\n")],
    repeats=True,
)
_ON_FACE = Parameter(
    "on_face", {"type": "boolean"}, lambda given, name: choice(name, ("true", "false")).read(given, name) == "true"
)

add_lookup(
    "geometric",
    geometric,
    text("characteristic", required=True, example="cylindricity"),
    number("size_mm", example=40),
    text("grade", example="IT6"),
    number("zone_mm"),
    _ON_FACE,
    schema=openapi.record(**dict.fromkeys(("characteristic", "symbol", "datum"), openapi.STRING)),
    summary="geometric.route",
)
add_lookup(
    "bonus",
    bonus,
    text("size", required=True, example="10 H11"),
    number("zone_mm", required=True, example=0.1),
    number("actual_mm", example=10.05),
    choice("modifier", MODIFIERS),
    choice("feature", FEATURES),
    _OFFSETS,
    EDITION,
    schema=openapi.record(**dict.fromkeys(("zone_mm", "max_zone_mm", "virtual_size_mm"), openapi.NUMBER)),
    summary="geometric.route_bonus",
)
add_lookup(
    "roughness",
    roughness,
    text("designation", required=True, example="Ra 1.6"),
    schema=openapi.record(parameter=openapi.STRING, max_um=openapi.NUMBER),
    summary="roughness.route",
)


def answer(phrase: str, edition: str) -> Answer | None:
    """``Ra 1.6``, ``cylindricity 40 IT6``, ``bonus 0.1 on 10 H11 at 10.05``."""
    if named := _BONUS_WORD.fullmatch(phrase):
        return _bonus(named[1], edition)
    if (named := _ROUGHNESS.fullmatch(phrase)) or _is_roughness(phrase):
        designation = named[1] if named else phrase
        return Answer([roughness_card(roughness(designation))], (), "roughness", {"designation": designation})
    try:
        arguments = geometric_arguments(phrase)
    except InputError:
        return None
    return Answer([geometric_card(geometric(**arguments))], (), "geometric", arguments)


def _is_roughness(phrase: str) -> bool:
    with suppress(KvalitetError):
        return isinstance(read_annotation(phrase), Roughness)
    return False


def _bonus(rest: str, edition: str) -> Answer:
    match = _BONUS.fullmatch(rest)
    if not match:
        raise InputError(Text("geometric.bonus_phrase", example=Text("geometric.example_bonus")))
    figures = {f"{name}_mm": read_number(match[name], name) for name in ("zone", "actual") if match[name]}
    found = bonus(match["size"], figures["zone_mm"], figures.get("actual_mm"), edition=edition)
    return Answer([bonus_card(found)], (), "bonus", {"size": match["size"], **figures, "edition": edition})
