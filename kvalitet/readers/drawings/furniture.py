"""Texts that are known by their words alone to be no requirement: labels, view names, scales, stamps."""

from __future__ import annotations

import re
import tomllib
from functools import cache, lru_cache
from pathlib import Path

from kvalitet.standards.grammar.parts import value_of

POINT_NUMBER = re.compile(r"[0-9]{1,2}(?: ?[.、)](?![0-9.]) ?| (?=[*A-ZА-Я][a-zа-я ]))")
_LONGEST_LABEL = 60  # letters, with several labels run together
_FIELDS = ("number", "name", "material", "revision")
_NOT_A_LETTER = re.compile(r"[\W_]+")
_RATIO = r"(?P<drawn>[0-9]{1,3}(?:[.,][0-9]+)?) ?: ?(?P<true>[0-9]{1,4}(?:[.,][0-9]+)?)"
_LETTER = r"[A-ZА-Яa-zа-яα-ω][0-9']?"
_VIEW_WORD = (
    r"(?i:(?:iso\w*|front|back|rear|top|bottom|left|right|side|exploded|auxiliary|flat) )*"
    r"(?i:section|detail|view|pattern|сечение|разрез|вид|узел|развертка|развёртка|schnitt|einzelheit|ansicht|coupe|détail"
    r"|vue|secci[oó]n|corte|detalle|vista|przekrój|szczegół|widok|剖面|断面|詳細)"
)
_SCALE_WORD = r"(?i:scale|масштаб|м|m|maßstab|échelle|echelle|escala|scala|skala|比例)"
_TURNED = r"(?i:[○↺⟲]|\(?(?:пов[её]рнуто|увеличено|rotated)\)?|向|放大)"
_SCALE = rf"(?:\(? ?(?:{_SCALE_WORD} ?:? ?)?{_RATIO}\)?)"
_VIEW_NAME = re.compile(
    rf"(?:{_VIEW_WORD} ?)?"
    rf"(?:(?:{_LETTER}(?: ?[-,] ?{_LETTER})?|[IVX]{{2,4}}|(?P<two>[A-Z]{{2}})-(?P=two))(?![^\W\d_]) ?)?"
    rf"(?:{_TURNED} ?)*{_SCALE}?(?: ?{_TURNED})?"
)
_SIDE_VIEW = re.compile(r"(?i)(?:front|back|rear|top|bottom|left|right|side|iso(?:metric)?)[0-9]?")
_NAMED_VIEW = re.compile(rf"{_VIEW_WORD} {_LETTER}\b[^0-9±]*{_SCALE}?|{_LETTER} ?\([^\W\d_][^0-9]*\)")
_SHEET_FACT = re.compile(
    r"(?i)(?:sheet|page|лист(?:ов)?|blatt) ?:? ?[0-9]+(?: ?(?:of|из|von|/) ?[0-9]+)?"
    r"|(?:(?:формат|format|size) ?:? ?)[AА][0-4]\S{0,3}"
    r"|(?:версия|rev(?:ision)?\.?) ?[0-9A-Z]{1,2}"
    r"|[0-3]?[0-9][./][01]?[0-9][./](?:20)?[0-9]{2}|20[0-9]{2}[./-][01]?[0-9][./-][0-3]?[0-9]"
    r"|[A-ZА-Я]{0,4}[ .]?[0-9]+(?:\.[0-9]{2,}){2,} ?[А-Я]{0,2}"
    r"|[А-Я]{4}\.[0-9]{6}\.[0-9]{3}(?:-[0-9]{2})? ?[А-Я]{0,2}"  # a document's number by GOST 2.201
    r"|共 ?[0-9]* ?张(?: ?第 ?[0-9]* ?张)?|第 ?[0-9]* ?张"
)
_LABELLED = re.compile(r"(?P<label>[^:]{2,25}): ?(?P<value>.+)")
_MAY_BE_REQUIRED = re.compile(r"(?i)finish|toleran|linear|angular|fractional|unless|comment|remark|примечание|uwagi")
_MATERIAL = re.compile(
    r"(?i)(?:сталь|чугун|бронза|латунь|сплав|(?:stainless |mild )?steel|alumini?um|brass|aisi|en aw)"
    r"[ -]?(?:[0-9A-ZА-Я][\w.-]{0,14})?(?: ?(?:ГОСТ|GOST|ТУ|EN|DIN|ASTM) ?[\w.-]+)?"
)
_STANDARD_PART = re.compile(
    r"(?i)(?:винт|болт|гайка|шайба|шпилька|штифт|шплинт|подшипник|манжета|кольцо)\b.*(?:ГОСТ|DIN|ISO) ?Р? ?[0-9-]+\.?"
    r"|(?:винт|болт|гайка|шпилька) [\w.]*[MМ][0-9]\S*"
)
_STATES_UNIT = re.compile(
    r"(?i)(?:unless otherwise (?:specified|stated|noted)[:,]? )?(?:all |все )?(?:dim\w*\.?|units?|sizes|размеры|maße)"
    r"(?: are| shown| given| указаны| даны)*(?: in| в| ?:)? ?(?:inch\w*|in|дюйм\w*|mm|millim\w+|мм|миллим\w+)"
    r"(?: unless otherwise (?:specified|stated|noted))?\.?"
)
_ONLY_FOR_REFERENCE = re.compile(r"(?i)\*? ?-? ?(?:размеры? ?для ?справок|(?:dimensions? )?for reference(?: only)?)\.?")


