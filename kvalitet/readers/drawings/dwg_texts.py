"""The texts of a DWG, from ezdwg's bare rows. Its query for them decodes every block's name again."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ezdwg import raw

from kvalitet.readers.drawings.dwg_properties import Properties, optional_rows
from kvalitet.readers.drawings.mtext import mtext_pieces, text_pieces
from kvalitet.readers.drawings.page import Piece, point_of
from kvalitet.readers.drawings.placement import FLIPPED

_TOP_LEFT = 1  # an attachment point of MTEXT


class EntityText(NamedTuple):
    handle: int
    pieces: list[Piece]


def texts_in(path: str, fonts: Mapping[int, str], properties: Properties) -> Iterator[EntityText]:
    """Every TEXT and MTEXT."""
    for handle, text, start, align, extrusion, metrics, flags, style, _ in raw.decode_text_entities(path):
        _, _, height, rotation, stretch = metrics
        place = (
            point_of(start),
            point_of(align) if align else None,
            (flags[1], flags[2]),
            math.degrees(rotation),
            height,
        )
        pieces = text_pieces(text, *place, stretch, fonts.get(style, ""))
        is_flipped = properties.extrusions.get(handle, extrusion)[2] < 0
        yield EntityText(handle, list(map(FLIPPED.piece, pieces)) if is_flipped else pieces)
    for handle, text, start, _, axis, width, height, attachment, *_ in raw.decode_mtext_entities(path):
        font = fonts.get(properties.text_styles.get(handle, 0), "")
        yield EntityText(handle, mtext_pieces(text, point_of(start), _degrees(axis), height, attachment, font, width))


def salvaged_texts(path: str) -> Iterator[EntityText]:
    """What ezdwg finds in entities that it cannot decode. They may hold more, so they do not count as read."""
    pictured = optional_rows(raw.decode_proxy_graphic_text_entities, path)
    for handle, _, _, text, start, axis, height, stretch, _ in pictured:
        yield EntityText(handle, text_pieces(text, point_of(start), None, (0, 0), _degrees(axis), height, stretch, ""))
    embedded = optional_rows(raw.decode_unknown_embedded_text_entities, path)
    for handle, text, start, height, angle_deg, _, kind, *_ in embedded:
        if kind == "MTEXT":
            yield EntityText(handle, mtext_pieces(text, point_of(start), angle_deg, height, _TOP_LEFT))
        else:
            yield EntityText(handle, text_pieces(text, point_of(start), None, (0, 0), angle_deg, height, 1.0, ""))


def _degrees(axis: Any) -> float:
    return math.degrees(cmath.phase(point_of(axis)))
