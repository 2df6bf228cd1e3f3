"""Giving every text of a page its place: a mark, or furniture. Each step takes what it knows and leaves the rest."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import filterfalse
from typing import Any

from kvalitet.readers import capacity
from kvalitet.readers.drawings import furniture
from kvalitet.readers.drawings.assemble import assemble, is_sound
from kvalitet.readers.drawings.cad_annotations import box_of_row
from kvalitet.readers.drawings.gear_rows import find_gear_tables
from kvalitet.readers.drawings.grid import Grid
from kvalitet.readers.drawings.item_numbers import is_circled, item_numbers
from kvalitet.readers.drawings.likely import is_likely
from kvalitet.readers.drawings.mark import Mark, Place
from kvalitet.readers.drawings.note_finding import find_general_notes
from kvalitet.readers.drawings.page import Page, Piece, Role, bounds
from kvalitet.readers.drawings.paragraphs import paragraphs, with_remarks
from kvalitet.readers.drawings.relations import relate, remnants
from kvalitet.readers.drawings.surroundings.arrows import Arrows
from kvalitet.readers.drawings.surroundings.cells import is_boxed
from kvalitet.readers.drawings.surroundings.features import has_leader
from kvalitet.readers.drawings.surroundings.frames import find_datums, find_frames
from kvalitet.readers.drawings.surroundings.lines import LineArt
from kvalitet.readers.drawings.surroundings.signs import drawn_signs
from kvalitet.readers.drawings.surroundings.tapers import has_taper_sign
from kvalitet.readers.drawings.surroundings.ticks import tick_of
from kvalitet.readers.drawings.tables import Table, find_tables, union
from kvalitet.readers.drawings.title_block import Zones, read_title
from kvalitet.standards.grammar.callout import Callout
from kvalitet.standards.grammar.parts import Setting
from kvalitet.standards.grammar.phrases import as_whole, read_phrase
from kvalitet.standards.grammar.spelling import tidy

_BEGINS_AS_A_SIZE = re.compile(r"[(\[<>≤≥]? ?(?:S?[ØR□]|[MМ])? ?[.,]?[0-9]")
_MAY_BE_ROUGHNESS = re.compile(r"[0-9]{0,3}[.,]?[0-9]{1,3}")
_TYPED_DATUM = re.compile(r"\|-?([^\W\d_][0-9]?)-?\|")
# A ratio that a sign before it would make a taper, perhaps with its angle or its tolerance. 1:1 and 2:1 are scales.
_LONE_RATIO = re.compile(r"(?:1 ?: ?(?!1$)|7 ?: ?)[1-9][0-9]*(?:[.,][0-9]+)?\*?(?: ?[(±][^:]*)?")
_MAY_BE_TOLERANCED = re.compile(
    r"[0-9][0-9.,]* ?(?:[A-Za-zН]{1,2}[0-9]|[+-]).{0,20}|[MМ][0-9].{0,8}- ?[3-9][A-Ha-hН].{0,4}"
)
_AMONG_WORDS = re.compile(r"R[az] ?[0-9]|HRC|[0-9] ?HB|[ØR][0-9].*[A-Za-z+-]")
_PART_OF_A_CIRCUIT = re.compile(r"(?:[CDJLQUX]|DD|DA|VD|VT|XS|XP|LED|IC)[0-9]{1,3}")
_FEWEST_CIRCUIT_LETTERS = 3
_WORD = re.compile(r"[^\W\d_]{3}|[\u3000-\u9fff]")
_LONGEST_QUOTE = 200  # characters of a table


class PageMarks:
    """Made in two stages, since the unit of a drawing is told by the texts of all its pages."""

    def __init__(self, page: Page, sheet: int) -> None:
        self.marks: list[Mark] = []
        self.furniture: list[str] = []
        self.loose_letters: set[str] = set()
        self.title = dict(page.title)
        self._sheet, self._pieces = sheet, list(filter(is_sound, page.pieces))
        self._letter = page.letter_height
        pile = Grid(6 * self._letter, ((piece.origin, piece) for piece in self._pieces)).most_in_a_cell()
        capacity.require_at_most(pile, capacity.PILED_TEXTS, "pile")
        self._art = LineArt(page.strokes, page.fills, self._letter)
        self._sources: list[Piece] = []  # the text that each mark was made from
        self._setting = Setting()
        self.has_items = False
        self.texts = self._assembled(self._without_frames(self._pieces))
        self.zones = Zones(self.texts, union([text.box for text in self.texts] or [(0, 0, 0, 0)]))

    def place_all(self, setting: Setting) -> None:
        self._setting, arrows = setting, Arrows(self._art)
        self._set_aside(self.zones.labels)
        has_items = self._take_by_role()
        self._take_general_notes()
        self._take_gear_tables()
        self.texts = with_remarks(self.texts, self._letter, setting)
        self._take_dimensions(arrows)
        has_parts_list = self._take_tables()
        self._take_circled_datums()
        self._take_remnants()
        self.loose_letters = {text.text for text in self.texts if len(text.text) == 1 and text.text.isalpha()}
        self._set_aside([text for text in self.texts if self._is_furniture(text)])
        items = item_numbers(self._art, self.texts, has_parts_list)
        self._set_aside(items)
        self._take_the_rest()
        self.has_items = has_items or bool(items)
        self.marks = relate(self.marks, self._sources, self._art, arrows, setting, self.has_items)

    def _without_frames(self, pieces: list[Piece]) -> list[Piece]:
        for place, find in ((Place.FRAME, find_frames), (Place.DATUM, find_datums)):
            found = find(self._art, pieces) if self._art else []
            for framed in found:
                self._add(framed.pieces, place, text=framed.text, box=framed.box)
            taken = {id(piece) for framed in found for piece in framed.pieces}
            pieces = [piece for piece in pieces if id(piece) not in taken]
        return pieces

    def _assembled(self, pieces: list[Piece]) -> list[Piece]:
        whole, loose = list(filter(_is_whole, pieces)), list(filterfalse(_is_whole, pieces))
        texts = assemble(loose + (drawn_signs(self._art, loose) if self._art else [])) + list(map(replace, whole))
        for text in texts:
            text.text = tidy(text.text)
            if text.dimension and text.dimension.typed:
                text.text = as_whole(text.text)
            if text.dimension and text.dimension.angular and not re.search("[°']", text.text):
                text.text = re.sub(r"^[0-9.,]+", r"\g<0>°", text.text)
        return [text for text in texts if text.text]

    def _take_by_role(self) -> bool:
        """Gives whether there are item numbers."""
        unread = [text for text in self.texts if text.role == Role.UNREAD]
        for text in unread:
            self._add([text], Place.UNCLEAR)
        self._remove(unread)
        items = [text for text in self.texts if text.role == Role.ITEM]
        self._set_aside(items + [t for t in self.texts if t.role == Role.FURNITURE and not self._may_require(t)])
        return bool(items)

    def _take_general_notes(self) -> None:
        notes = find_general_notes(self.texts, self._letter)
        for lines in notes:
            self._add(lines, Place.GENERAL_NOTE)
        self._remove(line for lines in notes for line in lines)

    def _take_gear_tables(self) -> None:
        for cells, rows in find_gear_tables(self._art, self.texts):
            self._add(cells, Place.GEAR_TABLE, text=cells[0].text, box=cells[0].box, rows=rows, doubtful=False)
            self._remove(cells)

    def _take_dimensions(self, arrows: Arrows) -> None:
        """Take the texts that their own entity, a drawn sign or a dimension line marks as requirements."""
        self._remove([text for text in self.texts if self._take_by_its_sign(text) or self._take_size(text, arrows)])

    def _take_by_its_sign(self, text: Piece) -> bool:
        if text.dimension:
            return False
        if datum := _TYPED_DATUM.fullmatch(text.text):
            self._add([text], Place.DATUM, text=datum[1])
        elif "|" in text.text[:2] and not text.text[0].isalnum():
            self._add([text], Place.FRAME, box=bounds(box_of_row(text)))
        elif _LONE_RATIO.fullmatch(text.text) and has_taper_sign(self._art, text):
            self._add([text], Place.FREE, text=f"◁{text.text}")
        elif _MAY_BE_ROUGHNESS.fullmatch(text.text) and tick_of(self._art, text):
            self._add([text], Place.FREE, text=f"√{text.text}")
        else:
            return False
        return True

    def _take_size(self, text: Piece, arrows: Arrows) -> bool:
        may_be_size = bool(text.dimension or _BEGINS_AS_A_SIZE.match(text.text)) and not furniture.scale_in(text.text)
        span = arrows.span_of(text) if may_be_size else None
        # A whole number at the end of a leader is more likely that of an item.
        is_led = may_be_size and not span and not text.text.isdigit() and has_leader(self._art, arrows, text)
        if not (span or text.dimension or is_led):
            return False
        is_basic = text.dimension.basic if text.dimension else False
        self._add(
            [text], Place.DIMENSION, span=span, is_boxed=is_basic or (not text.dimension and is_boxed(self._art, text))
        )
        return True

    def _take_tables(self) -> bool:
        """Gives whether one of them is a parts list or a title block."""
        tables = find_tables(self._art, self.texts)
        labelled = [table for table in tables if table.is_furniture]
        self.title = read_title(labelled, self._pieces, self._letter) | self.title
        for table in labelled:
            self._take_labelled_table(table)
        for table in tables:
            if not table.is_furniture:
                self._take_unknown_table(table)
        return bool(labelled)

    def _take_labelled_table(self, table: Table) -> None:
        """It is furniture, but for its columns of sizes, its remarks, and what reads as a requirement."""
        sizes = [text for text in table.columns_of_sizes() if not self._may_require(text)]
        kept = set(map(id, [*sizes, *table.remarks()]))
        self._set_aside([text for text in table.texts if id(text) not in kept and not self._may_require(text)])
        if sizes:
            self._add_table(sizes)

    def _take_unknown_table(self, table: Table) -> None:
        cells = [text for text in table.texts if not self._is_callout(text) and not self._is_furniture(text)]
        if len(cells) > 2:
            self._add_table(cells)

    def _add_table(self, cells: list[Piece]) -> None:
        cells = sorted(cells, key=lambda text: (-round(text.origin.imag / self._letter), text.origin.real))
        self._add(cells, Place.TABLE, text="; ".join(text.text for text in cells)[:_LONGEST_QUOTE])
        self._remove(cells)

    def _take_circled_datums(self) -> None:
        """Older Chinese and Russian practice. A circled letter is taken for a datum only if a frame names it."""
        named = {
            letter for mark in self.marks if mark.place == Place.FRAME for letter in "".join(mark.text.split("|")[2:])
        }
        datums = [
            text for text in self.texts if text.text in named and text.text.isalpha() and is_circled(self._art, text)
        ]
        for datum in datums:
            self._add([datum], Place.DATUM)
        self._remove(datums)

    def _take_remnants(self) -> None:
        sizes = [text for text, mark in zip(self._sources, self.marks, strict=True) if mark.place == Place.DIMENSION]
        sizes += [text for text in self.texts if _BEGINS_AS_A_SIZE.match(text.text) and self._is_callout(text)]
        found = remnants(self.texts, [size for size in sizes if size.text[-1].isdigit()], self._letter)
        for text in found:
            self._add([text], Place.FREE)
        self._remove(found)

    def _take_the_rest(self) -> None:
        circuit = {text.text.rstrip("0123456789") for text in self.texts if _PART_OF_A_CIRCUIT.fullmatch(text.text)}
        is_circuit = len(circuit) >= _FEWEST_CIRCUIT_LETTERS
        callouts = [text for text in self.texts if self._is_callout(text)]
        for text in callouts:
            is_unclear = is_circuit and re.fullmatch(r"[RC][0-9]+", text.text)
            self._add([text], Place.UNCLEAR if is_unclear else Place.FREE, is_boxed=is_boxed(self._art, text))
        self._remove(callouts)
        for lines in paragraphs(self.texts, self._letter, _is_prose):
            whole = replace(lines[0], text=" ".join(line.text for line in lines))
            words = furniture.POINT_NUMBER.sub("", whole.text, count=1).split()
            if self._is_furniture(whole) or all(map(furniture.is_filler, words)):
                self.furniture.append(whole.text)
            else:
                self._add(lines, Place.NOTE if any(map(_is_prose, lines)) else Place.FREE)
        self.texts = []

    def _is_callout(self, text: Piece) -> bool:
        """Whether all of a text is read, and is what it seems to be."""
        if not re.search("[0-9]", text.text) or furniture.POINT_NUMBER.match(text.text):
            return False
        phrase = read_phrase(text.text, self._setting)
        return bool(phrase.annotations) and not phrase.rest and is_likely(phrase.annotations[0], text.text)

    def _may_require(self, text: Piece) -> bool:
        """Whether a text in a title block is a requirement all the same. A grade of steel or a fastener is not."""
        if "±" in text.text or (furniture.has_requirement_word(text.text) and not furniture.is_label(text.text)):
            return True
        if _MAY_BE_TOLERANCED.fullmatch(text.text):
            annotations = read_phrase(text.text, self._setting).annotations if self._is_callout(text) else []
        else:
            annotations = read_phrase(text.text, self._setting).annotations if _AMONG_WORDS.search(text.text) else []
        return any(not isinstance(found, Callout) or found.is_toleranced for found in annotations)

    def _is_furniture(self, text: Piece) -> bool:
        """A GOST sheet repeats its number upside down in a corner."""
        is_repeat = len(text.text) > 4 and furniture.squeezed(text.text) in map(furniture.squeezed, self.title.values())
        numbered = furniture.POINT_NUMBER.match(text.text)
        return is_repeat or furniture.is_furniture(text.text[numbered.end() if numbered else 0 :] or text.text)

    def _add(self, texts: list[Piece], place: Place, **facts: Any) -> None:
        mark = Mark(
            sheet=self._sheet,
            box=union([text.box for text in texts]),
            text=" ".join(text.text for text in texts),
            place=place,
            height=texts[0].height,
            dimension=texts[0].dimension,
            recognised=any(text.recognised for text in texts),
            doubtful=any(text.doubtful for text in texts),
        )
        self.marks.append(replace(mark, **facts))
        self._sources.append(texts[0])

    def _set_aside(self, texts: list[Piece]) -> None:
        self.furniture += [text.text for text in texts]
        self._remove(texts)

    def _remove(self, texts: Iterable[Piece]) -> None:
        gone = set(map(id, texts))
        self.texts = [text for text in self.texts if id(text) not in gone]


def _is_whole(piece: Piece) -> bool:
    """A frame that is one text joins no other."""
    return piece.role != Role.TEXT or piece.text.startswith("|")


def _is_prose(text: Piece) -> bool:
    return bool(_WORD.search(text.text) or furniture.POINT_NUMBER.match(text.text))
