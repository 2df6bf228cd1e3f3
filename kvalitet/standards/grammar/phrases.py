"""Reading a text: the annotations in it, and whatever is left over."""

from __future__ import annotations

import re
import threading
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TYPE_CHECKING

from kvalitet.errors import InputError, KvalitetError
from kvalitet.standards.grammar.annotations import Angle, Annotation
from kvalitet.standards.grammar.callout import Callout, Feature
from kvalitet.standards.grammar.parts import LONGEST_QUOTE, Parts, Setting
from kvalitet.standards.grammar.plain_sizes import plain_parts
from kvalitet.standards.grammar.sizes import build_size
from kvalitet.standards.grammar.spelling import tidy
from kvalitet.texts import Text

if TYPE_CHECKING:
    from kvalitet.standards.grammar.subjects import Builder

_LONGEST_ANNOTATION, _LONGEST_PHRASE = 200, 1000  # characters; a longer text would only take time
_PUNCTUATION = " ,;.:)"
_OPENS_A_REMARK = re.compile(r"\((?:R[az]|Ø|H[RBV])")
_WORD = re.compile(r"[\u3000-\u9fff]+|[^ \u3000-\u9fff]+")
# An annotation has a digit within its first few words. Trying the grammar at every word of a note would be slow.
_MAY_BEGIN = re.compile(r"(?:[^ 0-9]+ ){0,5}?[^ 0-9]*[0-9]")
# After other text only a sign can begin a size: a bare number there may be the tail of anything.
_MARKED_SIZE = re.compile(r"(?:[0-9]+ ?(?:[xXхХ×-]|отв\.?) ?)?(?:[Ø⌴⌵↧□深]|S?R[0-9.]|SØ)|(?i:depth|гл|глуб)")
_ENDS_IN_UNIT = re.compile(r"[0-9)] ?(?:mm|мм)\.?$")
_ENDS_IN_WORD = re.compile(r"(?:^|[^\W\d_]{2}[.,:]?|[\u3000-\u9fff])$")
_SPACED_THOUSANDS = re.compile(
    r"^(Ø?[1-9][0-9]?) (?=[0-9]{3}(?:[.,][0-9]+)? ?(?:±|[+-][0-9]|[A-Za-z]{1,2}[0-9]))"
)  # 1 250±2
_UNIT_AFTER_BRACKETS = re.compile(r"^\(([0-9.,]+ ?±[^()]+)\) ?(mm|мм)$")  # (40±0,1) мм, as GOST 8.417 writes it
_parser_lock = threading.Lock()  # pyparsing rearranges the parts that productions share when each is first used


@dataclass
class Phrase:
    """All of a text: its `annotations`, and the `rest` that is part of none. `problems` say why some of that is not."""

    annotations: list[Annotation] = field(default_factory=list)
    rest: list[str] = field(default_factory=list)
    problems: list[KvalitetError] = field(default_factory=list)

    def add(self, annotations: list[Annotation]) -> None:
        for found in annotations:
            if isinstance(found, Callout) and found.feature == Feature.DEPTH_OR_COUNT:
                self.rest.append(f"×{found}")
            else:
                self.annotations.append(found)


def read_annotation(text: str, *, decimal_comma: bool = False, inches: bool = False) -> Annotation:
    """The one annotation that `text` is. A hole or a thread may have its depth after it, if that has no tolerance.

    Set `decimal_comma` where ``1,250`` cannot mean 1250, and `inches` where a length with no unit is in inches.

    >>> read_annotation("4x M8×1-6H").pitch_mm, read_annotation("⌖|Ø0.1Ⓜ|A|B").datums
    (1.0, ('A', 'B'))
    """
    written = str(text).strip()
    phrase = Phrase()
    if len(written) <= _LONGEST_ANNOTATION:
        phrase = read_phrase(as_whole(tidy(written)), Setting(decimal_comma, inches))
    if phrase.problems:
        raise type(phrase.problems[0])(phrase.problems[0].message)
    if phrase.rest or not phrase.annotations:
        raise InputError(Text("callout.unreadable", text=written[:LONGEST_QUOTE]))
    first, *others = phrase.annotations
    if not all(isinstance(other, Callout) and _is_plain_depth(other) for other in others):
        raise InputError(Text("callout.several", text=written))
    return first


def as_whole(text: str) -> str:
    """Two spellings of tables and documents, which among other text would mean something else."""
    return _SPACED_THOUSANDS.sub(r"\1", _UNIT_AFTER_BRACKETS.sub(r"\1 \2", text))


def _is_plain_depth(size: Callout) -> bool:
    return size.feature == Feature.DEPTH and not size.is_toleranced


@lru_cache(maxsize=4096)
def read_phrase(text: str, setting: Setting) -> Phrase:
    """Everything that a tidied text states. The result is shared, and must not be changed.

    >>> phrase = read_phrase("Bore Ø40 H7 after welding", Setting())
    >>> [str(size) for size in phrase.annotations], phrase.rest
    (['Ø40 H7'], ['Bore', 'after', 'welding'])
    """
    if len(text) > _LONGEST_PHRASE:
        return Phrase(rest=[text])
    phrase = Phrase()
    if parts := plain_parts(text):
        try:
            phrase.add(build_size(parts, setting))
        except KvalitetError as error:
            return Phrase(rest=[text], problems=[error.with_traceback(None)])
        return phrase
    position = 0
    while word := _WORD.search(text, position):
        position = word.start() + bool(position and _OPENS_A_REMARK.match(word[0]))
        taken = _take_annotation(phrase, text[:position].rstrip(), text[position:], setting)
        if not taken and word[0].strip(_PUNCTUATION):
            phrase.rest.append(word[0])
        position = position + taken if taken else word.end()
    return phrase


def _take_annotation(phrase: Phrase, before: str, text: str, setting: Setting) -> int:
    """Add the annotation that `text` begins with, if any, and give its length."""
    found = _parse_start(text) if _MAY_BEGIN.match(text) else None
    if not found:
        return 0
    parts, build = found
    written: str = parts["text"]
    try:
        annotations = build(parts, setting)
    except KvalitetError as error:
        if before and not _MARKED_SIZE.match(written):
            return 0
        phrase.problems.append(error.with_traceback(None))
        phrase.rest.append(written)
        return len(written)
    if before and not _stands_apart(annotations[0], before, written):
        return 0
    phrase.add(annotations)
    return len(written)


def _parse_start(text: str) -> tuple[Parts, Builder] | None:
    if parts := plain_parts(text):
        return parts, build_size
    with _parser_lock:
        from kvalitet.standards.grammar.subjects import parse_start

        return parse_start(text)


def _stands_apart(annotation: Annotation, before: str, written: str) -> bool:
    """Whether what was found after other text is an annotation of its own, and not the tail of that text."""
    if isinstance(annotation, Callout):
        has_unit = annotation.is_toleranced and _ENDS_IN_UNIT.search(written) and _ENDS_IN_WORD.search(before)
        return bool(_MARKED_SIZE.match(written) or has_unit)
    if isinstance(annotation, Angle):
        return written[0] in "xXхХ×" or bool(annotation.is_toleranced and _ENDS_IN_WORD.search(before))
    return not before.endswith(("-", "+", "±", "/", "~"))
