"""Threads: ``M12×1.25LH-6g``, ``Tr40×14(P7)-7H/7e``, ``G1 1/2-A``, ``1/4-20 UNC-2B``."""

from __future__ import annotations

import re
from typing import Any

from pyparsing import Located, Opt, ZeroOrMore

from kvalitet.standards.arguments import exact
from kvalitet.standards.grammar.annotations import Annotation, Thread, ThreadSystem
from kvalitet.standards.grammar.parts import Parts, Setting, count_of, unreadable, value_of
from kvalitet.standards.grammar.size_syntax import DEPTH
from kvalitet.standards.grammar.sizes import build_depth
from kvalitet.standards.grammar.terminals import COUNT, DASH, DIGITS, FRACTION_DIGITS, NUMBER, REMARKS, Regex, words
from kvalitet.standards.grammar.tolerances import INCH
from kvalitet.texts import Text

_TIMES = Regex("[xXхХ×*]")
_LEFT = Opt(DASH) + (Regex(r"L\.?H\.?(?![A-Za-z])") | words(r"лев(?:ая)?|links|left(?: hand)?"))("left_hand")
_RIGHT = Opt(DASH) + Regex(r"RH(?![A-Za-z])")
_HAND = Opt(_LEFT | _RIGHT)

_LETTER = "(?:j[hk]|[A-Ha-hjkmnprНЕСеср])"
_GRADE_FIRST = rf"(?:10|[2-9]) ?{_LETTER}(?:(?:10|[2-9]){_LETTER})?(?![A-WYZa-wyz]{{2}})"
_LETTER_FIRST = rf"{_LETTER}[3-9](?![0-9])"  # the order of ISO 286, a common slip
_CLASS = Regex(f"{_GRADE_FIRST}|{_LETTER_FIRST}")
_CLASSES = Opt(DASH) + _CLASS("first_class") + Opt("/" + _CLASS("second_class"))
_OLD_CLASS = Regex(r"кл\.? ?(?P<old_class>[123]а?)")
_NOT_A_DEPTH = ~Regex(r"[±+°]|-[0-9]*[.,][0-9]|(?i:deep|dp|tief|lg|long)\b")
_PITCH = (
    _TIMES + "Ph" + NUMBER("lead") + Opt(DASH) + Regex("[PР]") + NUMBER("pitch")
    | _TIMES + NUMBER("lead") + "(" + Regex("[PР]") + NUMBER("pitch") + ")"
    | _TIMES + Opt(Regex("P")) + NUMBER("pitch_or_length") + _NOT_A_DEPTH + Opt(Regex("P(?![A-Za-z])"))
    | DASH + Regex(r"(?:[0-6]?[.,][0-9]{1,2}|[1-6](?= ?-| ?[xX] |$))(?![0-9])")("pitch")  # American: M8-1.25
)
_ENGAGEMENT = DASH + (Regex(r"[SNL](?![A-Za-z])") | Regex(r"[0-9]{1,3}(?![0-9.,])"))("engagement")
_METRIC = (
    (Regex("[MМ]")("metric") | Regex("T[rR]|Тр")("trapezoidal"))
    + NUMBER("size")
    + Opt(_PITCH)
    + _HAND
    + Opt(_CLASSES | _OLD_CLASS)
    + Opt(_ENGAGEMENT)
    + _HAND
    + Opt(Regex(r"- ?R(?![A-Za-z0-9])"))
)

_INCH_MARK = Opt('"')
_PIPE_SIZE = Regex(rf"{FRACTION_DIGITS}|[1-6](?![0-9]|[.,][0-9])")("size_name") + _INCH_MARK
_PIPE_CLASS = Regex("[ABАВ](?![A-Za-zА-Яа-я])")
# A bare R with a whole number is a radius.
_PIPE_SERIES = Regex(rf'G|Rc|Rp|R(?= ?{FRACTION_DIGITS}(?!")| ?[1-6]"? ?-? ?(?:ISO|ГОСТ))|(?:К )?[Тт]руб\.?')
_PIPE = (
    _PIPE_SERIES("pipe")
    + _PIPE_SIZE
    + Opt(Regex(r"- ?(?:11|14|19|28)(?![0-9])"))
    + _HAND
    + Opt(Opt(DASH("either_part")) + _PIPE_CLASS("first_class") + Opt("/" + _PIPE_CLASS("second_class")))
    + _HAND
)

_INCH_SIZE = Regex(rf"(?:#|No\.? ?)[0-9]{{1,2}}|{FRACTION_DIGITS}|{DIGITS}")("size_name") + _INCH_MARK
_UNIFIED_SERIES = Regex(r"UN(?:R?(?:C|F|EF|S)|R)?(?![A-Za-z])")("series")
_UNIFIED_CLASS = Opt(DASH) + Regex("[123][AB]")("first_class") + Opt("/" + Regex("[123][AB]")("second_class"))
_THREADS_PER_INCH = Regex("[-xX]") + NUMBER("threads_per_inch")
_KNOWN_AS_THREAD = Regex(rf"(?=#|{FRACTION_DIGITS}\"? ?- ?[0-9]{{1,2}}(?![0-9/.,]))")
_UNIFIED = (
    (_INCH_SIZE + Opt(_THREADS_PER_INCH) + _UNIFIED_SERIES | _KNOWN_AS_THREAD + _INCH_SIZE + _THREADS_PER_INCH)
    + Opt(_UNIFIED_CLASS)
    + _HAND
)
_OTHER_SERIES = Regex(r"NP[TS][A-Z]?|BS[PWF][PT]?|UNJ[CF]?|ACME")
_OTHER = (
    _INCH_SIZE + Opt(_THREADS_PER_INCH) + _OTHER_SERIES("other") + Opt(_UNIFIED_CLASS)
    | _OTHER_SERIES("other") + _INCH_SIZE + Opt(_THREADS_PER_INCH)
    | Regex(rf'[KК](?= ?{FRACTION_DIGITS}| ?[12]")')("other") + _INCH_SIZE
)

