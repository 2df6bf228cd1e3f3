"""Everything the product says, in English and Russian.

Each ``<topic>.toml`` beside this file holds ``name.en`` and ``name.ru``, and ``Text("topic.name", **params)``
picks one. Placeholders follow ``str.format``. Numbers drop binary noise and take the language's decimal mark,
``{x:+}`` signs all but zero, and lists are joined with commas. A word that agrees with a number is
written ``{count} {count:file|files}``, and in Russian ``{count} {count:файл|файла|файлов}``.
"""

from __future__ import annotations

import tomllib
from collections.abc import Mapping
from functools import cache, lru_cache
from pathlib import Path
from string import Formatter
from typing import Any, Literal

Lang = Literal["en", "ru"]
LANGUAGES: tuple[Lang, ...] = ("en", "ru")
_LARGEST_IN_FULL = 1e15
_Origin = tuple[str, ...]  # a text's key, its language, and the names of its parameters


class Text(str):
    """A string that remembers its key and parameters, so that it can be said again in another language."""

    # A report may hold a million of these, so what texts of one key share is kept once.
    __slots__ = ("_origin", "_values")
    _origin: _Origin
    _values: tuple[Any, ...]

    def __new__(cls, key: str, /, **params: Any) -> Text:
        return _text(key, params, "en")

    @property
    def key(self) -> str:
        return self._origin[0]

    @property
    def params(self) -> dict[str, Any]:
        return dict(zip(self._origin[2:], self._values, strict=True))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (str(self), self._origin, self._values)


def say(text: str, lang: str) -> str:
    """`text` in `lang`. A plain string, such as a user's own words, stays as it is."""
    if isinstance(text, Text) and text._origin[1] != lang:
        return _text(text.key, text.params, lang)
    return text


def translate(key: str, lang: str, /, **params: Any) -> str:
    """The text at `key` in `lang`."""
    return _text(key, params, lang)


def texts_of(topic: str, lang: str) -> dict[str, str]:
    """All of a topic's texts, with their placeholders unfilled."""
    return {name: versions[lang] for name, versions in _topic(topic).items()}


def has_text(key: str) -> bool:
    topic, _, name = key.partition(".")
    return name in _topic(topic)


@lru_cache(maxsize=20_000, typed=True)
def number(value: float, lang: str = "en", spec: str = "") -> str:
    """A number for people: every digit it has, no exponent, and no sign on zero.

    >>> number(0.1 + 0.2), number(-0.0, spec="+"), number(0.025, "ru", "+")
    ('0.3', '0', '+0,025')
    """
    if spec in ("", "+"):
        digits = (
            format(value, f"{spec}.9f").rstrip("0").rstrip(".") if abs(value) < _LARGEST_IN_FULL else format(value, "g")
        )
    else:
        digits = format(value, spec)
    if not digits.strip("+-0."):
        digits = digits.lstrip("+-")
    return digits.replace(".", ",") if lang == "ru" else digits


def _text(key: str, params: Mapping[str, Any], lang: str) -> Text:
    origin, pattern, places = _template(key, lang, *params)
    shown: list[object] = []
    for name, spec in places:
        value = params[name]
        kind = None if spec else type(value)  # the commonest values are spared a call
        if kind is float:
            value = number(value, lang)
        elif kind is Text:
            value = value if value._origin[1] == lang else say(value, lang)
        elif kind is not str and not (kind is int and abs(value) < _LARGEST_IN_FULL):
            value = _show(value, lang, spec)
        shown.append(value)
    text = str.__new__(Text, pattern % tuple(shown))
    text._origin, text._values = origin, tuple(params.values())
    return text


def _restore(value: str, origin: _Origin, values: tuple[Any, ...]) -> Text:
    text = str.__new__(Text, value)
    text._origin, text._values = origin, values
    return text


def _plural_form(count: float, lang: str) -> int:
    """Which of a word's forms follows `count`: those for 1 and 2 in English, for 1, 2 and 5 in Russian."""
    if lang == "en":
        return int(count != 1)
    if count % 1:
        return 1
    if 11 <= abs(count) % 100 <= 14:
        return 2
    return {1: 0, 2: 1, 3: 1, 4: 1}.get(int(abs(count)) % 10, 2)


def _show(value: Any, lang: str, spec: str) -> str:
    if "|" in spec:
        return spec.split("|")[_plural_form(value, lang)]
    if isinstance(value, str):
        return say(value, lang)
    if isinstance(value, int | float):
        return number(value, lang, spec)
    if isinstance(value, list | tuple):
        # A comma between Russian numbers would read as a decimal mark.
        numeric = lang == "ru" and any(isinstance(part, float) for part in value)
        return ("; " if numeric else ", ").join(_show(part, lang, spec) for part in value)
    return str(value)


@cache
def _template(key: str, lang: str, *names: str) -> tuple[_Origin, str, list[tuple[str, str]]]:
    """The text as a pattern for ``%``, and the name and format of what goes in each of its places."""
    topic, _, name = key.partition(".")
    pieces = list(Formatter().parse(_topic(topic)[name][lang]))
    pattern = "".join(literal.replace("%", "%%") + "%s" * (field is not None) for literal, field, _, _ in pieces)
    return (key, lang, *names), pattern, [(field, spec or "") for _, field, spec, _ in pieces if field is not None]


@cache
def _topic(topic: str) -> dict[str, dict[str, str]]:
    path = Path(__file__).with_name(f"{topic}.toml") if topic.isidentifier() else None
    return tomllib.loads(path.read_text(encoding="utf-8")) if path and path.is_file() else {}
