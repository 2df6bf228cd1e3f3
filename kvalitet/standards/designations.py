"""Reading a text that must be of one kind, such as the designation of a thread."""

from __future__ import annotations

from typing import TypeVar

from kvalitet.errors import InputError, KvalitetError
from kvalitet.standards.grammar.phrases import read_annotation
from kvalitet.texts import Text

Wanted = TypeVar("Wanted")


def read_as(text: str, wanted: type[Wanted] | tuple[type[Wanted], ...], refusal: str, *prefixes: str) -> Wanted:
    """The annotation in `text`, or the error with the key `refusal`.

    Where the kind is known, its sign may be left out; `prefixes` are tried in its place.
    """
    for prefix in ("", *prefixes):
        try:
            annotation = read_annotation(f"{prefix}{text}")
        except KvalitetError:
            continue
        if isinstance(annotation, wanted):
            return annotation
    raise InputError(Text(refusal, text=str(text)[:80]))
