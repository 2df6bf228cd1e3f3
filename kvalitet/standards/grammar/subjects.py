"""The whole grammar: every kind of annotation, in the order in which they are tried."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from pyparsing import Located, ParseException, ParserElement

from kvalitet.standards.grammar import angles, frames, joints, size_syntax, sizes, surfaces, threads
from kvalitet.standards.grammar.annotations import Annotation
from kvalitet.standards.grammar.parts import Parts, Setting
from kvalitet.standards.grammar.terminals import Regex

Builder = Callable[[Parts, Setting], list[Annotation]]

# An annotation ends where the text does, or before a word or a sign that begins another. Anything else means that it
# goes on in a way that was not understood, and then none of it is read: Ø40 H7 ±, 1 250 ±0.5, Ø40 H7:g6.
_END = Regex(
    r"""(?x)
    (?! [ ]? (?: [cdkn]?m | [сдкн]?м | ft | mils? | thou | μin | m?rad | рад ) \b )  # a unit that is not read
    (?=
        $ | [,;.:]+ (?: $ | [ ](?![0-9]) ) | \) (?: $ | [ .,;] )
      | [ ]? [⌴⌵↧Ø√|\u3000-\u9fff]                      # another annotation, or Chinese, which has no spaces
      | (?: (?<=[ ]) | [ ] ) (?: [^\W\d_] | [◁▷⌲□] )       # a word, or a taper
      | [ ]? \( [^\W\d_]{3}                                # a remark in brackets
      | (?: (?<=[ ]) | ,?[ ] ) [0-9]+ [ ]? [xX×] [ ]? [ØMМR⌴⌵\#]  # another annotation, with its count
      | [ ]? [xXхХ×] [ ]? [0-9.,]+ °                       # the angle of a chamfer
    )"""
).leave_whitespace()


class Subject(NamedTuple):
    """`cue` is a quick test, for what every such annotation holds. It only saves time."""

    cue: re.Pattern[str]
    syntax: ParserElement
    build: Builder


def _subject(cue: str, syntax: ParserElement, build: Builder) -> Subject:
    whole = Located(syntax + _END).parse_with_tabs()
    whole.streamlined = True  # pyparsing's own tidying visits a shared part at each use, and costs more than it saves
    return Subject(re.compile(cue), whole, build)


_TWO_TIMES = "[xXхХ×].*[xXхХ×]"
SUBJECTS = (
    _subject(r"[^ -~ØА-я±°]|[|=]|//|[^\W\d_]{5}", frames.FRAME, frames.build_frame),
    _subject(r"R[a-zAZа]|[√∇▽]", surfaces.ROUGHNESS, surfaces.build_roughness),
    _subject("[HН][RBВV]", surfaces.HARDNESS, surfaces.build_hardness),
    _subject(r"[MМGRKК#]|T[rR]|[Тт]р|UN|NP|BS|/", threads.THREAD, threads.build_thread),
    _subject(_TWO_TIMES, joints.PARALLEL_KEY, joints.build_key),
    _subject(_TWO_TIMES, joints.INVOLUTE_SPLINE, joints.build_involute_spline),
    _subject(_TWO_TIMES, joints.STRAIGHT_SPLINE, joints.build_straight_spline),
    _subject(r"[:◁▷⊲⊳◅▻◃▹⌲]|[^\W\d_]{2}", joints.TAPER, joints.build_taper),
    _subject("°|(?i:deg|град)", angles.ANGLE, angles.build_angle),
    _subject("", size_syntax.SIZE, sizes.build_size),
    _subject(r"[↧深]|[^\W\d_]{2}", size_syntax.LONE_DEPTH, sizes.build_depth),
)


def parse_start(text: str) -> tuple[Parts, Builder] | None:
    """The named parts of the annotation that `text` begins with, and the function that gives their meaning."""
    for cue, syntax, build in SUBJECTS:
        if not cue.search(text):
            continue
        try:
            found = syntax.parse_string(text)
        except ParseException:
            continue
        return found["value"].as_dict() | {"text": text[: found["locn_end"]].rstrip()}, build
    return None
