"""The lists of ``words.toml``, and text cut into the words that they hold."""

from __future__ import annotations

import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

_CJK = "\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"  # written with no spaces, so each character is a word
_WORD = rf"[{_CJK}]|[^\W\d_{_CJK}]+|[0-9]+|[±+#]|^-|-(?=\W*$)|(?<= )-(?=[^\W\d_])"
_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z][a-z]|[A-Z]+$)")
_SPELLINGS = str.maketrans({"ё": "е", "ä": "ae", "ö": "oe", "ü": "ue", "−": "-", "–": "-"})
_SHORTEST_PART = 3  # letters; shorter parts would turn up inside unrelated words
_LONGEST_WORD = 40


@cache
def section(name: str) -> dict[str, Any]:
    found: dict[str, Any] = _document()[name]
    return found


@cache
def _document() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("words.toml").read_text(encoding="utf-8"))


def entries(listed: str | Mapping[str, str]) -> list[str]:
    """The entries of one list, or of the lists of all its languages."""
    text = listed if isinstance(listed, str) else ",".join(listed.values())
    return [entry.strip() for entry in text.split(",")]


def fold(text: str) -> str:
    """One spelling for upper and lower case, full-width letters and umlauts."""
    return unicodedata.normalize("NFKC", text).casefold().translate(_SPELLINGS)


def words_of(text: str) -> list[str]:
    """The words, numbers and signs of a text.

    >>> words_of("UpperTol (+/-)"), words_of("-Tol"), words_of("实测1")
    (['upper', 'tol', '±'], ['-', 'tol'], ['实', '测', '1'])
    """
    return re.findall(_WORD, re.sub(r"\+ ?/? ?-", "±", fold(_CAMEL_CASE.sub(" ", text))))


def pattern(*lists: str) -> str:
    """A regular expression for any entry of the lists."""
    spelt = {form for listed in lists for entry in entries(listed) for form in (entry, entry.replace("е", "ё"))}
    return "|".join(re.escape(entry).replace(r"\*", r"\w*") for entry in sorted(spelt, key=len, reverse=True))


class Lexicon:
    """Finds which of several named lists each word or phrase of a text is in."""

    def __init__(self, lists: Mapping[str, str | Mapping[str, str]]) -> None:
        self._phrases: dict[tuple[str, ...], str] = {}
        self._stems: dict[tuple[str, ...], str] = {}
        for term, listed in lists.items():
            for entry in entries(listed):
                if words := tuple(words_of(entry)):
                    (self._stems if entry.endswith("*") else self._phrases)[words] = term
        self._longest = max(map(len, (*self._phrases, *self._stems)))

    def terms(self, words: list[str]) -> Iterator[tuple[str, str]]:
        """Each phrase's term and first word. The longest phrase wins, and an unknown word has an empty term."""
        at = 0
        while at < len(words):
            length, terms = self._match(words[at : at + self._longest])
            yield from ((term, words[at]) for term in terms)
            at += length

    def found_in(self, text: str) -> set[str]:
        return {term for term, _ in self.terms(words_of(text)) if term}

    def _match(self, words: list[str]) -> tuple[int, list[str]]:
        for length in range(len(words), 1, -1):
            phrase = tuple(words[:length])
            if term := self._phrases.get(phrase) or self._by_stem(phrase):
                return length, [term]
        return 1, self._compound(words[0]) or [self._by_stem((words[0],))]

    def _by_stem(self, phrase: tuple[str, ...]) -> str:
        *first, last = phrase
        stems = ((*first, last[:end]) for end in range(min(len(last), _LONGEST_WORD), _SHORTEST_PART - 1, -1))
        return next((self._stems[stem] for stem in stems if stem in self._stems), "")

    def _compound(self, word: str) -> list[str]:
        """The terms of a known word, or of several that are written as one; German may put an s between."""
        if term := self._phrases.get((word,)):
            return [term]
        if len(word) > _LONGEST_WORD:
            return []
        for cut in range(len(word) - _SHORTEST_PART, _SHORTEST_PART - 1, -1):
            first = self._phrases.get((word[:cut],)) or self._phrases.get((word[:cut].removesuffix("s"),))
            if first and (rest := self._compound(word[cut:])):
                return [first, *rest]
        return []


@cache
def lexicon(name: str) -> Lexicon:
    """The lists of one section."""
    return Lexicon(section(name))
