"""Ruled tables: the title block with its parts list, and any others. Lengths are in the page's usual letter height."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from kvalitet.readers.drawings.furniture import is_label, is_label_of_remarks, is_size_heading, labelled_value, scale_in
from kvalitet.readers.drawings.grid import Grid
from kvalitet.readers.drawings.page import Box, Piece, bounds
from kvalitet.readers.drawings.surroundings.cells import Ruling, middle_of
from kvalitet.readers.drawings.surroundings.lines import Axes, LineArt

_CELL_REACH = (70, 14)  # from a text to the sides of its cell: along, and across
_TILE = 140  # the side of a square whose texts share one search for lines
_STATES_SCALE = re.compile(r"(?i)\b(?:scale|масштаб|maßstab|échelle|escala|scala|比例):? ?[0-9.,]+ ?: ?[0-9]")
_SHORTEST_SIDE = 0.7
_NEXT_CELL = 3.0  # an empty row may lie between two cells of one table
_EMPTY_ROWS = 14.0
_NEXT_LABEL = 14.0  # between the labels of a title block whose lines are missing or do not close
_COLUMN_OVER_HEADING = 3  # in width; a wider cell under a heading is part of the title block
_FEWEST_LABELS = 2
_FEWEST_LOOSE_LABELS = 3
_FEWEST_CELLS = 6  # fewer may be made by extension lines and the part's edges


@dataclass
class Table:
    """`cells` are the boxes that have text, each with its texts. A title block drawn with no lines is one cell."""

    cells: dict[Box, list[Piece]] = field(default_factory=dict)

    @property
    def texts(self) -> list[Piece]:
        return [text for texts in self.cells.values() for text in texts]

    @property
    def box(self) -> Box:
        return union(list(self.cells))

    @property
    def is_furniture(self) -> bool:
        """Whether it has the printed labels of a title block, a parts list or a revision table, or states the scale."""
        if any(_STATES_SCALE.search(text.text) for text in self.texts):
            return True
        return len({text.text for text in self.texts if _has_label(text)}) >= _FEWEST_LABELS

    def columns_of_sizes(self) -> list[Piece]:
        """The figures in the columns headed Length, Angle and the like, as a cutting list has."""
        headings = [text.box for text in self.texts if all(map(is_size_heading, text.text.split()))]
        columns = [box for box in self.cells if any(box[0] < right and left < box[2] for left, _, right, _ in headings)]
        widest = max((right - left for left, _, right, _ in headings), default=0) * _COLUMN_OVER_HEADING
        found = [
            text for box in columns if box[2] - box[0] < widest for text in self.cells[box] if text.text[0].isdigit()
        ]
        return [text for text in found if not scale_in(text.text)]

    def remarks(self) -> list[Piece]:
        """What is written in one cell with a label such as Finish or Comments, or in the cell after it."""
        labelled = [box for box, texts in self.cells.items() if any(is_label_of_remarks(text.text) for text in texts)]
        after = [
            box for box in self.cells for other in labelled if len(self.cells[other]) == 1 and _follows(box, other)
        ]
        cells = labelled + [box for box in after if not any(is_label(text.text) for text in self.cells[box])]
        return [text for box in cells for text in self.cells[box] if len(text.text) > 3 and not is_label(text.text)]


def find_tables(art: LineArt, texts: list[Piece]) -> list[Table]:
    """The tables that hold any of the texts."""
    cells: dict[Box, list[Piece]] = defaultdict(list)
    boxes = _Cells(art)
    for text in texts if art and len(texts) >= _FEWEST_LABELS else ():
        if box := boxes.around(text):
            cells[box].append(text)
    groups = _with_columns_joined(list(_touching(list(cells), _NEXT_CELL * art.letter)), art.letter)
    tables = [Table({box: cells[box] for box in group}) for group in groups]
    tables = [table for table in tables if table.is_furniture or len(table.cells) >= _FEWEST_CELLS]
    in_tables = {id(text) for table in tables for text in table.texts}
    return tables + list(_loose_title_blocks([text for text in texts if id(text) not in in_tables], art.letter))


def union(boxes: list[Box]) -> Box:
    return bounds([complex(*box[corner : corner + 2]) for box in boxes for corner in (0, 2)])


def holds(box: Box, point: complex, margin: float = 0.0) -> bool:
    return box[0] - margin <= point.real <= box[2] + margin and box[1] - margin <= point.imag <= box[3] + margin


class _Cells:
    """Finds cells. The lines round one place serve all the texts near it."""

    def __init__(self, art: LineArt) -> None:
        self._art = art
        self._rulings: dict[tuple[float, float, float], tuple[Axes, Ruling]] = {}

    def around(self, text: Piece) -> Box | None:
        if text.angle_deg % 90:
            return None
        unit = text.direction * self._art.letter
        at, (along, across) = text.centre / unit, _CELL_REACH
        key = (text.angle_deg, at.real // _TILE * _TILE, at.imag // _TILE * _TILE)
        if key not in self._rulings:
            axes = Axes(complex(*key[1:]) * unit, unit)
            reached = (-along, -across, _TILE + along, _TILE + across)
            self._rulings[key] = axes, Ruling(self._art, axes, reached, _SHORTEST_SIDE)
        axes, ruling = self._rulings[key]
        # A guessed width may reach into the next cell, so such a text is placed by its first letters.
        inside = Axes.of(text).on_page(complex(min(middle_of(text).real, 1.5), 0.5)) if text.slack else text.centre
        cell = ruling.cell_at(axes.local(inside), clear=0.3 * text.height / self._art.letter)
        if not cell or cell.width > 1.5 * along or cell.height > 1.5 * across:
            return None
        left, bottom, right, top = (
            round(side * 5 / self._art.letter) * self._art.letter / 5 for side in axes.page_box(cell.box)
        )
        return left, bottom, right, top


def _with_columns_joined(groups: list[list[Box]], letter: float) -> list[list[Box]]:
    """A parts list leaves rows empty between its sections, but keeps its columns."""
    joined: list[list[Box]] = []
    column_ends: dict[tuple[float, float], tuple[float, list[Box]]] = {}  # the top of each column so far, and its table
    for group in sorted(groups, key=lambda group: min(box[1] for box in group)):
        below = [column_ends.get((box[0], box[2])) for box in group]
        lowest = min(box[1] for box in group)
        table = next((end[1] for end in below if end and abs(lowest - end[0]) < _EMPTY_ROWS * letter), None)
        if table is None:
            joined.append(table := [])
        table += group
        column_ends |= {(box[0], box[2]): (box[3], table) for box in sorted(group, key=lambda box: box[3])}
    return joined


def _follows(box: Box, other: Box) -> bool:
    return (box[0], box[1], box[3]) == (other[2], other[1], other[3])


def _has_label(text: Piece) -> bool:
    first_word = text.text.partition(" ")[0]
    return is_label(text.text) or bool(labelled_value(text.text)) or (first_word.endswith(".") and is_label(first_word))


def _loose_title_blocks(texts: list[Piece], letter: float) -> Iterator[Table]:
    labels = [text for text in texts if _has_label(text)]
    grid = Grid(_NEXT_LABEL * letter, ((text.centre, text) for text in texts if labels))
    for group in _touching(list({text.box for text in labels}), _NEXT_LABEL * letter):
        if len(group) >= _FEWEST_LOOSE_LABELS:
            left, bottom, right, top = union(group)
            box = (left - letter, bottom - 2 * letter, right + _NEXT_LABEL * letter, top + letter)
            yield Table({box: grid.within(*box)})


def _touching(boxes: list[Box], gap: float) -> Iterator[list[Box]]:
    """The boxes in groups, each within `gap` of another of its group."""
    widest = max((max(box[2] - box[0], box[3] - box[1]) for box in boxes), default=0) + gap
    grid = Grid(widest, ((complex(*box[:2]), box) for box in boxes))
    left_over = set(boxes)
    for first in boxes:
        if first not in left_over:
            continue
        left_over.remove(first)
        group = [first]
        for left, bottom, right, top in group:  # it grows as it is walked
            near = grid.within(left - widest, bottom - widest, right + gap, top + gap)
            found = [box for box in near if box in left_over and box[2] >= left - gap and box[3] >= bottom - gap]
            left_over.difference_update(found)
            group += found
        yield group
