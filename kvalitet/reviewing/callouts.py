"""Corrections as changes to a drawing's marks, which are then judged again.

So a correction reaches all that rests on it: an added general note sets the limits of other sizes.
"""

from __future__ import annotations

import math
import re
from collections import defaultdict
from copy import copy
from dataclasses import replace
from itertools import count

from kvalitet.judging import Judged, add_reading, faults_as_items, item_of
from kvalitet.readers.drawings.mark import Mark, Place
from kvalitet.readers.drawings.mark_reading import read_marks
from kvalitet.readers.entries import Entry
from kvalitet.standards.grammar.spelling import tidy
from kvalitet.validators.decisions import lost, names_of, overlap, own_copy, renumber, spelling
from kvalitet.validators.model import Context
from kvalitet.validators.report import Decision, Item

_DATUM = re.compile("[A-ZА-Я]{1,2}")
_HOLD_NO_TYPED_TEXT = (Place.DATUM, Place.GEAR_TABLE, Place.TABLE, Place.UNCLEAR, Place.GENERAL_NOTE)


class Revised:
    """`dropped` gives each decision that dropped a callout the number that it had. Marks are known by their `id`."""

    def __init__(self, judged: Judged, decisions: list[Decision], context: Context) -> None:
        assert judged.drawing
        self._drawing, self._context = judged.drawing, context
        self._before: dict[int, list[tuple[Entry, Item]]] = defaultdict(list)
        for entry, item in zip(judged.entries, judged.items, strict=False):
            self._before[id(entry.mark)].append((entry, item))
        self._marks: dict[int, Mark | None] = {id(mark): mark for mark in self._drawing.marks}
        self._decided: dict[int, tuple[Decision, Mark | None]] = {}  # a new mark: its decision, and the mark it was
        self._turns: dict[int, int] = defaultdict(int)
        self._numbers = {item.balloon.number for item in judged.items if item.balloon}
        self.dropped: dict[Decision, Decision] = {}
        unapplied = list(filter(None, map(self._apply, decisions)))

        again = Judged(copy(judged.file))
        with faults_as_items(again):
            marks = [mark for mark in self._marks.values() if mark]
            add_reading(again, read_marks(replace(self._drawing, marks=marks)), self._judge)
        self._number_the_new(again)
        self.file = again.file
        self.items = sorted(again.items, key=lambda item: item.balloon.number if item.balloon else math.inf)
        self.items += unapplied

    def _apply(self, decision: Decision) -> Item | None:
        """Returns the item that says why, if the decision cannot be applied."""
        found = self._found_by(decision)
        mark = next((mark for mark in found if self._marks[id(mark)] is mark), None)
        if mark:
            self._replace(mark, decision)
        elif found:
            return lost(decision, "review.conflict")
        elif decision.action == "add" and decision.box and decision.sheet <= len(self._drawing.sheets):
            left, bottom, right, top = decision.box
            blank = Mark(decision.sheet, decision.box, "", height=min(right - left, top - bottom) or 1.0)
            added = _typed(blank, decision.text)
            self._marks[id(added)], self._decided[id(added)] = added, (decision, None)
        else:
            return lost(decision)
        return None

    def _found_by(self, decision: Decision) -> list[Mark]:
        """The best covered first. A later reader may already read a callout as it was corrected or added."""
        assert decision.box
        wanted = {spelling(text) for text in (decision.was, decision.text) if text}
        near = ((overlap(decision.box, m.box), m) for m in self._drawing.marks if m.sheet == decision.sheet)
        found = [(share, mark) for share, mark in near if share and wanted & self._names_of(mark)]
        return [mark for _, mark in sorted(found, key=lambda pair: -pair[0])]

    def _names_of(self, mark: Mark) -> set[str]:
        """A mark that gives several items is known only by its whole text, all of which a decision replaces."""
        before = self._before[id(mark)]
        return names_of(before[0][1]) if len(before) == 1 else {spelling(item.as_read) for _, item in before}

    def _replace(self, mark: Mark, decision: Decision) -> None:
        if decision.action == "drop":
            numbers = (item.balloon.number for _, item in self._before[id(mark)] if item.balloon)
            self._marks[id(mark)], self.dropped[decision] = None, replace(decision, number=next(numbers, None))
            return
        new = _typed(mark, decision.text) if decision.text else _vouched(mark)
        self._marks[id(mark)], self._decided[id(new)] = new, (decision, mark)

    def _judge(self, entry: Entry) -> Item:
        """An entry that no decision has reached has its item already."""
        decision, was = self._decided.get(id(entry.mark)) or (None, entry.mark)
        turn, self._turns[id(entry.mark)] = self._turns[id(entry.mark)], self._turns[id(entry.mark)] + 1
        before = self._before[id(was)][turn : turn + 1] if was else []
        if before and not decision and _says_the_same(before[0][0], entry):
            return own_copy(before[0][1])
        item = item_of(entry, self._context)
        if decision:
            as_read = self._before[id(was)][0][1].as_read if was else ""
            item.decisions, item.as_read, item.minor = [decision], as_read, False
        if item.balloon:
            renumber(item, before[0][1].balloon.number if before and before[0][1].balloon else 0)
        return item

    def _number_the_new(self, again: Judged) -> None:
        """An addition has the number that it asks for, if that is free. The rest come after all others."""
        order = {decision: index for index, (decision, _) in enumerate(self._decided.values())}
        new = [item for item in again.items if item.balloon and not item.balloon.number]
        waiting = []
        for item in sorted(new, key=lambda item: order[item.decisions[0]] if item.decisions else -1):
            if (asked := item.decisions and item.decisions[0].number) and asked not in self._numbers:
                self._numbers.add(asked)
                renumber(item, asked)
            else:
                waiting.append(item)
        for item, number in zip(waiting, count(max(self._numbers, default=0) + 1), strict=False):
            renumber(item, number)


def _says_the_same(first: Entry, second: Entry) -> bool:
    return (first.drawn, first.spec, first.checks) == (second.drawn, second.spec, second.checks)


def _vouched(mark: Mark) -> Mark:
    return replace(mark, by_person=True, recognised=False, doubtful=False, fragments=())


def _typed(mark: Mark, text: str) -> Mark:
    """The text is the whole requirement, so deviations that the CAD dimension holds no longer add to it."""
    text = tidy(text)
    place = Place.FREE if mark.place in _HOLD_NO_TYPED_TEXT else mark.place
    if _DATUM.fullmatch(text):
        place = Place.DATUM
    dimension = mark.dimension and replace(mark.dimension, stored=None)
    return replace(_vouched(mark), text=text, place=place, dimension=dimension, rows=())
