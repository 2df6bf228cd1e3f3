"""What a DWG says of every entity, whatever its type.

ezdwg can attach these to each entity, but then it also works out colours and line types, which doubles the reading.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ezdwg import raw


class Properties:
    """Each is by the entity's handle."""

    def __init__(self, path: str) -> None:
        self.hidden_layers = {row[0] for row in optional_rows(raw.decode_layer_states, path) if row[1] or row[2]}
        names = dict(optional_rows(raw.decode_layer_names, path)) if self.hidden_layers else {}
        self.layer_zero = next((handle for handle, name in names.items() if name == "0"), None)
        self.layers = _layers(path, set(names)) if self.hidden_layers else {}  # only hiding makes them matter
        self.invisible = {row[0] for row in optional_rows(raw.decode_entity_lineweights, path) if row[2]}
        self.extrusions = {row[0]: row[2] for row in optional_rows(raw.decode_write_geometry, path) if row[2]}
        self.text_styles = {row[0]: row[1] for row in optional_rows(raw.decode_mtext_write_properties, path)}


def _layers(path: str, known: set[int]) -> dict[int, int]:
    """The common data of an entity names its layer best. Where that names none, its type's own decoder is asked."""
    common = {row[0]: row[1] for row in optional_rows(raw.decode_entity_linetypes, path)}
    if common and known.issuperset(common.values()):
        return common
    by_type = {row[0]: row[3] for row in optional_rows(raw.decode_entity_styles, path)}
    return by_type | {handle: layer for handle, layer in common.items() if layer in known}


def optional_rows(decode: Callable[[str], Any], path: str) -> Any:
    """Not every version gives each table."""
    try:
        return decode(path)
    except MemoryError:
        raise
    except Exception:  # of several kinds, as ezdwg's own query also takes them
        return []
