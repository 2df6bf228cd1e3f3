"""Splines, parallel keys and tapers: ``d-8×36H7/f7×40×7D9/h9``, ``Шпонка 18×11×100``, ``◁1:10``."""

from __future__ import annotations

from pyparsing import Group, Opt

from kvalitet.standards.grammar.annotations import (
    Annotation,
    InvoluteSpline,
    ParallelKey,
    SplineElement,
    StraightSpline,
    TaperMark,
)
from kvalitet.standards.grammar.parts import Parts, Setting, unreadable, value_of
from kvalitet.standards.grammar.terminals import DASH, DIGITS, NUMBER, TIMES, WHOLE_NUMBER, Regex, words
from kvalitet.standards.iso286.classes import is_hole, pair_classes, parse_class
from kvalitet.texts import Text


def _cited(numbers: str) -> Regex:
    return Regex(rf"(?:ГОСТ|GOST|DIN|ISO|GB/T) ?(?:{numbers})(?:-[0-9]{{1,4}}(?![0-9×xх]))?(?![0-9])")


_CLASS = Regex(r"(?![xXхХ])[^\W\d_xXхХ]{1,2}[0-9]{1,2}(?![0-9]|[.,][0-9])")
_CLASSES = _CLASS("first_class") + Opt("/" + _CLASS("second_class"))
_ELEMENT = Group(NUMBER("size") + Opt(_CLASSES))
_SPLINE_WORD = Opt(words(r"splines?|шлиц\w*"))
STRAIGHT_SPLINE = (
    _SPLINE_WORD
    + Opt(Regex("[dDb]")("centring") + DASH)
    + Regex("(?:6|8|10|16|20)(?![0-9])")("teeth")
    + TIMES
    + _ELEMENT("minor")
    + TIMES
    + _ELEMENT("major")
    + Opt(TIMES + _ELEMENT("width"))
    + Opt(_cited("1139|14|1144")("standard"))
)

_FLANK = Regex(r"[0-9]{1,2}(?:js|[A-HMa-hkmnprstuvН])(?![A-Za-wyz])")
_FLANKS = _FLANK("first_flank") + Opt("/" + _FLANK("second_flank"))
_BY_DIN = (
    Opt(_cited("5480")("standard") + Opt(DASH))
    + Opt(Regex("[WN]")("side"))
    + (NUMBER("size") + TIMES + NUMBER("module") + TIMES + Opt(Regex("30°? ?[xX×]")) + WHOLE_NUMBER("teeth"))
    + (TIMES + (_FLANKS | Regex(r"[A-Ha-h][0-9]{1,2}")("first_flank")))
    + Opt(_cited("5480")("standard"))
)
_BY_GOST = (
    Opt(Regex("i")("inner"))
    + NUMBER("size")
    + TIMES
    + (
        _CLASSES + TIMES + NUMBER("module") + Opt(TIMES + _FLANKS)
        | NUMBER("module") + TIMES + (_FLANKS | _CLASSES + Opt(TIMES + _FLANKS))
    )
    + Opt(_cited("6033"))
)
INVOLUTE_SPLINE = _SPLINE_WORD + (_BY_DIN | _BY_GOST)

_KEY_WORD = words(r"шпонка|(?:parallel )?key|passfeder|键")
_KEY_STANDARD = _cited("23360|6885|773|1096")
_SECTION = NUMBER("width") + TIMES + NUMBER("height") + TIMES + NUMBER("length")
_FORM = Opt(Regex("[123](?= ?-)|[ABC]")("form") + Opt(DASH))
PARALLEL_KEY = (_KEY_WORD + Opt(_KEY_STANDARD) | _KEY_STANDARD) + Opt(DASH) + _FORM + _SECTION + Opt(_KEY_STANDARD)

_TAPER_SIGN = Regex("[◁▷⊲⊳◅▻◃▹⌲]")
_TAPER_WORD = _TAPER_SIGN | words("конусность|конус|taper|cone|kegel|锥度")
_RATIO = Regex(rf"{DIGITS} ?: ?{DIGITS}")("ratio")
_MORSE = Regex(r"(?i:морзе|morse(?: taper|kegel)?|莫氏) ?(?i:no\.?|#|-)? ?(?P<morse>[0-9])(?![0-9])")
_TOOL = Regex(r"(?i:M[TK]|[КМ]{2}|ISO|BT|SK|CAT|метрический|metric) ?[0-9]+")("tool")
TAPER = (Opt(_TAPER_WORD) + _MORSE | _TAPER_WORD + Opt(Regex("[:=]")) + (_RATIO | _TOOL) | _RATIO + _TAPER_WORD) + Opt(
    Regex(r"""\*+|\([0-9.,]+°[0-9.,'" ]*\)""")  # for reference; the angle that it makes
)


def build_straight_spline(parts: Parts, setting: Setting) -> list[Annotation]:
    minor, major = _element(parts["minor"]), _element(parts["major"])
    width = _element(parts["width"]) if "width" in parts else None
    has_class = any("first_class" in parts.get(name, {}) for name in ("minor", "major", "width"))
    if not (has_class or "centring" in parts or "standard" in parts or parts["text"][0].isalpha()):
        raise unreadable(parts)  # 8x36x40 may be any block
    return [StraightSpline(parts["text"], parts.get("centring", ""), int(parts["teeth"]), minor, major, width)]


def _element(parts: Parts) -> SplineElement:
    size = value_of(parts["size"])
    if "second_class" in parts:
        hub, shaft, _ = pair_classes(parts["first_class"], parts["second_class"])
        return SplineElement(size, hub, shaft)
    if "first_class" not in parts:
        return SplineElement(size)
    name = parse_class(parts["first_class"])
    return SplineElement(size, hub_class=name) if is_hole(name) else SplineElement(size, shaft_class=name)


def build_involute_spline(parts: Parts, setting: Setting) -> list[Annotation]:
    written = [parts[name].replace("Н", "H") for name in ("first_flank", "second_flank") if name in parts]
    flanks = [name if name[0].isdigit() else name[1:] + name[0] for name in written]
    on_diameter = "inner" if "inner" in parts else "outer"
    respelled = Text("callout.thread_class_order", text=parts["text"], right="/".join(flanks))
    spline = InvoluteSpline(
        text=parts["text"],
        standard="DIN 5480" if "teeth" in parts else "GOST 6033",
        centring=on_diameter if "first_class" in parts else "flanks",
        diameter=_element(parts),
        module_mm=value_of(parts["module"]),
        teeth=int(parts["teeth"]) if "teeth" in parts else None,
        hub_flank_class=next((name for name in flanks if name.isupper()), None),
        shaft_flank_class=next((name for name in flanks if name.islower()), None),
        warnings=() if flanks == written else (respelled,),
    )
    return [spline]


def build_key(parts: Parts, setting: Setting) -> list[Annotation]:
    width, height, length = (value_of(parts[name]) for name in ("width", "height", "length"))
    return [ParallelKey(parts["text"], width, height, length, parts.get("form", ""))]


def build_taper(parts: Parts, setting: Setting) -> list[Annotation]:
    return [TaperMark(parts.get("ratio") or parts.get("tool") or f"Morse {parts['morse']}")]
