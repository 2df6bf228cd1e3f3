"""What each mark states. All of its text becomes an entry: one that can be checked, or one that says it cannot."""

from __future__ import annotations

import re
from dataclasses import replace

from kvalitet.errors import KvalitetError
from kvalitet.readers.drawings.context import DrawingContext
from kvalitet.readers.drawings.furniture import POINT_NUMBER, is_filler
from kvalitet.readers.drawings.likely import is_likely
from kvalitet.readers.drawings.mark import Mark, MarkedDrawing, Place
from kvalitet.readers.drawings.requirements import entry_of
from kvalitet.readers.entries import Entry
from kvalitet.standards.grammar.annotations import Angle, Annotation, TaperMark
from kvalitet.standards.grammar.callout import Callout
from kvalitet.standards.grammar.phrases import Phrase, read_phrase
from kvalitet.texts import Text
from kvalitet.validators.drawing.model import DrawnDatum
from kvalitet.validators.rules.drawings import CONE_READ, FRAME_READ, NOTE_READ, THREAD_READ
from kvalitet.validators.rules.files import CALLOUT_READ

_LONGEST_NAME, _LONGEST_QUOTE = 80, 400  # characters
_MOST_WORDS_BESIDE = 3  # more make a note, with an item of its own
_RATIO = re.compile(r"[0-9]+(?:[.,][0-9]+)? ?: ?[0-9]+(?:[.,][0-9]+)?")
_UNKNOWN_SIGN_AND_RATIO = re.compile(rf"[<>\ufffd\ue000-\uf8ffÀ-×Ù-ÿ] ?{_RATIO.pattern}.*")
_LOOKS_LIKE_A_THREAD = re.compile(r"(?:[0-9]+ ?[xX×-] ?)?(?:[MМ]|Tr)[0-9]")
_NAMES_A_PRODUCT = re.compile(r"(?i)\b(?:круг|пруток|труба|штифт|винт|болт|гайка|bar|rod|tube|pin|screw|bolt|nut)s?\b")


def entries_of(drawing: MarkedDrawing) -> list[list[Entry]]:
    """For each mark in turn, its entries. There is always at least one."""
    context = DrawingContext(drawing)
    return [_entries(mark, context) for mark in drawing.marks]


def _entries(mark: Mark, context: DrawingContext) -> list[Entry]:
    if mark.doubtful and not mark.by_person:
        return [_unread(mark, Text("drawing.doubtful", text=_quote(mark)))]
    if note := context.general_note_of(mark):
        return [Entry(None, name=Text("general_note.kind"), kind="general_note", drawn=note)]
    if mark.place == Place.DATUM:
        return [Entry(None, kind="datum", drawn=DrawnDatum(mark.text, context.datums_used), minor=True)]
    if mark.place == Place.GEAR_TABLE:
        from kvalitet.readers.drawings.gear_table import gear_entry

        return [gear_entry(mark.rows, context.diameters_on(mark.sheet), context.setting_of(mark).inches)]
    if mark.place == Place.TABLE:
        return [_note(mark, "drawing.unread_table")]
    if mark.place == Place.UNCLEAR and not mark.by_person:
        return [_unread(mark)]
    return _stated(mark, context)


def _stated(mark: Mark, context: DrawingContext) -> list[Entry]:
    numbered = POINT_NUMBER.match(mark.text) if mark.place == Place.NOTE else None
    text = mark.text[numbered.end() :] if numbered else mark.text
    if mark.place == Place.DIMENSION and _RATIO.fullmatch(text):
        text = f"◁{text}"
    phrase = read_phrase(text, context.setting_of(mark))
    rest = [word for word in phrase.rest if not is_filler(word)]
    believed = [annotation for annotation in phrase.annotations if _is_believed(annotation, mark, text, rest)]
    if not believed:
        return [_note(mark) if mark.place == Place.NOTE else _unread(mark, _cause(phrase))]
    is_whole = not rest and len(believed) == len(phrase.annotations)
    try:
        entries = [entry_of(annotation, mark, context, is_whole) for annotation in _with_cones(believed)]
    except KvalitetError as error:
        return [_unread(mark, error.message)]
    return _with_what_is_left(entries, mark, rest, is_whole)


