"""What every reader takes and gives."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from kvalitet.errors import InputError, unknown_choice
from kvalitet.texts import Text
from kvalitet.validators.coverage import ColumnUse, Coverage

if TYPE_CHECKING:
    from kvalitet.readers.drawings.mark import Mark, MarkedDrawing
    from kvalitet.validators.drawing.model import Drawn
    from kvalitet.validators.inspection import Inspected, Repeated
    from kvalitet.validators.model import Spec
    from kvalitet.validators.report import Balloon, Check, Decision, Sheet

CHOICES = {"decimal": ("point", "comma"), "deviation_unit": ("mm", "um"), "unit": ("mm", "inch")}


class NotAnInputError(InputError):
    """A readable file of another purpose. In a folder it is skipped with a note."""


@dataclass(frozen=True)
class ReadOptions:
    """Settles what a file leaves open. `columns` maps a role, such as ``size``, to headers; ``*`` is a wildcard."""

    columns: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    deviation_unit: str | None = None
    unit: str | None = None
    pictures: bool = True  # keep the drawn sheets, for reports that show them
    blank_sheets: bool = False  # those with no callout too, so that one can be added on them
    known_columns: Mapping[str, Sequence[str]] = field(default_factory=dict)  # a profile's; a sheet may lack them

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise unknown_choice(name, getattr(self, name), choices)


def column_roles(pairs: Iterable[str]) -> dict[str, list[str]]:
    """`ReadOptions.columns` from texts such as ``size=Nominal``."""
    roles: dict[str, list[str]] = {}
    for pair in pairs:
        role, _, header = pair.partition("=")
        if not header:
            raise InputError(Text("read.bad_column_option", text=pair))
        roles.setdefault(role.strip(), []).append(header)
    return roles


@dataclass(slots=True)
class Entry:
    """One thing found in a file: a spec or something `drawn`, with what the reader noticed; or checks alone."""

    spec: Spec | None
    location: str = ""
    checks: list[Check] = field(default_factory=list)
    name: str = ""
    kind: str = ""
    group: str = ""
    notes: list[str] = field(default_factory=list)
    drawn: Drawn | None = None
    balloon: Balloon | None = None
    minor: bool = False
    recognised: bool = False
    inspected: Inspected | Repeated | None = None  # a row of a sheet
    mark: Mark | None = None  # on a drawing, what it was read from
    designation: str = ""  # with `values`, for what the reader has judged itself
    values: dict[str, Any] = field(default_factory=dict)
    accepted: list[Decision] = field(default_factory=list)  # findings that were accepted where the entry came from


@dataclass
class Reading:
    """A file's entries. `notes` say what was left out. They and `coverage` are complete once `entries` is consumed.

    A reader that leaves `coverage` at zero has each entry counted as one piece.
    """

    entries: Iterable[Entry]
    notes: list[str] = field(default_factory=list)
    sheets: list[Sheet] = field(default_factory=list)
    coverage: Coverage = field(default_factory=Coverage)
    columns: list[ColumnUse] = field(default_factory=list)
    drawing: MarkedDrawing | None = None  # the marks behind the entries, which a review may change
