"""Lines of text that belong together: a note's lines, and a callout's count or second unit on a line of its own."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from kvalitet.readers.drawings.furniture import POINT_NUMBER, is_label
from kvalitet.readers.drawings.grid import Grid
from kvalitet.readers.drawings.page import Piece, Role
from kvalitet.readers.drawings.surroundings.lines import Axes
from kvalitet.standards.grammar.callout import Callout
from kvalitet.standards.grammar.parts import Setting
from kvalitet.standards.grammar.phrases import read_phrase
from kvalitet.standards.units import MM_PER_UNIT

# Lengths are in text heights.
_LINE_PITCH = (0.9, 2.6)
_INDENT = 4.5
_AFTER_POINT_NUMBER = 4.0
_SAME_SIZE = (0.75, 1.34)
_LONGEST_LINE = 40  # of a callout
_MAY_BE_REMARK = re.compile(r"\(?[0-9]* ?[^\W\d_][^0-9]{0,18}|\[.*\]")
_MAY_BE_CALLOUT = re.compile(r"[^0-9]{0,4}[0-9].{0,60}")
_SECOND_UNIT = re.compile(r"[ØR]?[0-9]*[.,][0-9]+(?:[ ±/+-].*)?")


class Neighbours:
    """Finds the texts round a text that run the same way."""

    def __init__(self, texts: list[Piece], letter: float) -> None:
        self._grid = Grid(20 * letter, ((text.origin, text) for text in texts))

    def around(
        self, text: Piece, before: float, after: float, below: float, above: float
    ) -> list[tuple[complex, Piece]]:
        """Those that begin within reach of it, each with where it begins, in the text's own axes."""
        axes, box = Axes.of(text), (-before, -below, text.width / text.height + after, above)
        placed = ((axes.local(other.origin), other) for other in self._grid.within(*axes.page_box(box)))
        return [
            (at, other)
            for at, other in placed
            if other is not text
            and other.angle_deg == text.angle_deg
            and box[0] <= at.real <= box[2]
            and box[1] <= at.imag <= box[3]
        ]


def with_remarks(texts: list[Piece], letter: float, setting: Setting) -> list[Piece]:
    """The texts, with each line such as ``2 фаски``, ``THRU`` or ``[25.4]`` added to the callout that it stands by."""
    neighbours, gone = Neighbours(texts, letter), set()
    has_duals = setting.inches or any("[" in text.text for text in texts)
    for line in texts:
        remark = _as_remark(line) or (_as_second_unit(line) if has_duals else None)
        for callout in _lines_beside(line, neighbours) if remark else ():
            if id(callout) not in gone and remark and (joined := _joined(callout.text, remark, setting)):
                callout.text = joined
                callout.doubtful |= line.doubtful
                gone.add(id(line))
                break
    return [text for text in texts if id(text) not in gone]


def _as_remark(line: Piece) -> str | None:
    if line.dimension or len(line.text) < 2 or not _MAY_BE_REMARK.fullmatch(line.text) or is_label(line.text):
        return None
    return line.text


def _as_second_unit(line: Piece) -> str | None:
    """Its brackets may be line art."""
    return f"[{line.text}]" if not line.dimension and _SECOND_UNIT.fullmatch(line.text) else None


def _lines_beside(line: Piece, neighbours: Neighbours) -> Iterator[Piece]:
    """The lines with a digit just above and below it, the nearest first."""
    near = neighbours.around(line, _LONGEST_LINE, 0, _LINE_PITCH[1], _LINE_PITCH[1])
    for at, other in sorted(near, key=lambda pair: abs(pair[0].imag)):
        overlaps = at.real + other.width / line.height > 0
        if overlaps and abs(at.imag) > _LINE_PITCH[0] and _MAY_BE_CALLOUT.fullmatch(other.text):
            yield other


def _joined(callout: str, remark: str, setting: Setting) -> str | None:
    """The two as one text, if the remark changes nothing of what the callout measures."""
    alone, text = read_phrase(callout, setting), f"{callout} {remark}"
    if alone.rest or not alone.annotations or (together := read_phrase(text, setting)).rest:
        return None
    before, after = alone.annotations[0], together.annotations[0]
    if len(alone.annotations) != len(together.annotations) or type(before) is not type(after):
        return None
    if isinstance(before, Callout) and isinstance(after, Callout):
        is_same = replace(before, count=1) == replace(after, count=1)
        is_inches = remark[0] == "[" and math.isclose(after.size_mm, before.size_mm * MM_PER_UNIT["inch"])
        return text if is_same or (is_inches and not setting.inches) else None
    return text


def paragraphs(lines: list[Piece], letter: float, is_prose: Callable[[Piece], bool]) -> list[list[Piece]]:
    """The lines in groups. A group goes on from a line of prose, up to the next numbered point."""
    neighbours = Neighbours(lines, letter)
    groups: dict[int, list[Piece]] = {}
    taken: set[int] = set()
    numbered = _point_numbers(lines, neighbours, is_prose)
    taken.update(map(id, numbered.values()))
    for line in sorted(lines, key=lambda line: -(line.origin / line.direction).imag):
        if id(line) in taken:
            continue
        group = groups[id(line)] = [*filter(None, [numbered.get(id(line))]), line]
        taken.add(id(line))
        while is_prose(line) and (following := _next_line(group[-1], neighbours, taken)):
            if id(following) in numbered or following.role == Role.POINT or POINT_NUMBER.match(following.text):
                break
            taken.add(id(following))
            group.append(following)
    return list(groups.values())


def _point_numbers(lines: list[Piece], neighbours: Neighbours, is_prose: Callable[[Piece], bool]) -> dict[int, Piece]:
    """The number that stands apart before a line of prose, by the identity of that line."""
    found: dict[int, Piece] = {}
    for number in lines:
        if re.fullmatch(r"[0-9]{1,2}[.)]?", number.text):
            after = [other for _, other in neighbours.around(number, 0, _AFTER_POINT_NUMBER, 0.3, 0.3)]
            found |= {id(other): number for other in after[:1] if is_prose(other) and len(other.text) > 10}
    return found


def _next_line(line: Piece, neighbours: Neighbours, taken: set[int]) -> Piece | None:
    width = line.width / line.height
    below = [
        (-at.imag, at.real, index, other)
        for index, (at, other) in enumerate(neighbours.around(line, _LONGEST_LINE, 0, _LINE_PITCH[1], -_LINE_PITCH[0]))
        if id(other) not in taken
        and _SAME_SIZE[0] < other.height / line.height < _SAME_SIZE[1]
        and (abs(at.real) < _INDENT or abs(at.real + other.width / line.height / 2 - width / 2) < 1)
    ]
    return min(below)[-1] if below else None