def _is_believed(annotation: Annotation, mark: Mark, text: str, rest: list[str]) -> bool:
    """Among words, a size counts only with a tolerance: a bare one there is mostly a tool, a stock size or a remark."""
    is_vouched = mark.place == Place.DIMENSION or mark.by_person
    if not rest:
        return is_vouched or is_likely(annotation, text)
    if isinstance(annotation, Callout | Angle) and not annotation.is_toleranced:
        return False
    if isinstance(annotation, Callout) and not (is_vouched or annotation.symbol):
        return (
            bool(re.search(r"[0-9)] ?(?:mm|мм)(?![2-3/\w])", text))
            and not annotation.by_limits
            and not annotation.tolerance_class
        )
    return is_vouched or not _NAMES_A_PRODUCT.search(text)


def _with_cones(annotations: list[Annotation]) -> list[Annotation | tuple[TaperMark, Callout]]:
    """A diameter and its class in the same callout as a taper are the cone's."""
    tapers = [found for found in annotations if isinstance(found, TaperMark)]
    sizes = [found for found in annotations if isinstance(found, Callout) and found.symbol == "Ø"]
    if len(annotations) == 2 and tapers and sizes and not (sizes[0].is_fit or sizes[0].printed):
        return [(tapers[0], sizes[0])]
    return list(annotations)


def _with_what_is_left(entries: list[Entry], mark: Mark, rest: list[str], is_whole: bool) -> list[Entry]:
    if mark.fragments and not mark.by_person:
        check = CALLOUT_READ.unchecked(Text("drawing.fragment", texts=list(mark.fragments)))
        entries[0] = replace(entries[0], checks=[*entries[0].checks, check], minor=False)
    if is_whole:
        return entries
    if not rest or len(rest) > _MOST_WORDS_BESIDE or (mark.place == Place.NOTE and POINT_NUMBER.match(mark.text)):
        return [*entries, _note(mark, "drawing.note_in_part")]
    check = CALLOUT_READ.unchecked(Text("drawing.rest_unread", text=_quote(mark), rest=" ".join(rest)))
    return [replace(entries[0], checks=[*entries[0].checks, check], minor=False), *entries[1:]]


def _cause(phrase: Phrase) -> str:
    """The grammar's own reason, where it has a better one than that the text is no size."""
    return phrase.problems[0].message if len(phrase.problems) == 1 and len(phrase.rest) == 1 else ""


def _unread(mark: Mark, cause: str = "") -> Entry:
    text = _quote(mark)
    if mark.place == Place.FRAME:
        rule, kind, key = FRAME_READ, "geometric", "drawing.unread_frame"
    elif _UNKNOWN_SIGN_AND_RATIO.fullmatch(text):
        rule, kind, key = CONE_READ, "cone", "drawing.taper_or_slope"
    elif _LOOKS_LIKE_A_THREAD.match(text):
        rule, kind, key = THREAD_READ, "thread", "drawing.unread"
    else:
        rule, kind = CALLOUT_READ, "callout"
        key = "drawing.bare_number" if re.fullmatch("[0-9.,]+", text) and not mark.dimension else "drawing.unread"
    check = rule.unchecked(cause or Text(key, text=text))
    return Entry(None, checks=[check], name=text[:_LONGEST_NAME], kind=kind, designation=text)


def _note(mark: Mark, key: str = "drawing.note") -> Entry:
    text = _quote(mark)
    check = NOTE_READ.unchecked(Text(key, text=text))
    return Entry(None, checks=[check], name=text[:_LONGEST_NAME], kind="note", designation=text)


def _quote(mark: Mark) -> str:
    return mark.text[:_LONGEST_QUOTE]