_THREAD_WORD = words(r"tap(?:ped)?(?: hole)?|thread(?:ed)?|thd|резьба|gewinde|heli-?coil|insert")
_STANDARD = Regex(
    r"(?:ГОСТ|ISO|DIN) ?(?:8724|16093|24705|6357|6211|6111|9562|965|228|103|13|7)(?:[-/][0-9]+)?(?![0-9])"
)
THREAD = (
    Opt(COUNT)
    + Opt(_THREAD_WORD)
    + Located(_METRIC | _PIPE | _OTHER | _UNIFIED)
    + ZeroOrMore(_THREAD_WORD | _STANDARD)
    + REMARKS
    + Opt(DEPTH + REMARKS)
)

_LATIN = str.maketrans("НЕСАВеср", "HECABecp")
_OLD_PIPE_SERIES = {"труб": "G", "к труб": "R"}
_COARSEST_PITCH_MM = 8
_LARGEST_NUMBERED = 12  # the screws #0 to #12 are 0.060 in across, and 0.013 in more for each number


def build_thread(parts: Parts, setting: Setting) -> list[Annotation]:
    """The thread, and then its depth if it has one."""
    own = parts["value"]
    text = parts["text"][parts["locn_start"] : parts["locn_end"]].strip()
    if "metric" in own or "trapezoidal" in own:
        keys = _metric(own) | _classes(own, text)
    elif "pipe" in own:
        keys = _pipe(own)
    elif "other" in own:
        keys = {"system": ThreadSystem.OTHER, "size_name": own["size_name"], "series": own["other"]}
    else:
        keys = _unified(own)
    if keys.get("size_mm") == 0 or keys.get("pitch_mm") == 0 or keys.get("threads_per_inch") == 0:
        raise unreadable(parts)
    thread = Thread(text=text, left_hand="left_hand" in own, count=count_of(parts), **keys)
    return [thread, *build_depth(parts, setting)]


def _metric(parts: Parts) -> dict[str, Any]:
    size = value_of(parts["size"])
    keys: dict[str, Any] = {f"{name}_mm": value_of(parts[name]) for name in ("pitch", "lead") if name in parts}
    if "pitch_or_length" in parts:
        number = value_of(parts["pitch_or_length"])
        keys["pitch_mm" if "trapezoidal" in parts or _is_pitch(number, size) else "length_mm"] = number
    system = ThreadSystem.METRIC if "metric" in parts else ThreadSystem.TRAPEZOIDAL
    return (
        keys | {name: parts.get(name, "") for name in ("engagement", "old_class")} | {"system": system, "size_mm": size}
    )


def _is_pitch(number: float, size_mm: float) -> bool:
    """In M8×30 the 30 is a length. A pitch that does not exist must still be read as one, to be found wrong."""
    if number <= min(size_mm / 4, _COARSEST_PITCH_MM):
        return True
    return number < size_mm / 2 and (number <= 2 or (not number.is_integer() and number < _COARSEST_PITCH_MM))


def _classes(parts: Parts, text: str) -> dict[str, Any]:
    written = [
        parts[name].replace(" ", "").translate(_LATIN) for name in ("first_class", "second_class") if name in parts
    ]
    names = [name if name[0].isdigit() else name[-1] + name[:-1] for name in written]
    ordered = sorted(names, key=str.islower)  # the nut first
    keys: dict[str, Any] = {}
    if len(ordered) == 2:
        keys = {"internal_class": ordered[0], "external_class": ordered[1]}
    elif ordered:
        keys = {"external_class" if ordered[0].islower() else "internal_class": ordered[0]}
    if ordered != written:
        keys["warnings"] = (Text("callout.thread_class_order", text=text, right="/".join(ordered)),)
    return keys


def _pipe(parts: Parts) -> dict[str, Any]:
    classes = [parts[name].translate(_LATIN) for name in ("first_class", "second_class") if name in parts]
    return {
        "system": ThreadSystem.PIPE,
        "series": _OLD_PIPE_SERIES.get(parts["pipe"].lower().rstrip("."), parts["pipe"]),
        "size_name": parts["size_name"].replace("-", " "),
        "internal_class": classes[0] if len(classes) == 2 or "either_part" in parts else None,  # GOST's G1/2-A
        "external_class": classes[-1] if classes else None,
    }


def _unified(parts: Parts) -> dict[str, Any]:
    name = re.sub(r"^No\.? ?", "#", parts["size_name"]).replace("-", " ")
    per_inch = value_of(parts["threads_per_inch"]) if "threads_per_inch" in parts else None
    # 4-40 is a numbered screw and 4-4 is four inches across: no thread of an inch or more is finer than 32 an inch.
    if name.isdigit() and int(name) <= _LARGEST_NUMBERED and (per_inch or 0) > (32 if name in "12" else 20):
        name = f"#{name}"
    inches = 0.060 + 0.013 * int(name[1:]) if name.startswith("#") else value_of(name)
    classes = [parts[key] for key in ("first_class", "second_class") if key in parts]
    return {
        "system": ThreadSystem.UNIFIED,
        "size_name": name,
        "size_mm": exact(inches * INCH),
        "series": parts.get("series", ""),
        "threads_per_inch": per_inch,
        "internal_class": next((name for name in classes if name.endswith("B")), None),
        "external_class": next((name for name in classes if name.endswith("A")), None),
    }