@cache
def _vocabulary() -> dict[str, frozenset[str]]:
    data = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    lists = data | data.pop("fields")
    return {name: frozenset(map(squeezed, words.split(","))) for name, words in lists.items() if name != "fields"}


@lru_cache(maxsize=4096)
def squeezed(text: str) -> str:
    """The letters and digits alone, in lower case. Some programs print no spaces."""
    return _NOT_A_LETTER.sub("", text.lower().replace("№", "no"))


@lru_cache(maxsize=4096)
def is_label(text: str) -> bool:
    """Whether a text is one printed label of a title block or a parts list, or several run together."""
    letters, labels = squeezed(text), _vocabulary()["labels"]
    if not 0 < len(letters) <= _LONGEST_LABEL:
        return False
    reached = [0]
    for end in range(1, len(letters) + 1):
        if any(letters[start:end] in labels for start in reached):
            reached.append(end)
    return reached[-1] == len(letters)


def is_label_of_remarks(text: str) -> bool:
    return squeezed(text) in _vocabulary()["remark_labels"]


def is_size_heading(text: str) -> bool:
    return squeezed(text).rstrip("0123456789").removesuffix("mm").removesuffix("мм") in _vocabulary()["size_headings"]


def field_named(label: str) -> str | None:
    """Which of a title block's fields a label names: number, name, material or revision."""
    letters = squeezed(label)
    return next((name for name in _FIELDS if letters in _vocabulary()[name]), None)


def names_a_field(text: str) -> bool:
    """Whether such a label is anywhere in a text."""
    letters = squeezed(text)
    return any(label in letters for name in _FIELDS for label in _vocabulary()[name])


def labelled_value(text: str) -> tuple[str, str] | None:
    """The label and the value of a text such as ``Material: C45``."""
    match = _LABELLED.fullmatch(text)
    return (match["label"], match["value"]) if match and is_label(match["label"]) else None


def is_furniture(text: str) -> bool:
    """
    >>> [is_furniture(text) for text in ("SECTION A-A", "Б (5:1)", "Масса Масштаб", "POLISH", "FINISH: ANODISE")]
    [True, True, True, False, False]
    """
    letters = squeezed(text)
    if not letters:
        return not re.search("[±+\ufffd]", text)
    if is_label(text) or letters in _vocabulary()["headings"] or is_stamp(text):
        return True
    if labelled := labelled_value(text):
        return not _MAY_BE_REQUIRED.search(labelled[0]) and not has_requirement_word(labelled[1])
    patterns = (
        _VIEW_NAME,
        _SIDE_VIEW,
        _NAMED_VIEW,
        _SHEET_FACT,
        _MATERIAL,
        _STANDARD_PART,
        _STATES_UNIT,
        _ONLY_FOR_REFERENCE,
    )
    return any(pattern.fullmatch(text) for pattern in patterns) and not _is_like_a_callout(text)


def _is_like_a_callout(text: str) -> bool:
    """A view may be named B1, but H7, R5, M6 and C1 are never taken for one."""
    return bool(re.fullmatch(r"[^\W\d_][0-9]", text)) and text[0] not in "ABАБВ"


def is_stamp(text: str) -> bool:
    letters = squeezed(text)
    return len(letters) > 8 and any(stamp in letters for stamp in _vocabulary()["stamps"])


def has_requirement_word(text: str) -> bool:
    letters = squeezed(text)
    return any(stem in letters for stem in _vocabulary()["requirement_stems"])


def is_filler(word: str) -> bool:
    """Whether a word beside a requirement adds nothing to it, as in ``Surface finish Ra 3.2``."""
    return squeezed(word) in _vocabulary()["fillers"] or word in ("(", ")", "()", "(√)", "√")


def scale_in(text: str) -> tuple[str, float] | None:
    """The scale that a text ends with: as printed, and as drawn length over true length."""
    match = re.search(rf"(?<![0-9.,])(?<![0-9]:){_RATIO}\)?$", text)
    drawn, true = (value_of(match[name]) for name in ("drawn", "true")) if match else (0, 0)
    return (
        (f"{match['drawn']}:{match['true']}", drawn / true) if match and 1 in (drawn, true) and drawn * true else None
    )
