"""KOMPAS-3D drawings (.cdw) and fragments (.frw). ``docs/kompas.md`` has the facts of the format."""

from __future__ import annotations

import re
from pathlib import Path

from kvalitet.errors import InputError
from kvalitet.readers.drawings.kompas import container, sheet_texts
from kvalitet.readers.drawings.kompas.container import GENERAL_ROUGHNESS, REQUIREMENTS, VIEW, Document
from kvalitet.readers.drawings.kompas.pages import lay_out
from kvalitet.readers.drawings.kompas.paragraphs import PLAIN_LINE
from kvalitet.readers.drawings.kompas.sheets import Sheet, read_sheets
from kvalitet.readers.drawings.kompas.views import PICTURE, View, read_views
from kvalitet.readers.drawings.mark import MarkedDrawing
from kvalitet.readers.drawings.marks import find_marks
from kvalitet.readers.drawings.page import Drawing
from kvalitet.readers.entries import ReadOptions
from kvalitet.texts import Text

_TRIED_VERSIONS = range(16, 24)
_NAMES_A_FRAGMENT = re.compile(re.escape(".frw".encode("utf-16-le")), re.IGNORECASE)
# Members that hold no requirement: forms, style libraries and pictures.
_KNOWN_ATTACHMENT = re.compile(rf"(?i).*(?:\.(?:tb|sl|png|jpe?g|bmp|gif|tiff?|tga|pcx|[we]mf)|\{REQUIREMENTS})")


def read(path: Path, options: ReadOptions) -> MarkedDrawing:
    return find_marks(drawing_of(path.read_bytes()), options, Text("kompas.no_sizes"))


def drawing_of(content: bytes) -> Drawing:
    document = container.unpack(content)
    views, sheets = _views_and_sheets(document)
    figures = [figure for view in views for figure in view.figures]
    drawing = lay_out(figures, sheets)
    drawing.gaps += _gaps(document, views)
    if pictures := sum(figure.kind == PICTURE for figure in figures):
        drawing.gaps.append(Text("drawing.unread_images", count=pictures))
    if document.version not in _TRIED_VERSIONS:
        version, first, last = document.version or "?", _TRIED_VERSIONS[0], _TRIED_VERSIONS[-1]
        drawing.notes.append(Text("kompas.untried_version", version=version, first=first, last=last))
    return drawing


def _views_and_sheets(document: Document) -> tuple[list[View], list[Sheet]]:
    """Every stream is searched for text. In that of the sheets, all but the titles are labels of their forms."""
    views = read_views(filter(VIEW.match, document.streams))
    if not views:
        raise InputError(Text("kompas.no_drawing"))
    sheets: list[Sheet] = []
    others = []
    for stream in document.streams:
        if not VIEW.match(stream) and (sheets or not (sheets := read_sheets(stream))):
            others.append(stream)
    for stream in others:
        if GENERAL_ROUGHNESS.match(stream):
            views.append(sheet_texts.read_general_roughness(stream, sheets[0] if sheets else None))
        else:
            views.append(sheet_texts.read_other(stream))
    for member in document.requirements.values():
        views.append(view := sheet_texts.read_requirements(member))
        view.unplaced += PLAIN_LINE not in member  # it is stored in some other way
    return views, sheets


def _gaps(document: Document, views: list[View]) -> list[str]:
    names_requirements = any(REQUIREMENTS.encode("utf-16-le") in stream for stream in document.streams)
    attached = [name for name in document.members if re.match(r"(?:images|details)[\\/].", name)]
    counts = {
        "unplaced": sum(view.unplaced for view in views),
        "maybe_hidden": sum(len(f.texts) for view in views for f in view.figures if f.layer in view.strange_layers),
        "lost_requirements": names_requirements and not any(document.requirements.values()),
        "inserted": any(map(_NAMES_A_FRAGMENT.search, document.streams))
        or not all(map(_KNOWN_ATTACHMENT.fullmatch, attached)),
    }
    return [Text(f"kompas.{key}", count=count) for key, count in counts.items() if count]
