"""DWG, through ezdwg. It gives no dimension settings, so a dimension is read from the text in its block."""

from __future__ import annotations

import cmath
import math
import re
from collections import defaultdict
from collections.abc import Hashable, Iterable
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import Any

import ezdwg
from ezdwg import raw

from kvalitet.errors import InputError
from kvalitet.readers import capacity
from kvalitet.readers.drawings import strokes
from kvalitet.readers.drawings.cad import (
    BLOCKLESS,
    HIDDEN,
    INVENTOR_REFERENCE,
    WITH_TEXT,
    XREF,
    Block,
    CadDimension,
    Viewport,
    drawing_of,
    flatten,
    is_typed,
    viewport,
)
from kvalitet.readers.drawings.cad_annotations import CadFrame, Hatch, tapered_segments
from kvalitet.readers.drawings.dwg_graphics import graphic_of
from kvalitet.readers.drawings.dwg_properties import Properties
from kvalitet.readers.drawings.dwg_texts import EntityText, salvaged_texts, texts_in
from kvalitet.readers.drawings.mark import MarkedDrawing
from kvalitet.readers.drawings.marks import find_marks
from kvalitet.readers.drawings.mtext import USUAL_HEIGHT, text_pieces
from kvalitet.readers.drawings.page import Dimension, Drawing, Piece, Stroke, bounds, point_of
from kvalitet.readers.drawings.placement import FLIPPED, UNMOVED, Placement
from kvalitet.readers.drawings.units import INSUNITS
from kvalitet.readers.entries import ReadOptions
from kvalitet.texts import Text, number

_READ = "ATTRIB ATTDEF DIMENSION TOLERANCE INSERT MINSERT"
_DRAWN = "LWPOLYLINE POLYLINE_2D ARC CIRCLE ELLIPSE SPLINE LEADER SOLID HATCH VIEWPORT"
_PICTURED = ("MULTILEADER", "MLEADER", "ACAD_TABLE", "TABLE")  # read from the picture that is saved with them
# Any other entity that was not read may hold a requirement.
_WITHOUT_TEXT = re.compile(
    f"LINE {_DRAWN} {INVENTOR_REFERENCE} ATTDEF BLOCK ENDBLK SEQEND POINT RAY XLINE MLINE TRACE SHAPE "
    "WIPEOUT REGION BODY 3D.* VERTEX.* POLYLINE.* .*SURFACE MESH HELIX LIGHT".replace(" ", "|")
)
_INVISIBLE, _CONSTANT = 1, 2  # flags of an attribute
_PAPER, _MODEL = -1, -2  # stand for the handles of the active layout and of model space
_MODES = {1: _PAPER, 2: _MODEL}  # their entities name no owner


def read(path: Path, options: ReadOptions) -> MarkedDrawing:
    with path.open("rb") as stream:
        head = stream.read(200)
    if not head.startswith(b"AC"):
        is_dxf = b"SECTION" in head
        raise InputError(
            Text("drawing.misnamed", actual="DXF", extension=".dxf")
            if is_dxf
            else Text("drawing.not_format", format="DWG")
        )
    try:
        drawing = _Reader(str(path)).drawing()
    except (InputError, MemoryError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in the native code is no Exception
        raise InputError(Text("drawing.dwg_unreadable", cause=str(error)[:120])) from error
    finally:
        ezdwg.clear_decode_caches()  # they are keyed by path, and the file may change
    return find_marks(drawing, options, Text("drawing.no_sizes_cad"))


def _layouts(document: Any) -> tuple[list[tuple[str, Hashable]], dict[int, int], set[int]]:
    """Each layout's name and key; the keys that stand for block records; and the viewports that are the paper."""
    stored = document.layouts()
    keys = {
        layout["block_record_handle"]: _MODEL if layout["model"] else _PAPER
        for layout in stored.values()
        if layout["model"] or layout["active"]
    }
    records = {name: layout["block_record_handle"] for name, layout in stored.items()}
    layouts: list[tuple[str, Hashable]] = [(name, keys.get(record, record)) for name, record in records.items()]
    if _MODEL not in keys.values():
        layouts.insert(0, ("Model", _MODEL))
    if _PAPER not in keys.values():
        layouts.append(("Layout", _PAPER))
    return layouts, keys, {handle for layout in stored.values() for handle in layout["viewport_handles"][:1]}


class _Reader:
    def __init__(self, path: str) -> None:
        self.path = path
        self.document = ezdwg.read(path)
        self.kinds: dict[int, str] = {header[0]: header[4] for header in raw.list_object_headers_with_type(path)}
        names = raw.decode_block_header_names(path)
        self.names = {handle: name for handle, name in names if self.kinds.get(handle) == "BLOCK_HEADER"}
        self.handles = {name: handle for handle, name in self.names.items()}
        self.layouts, keys, self.paper_views = _layouts(self.document)
        self.owners = {
            handle: _MODES.get(mode) or keys.get(owner, owner)
            for handle, mode, owner in raw.decode_entity_placements(path)
        }
        self.blocks: dict[Hashable, Block] = defaultdict(Block)
        self.viewports: dict[int, tuple[Block, Viewport]] = {}
        self.fonts: dict[int, str] = {}
        self.properties = Properties(path)
        self.copies = 0  # of blocks in arrays

    def drawing(self) -> Drawing:
        self._read_fonts_and_blocks()
        decoded = self._add_texts(texts_in(self.path, self.fonts, self.properties))
        self._add_texts(salvaged_texts(self.path))
        decoded |= self._add_all(_READ) | self._add_lines()
        for kind in _DRAWN.split():  # one by one, since a query for both arcs and circles decodes the lines again
            decoded |= self._add_all(kind)
        self._add_undecoded([handle for handle in self.owners if handle not in decoded])
        self._add_inventor_blocks()
        unit = INSUNITS.get(self.document.insunits or 0)
        return drawing_of(dict(self.blocks), self.layouts, unit, "drawing.unread_dwg")

    def _read_fonts_and_blocks(self) -> None:
        """Not every version gives them."""
        with suppress(ValueError):
            self.fonts = {row["handle"]: row.get("font") or "" for row in raw.decode_write_tables(self.path)}
            for row in raw.decode_write_blocks(self.path):
                block = self.blocks[row["handle"]]
                block.base = point_of(row["base_point"] or (0, 0))
                block.left_out += [XREF] * any("xref" in loss for loss in row["losses"])

    def _is_hidden(self, handle: int, layer: int | None, owner: int) -> bool:
        """Within a block, layer 0 stands for the layer of the insert."""
        properties = self.properties
        layer = properties.layers.get(handle, layer)
        is_off = layer in properties.hidden_layers and (layer != properties.layer_zero or owner in (_MODEL, _PAPER))
        return is_off or handle in properties.invisible

    def _add_texts(self, texts: Iterable[EntityText]) -> set[int]:
        """Gives their handles."""
        handles = set()
        for handle, pieces in texts:
            handles.add(handle)
            owner = self.owners.get(handle, _MODEL)
            if self._is_hidden(handle, None, owner):
                self.blocks[owner].left_out.append(HIDDEN)
            else:
                self.blocks[owner].texts += pieces
        return handles

    def _add_lines(self) -> set[int]:
        """Lines are most of any file, so they are taken as bare rows. Gives their handles."""
        rows = raw.decode_line_entities(self.path)
        for handle, x, y, _, far_x, far_y, _ in rows:
            owner = self.owners.get(handle, _MODEL)
            if not self._is_hidden(handle, None, owner):
                self.blocks[owner].strokes.append([complex(x, y), complex(far_x, far_y)])
        return {row[0] for row in rows}

    def _add_all(self, kinds: str) -> set[int]:
        """Gives their handles."""
        handles = set()
        for entity in self.document.entities().query(kinds, include_styles=False):
            handles.add(entity.handle)
            self._add(entity)
        return handles

    def _add(self, entity: Any) -> None:
        kind, dxf = entity.dxftype, entity.dxf
        if entity.handle in self.properties.extrusions:
            dxf["extrusion"] = self.properties.extrusions[entity.handle]
        owner = self.owners.get(entity.handle, _MODEL)
        if kind == "ATTRIB":  # owned by its insert, and placed like it
            owner = self.owners.get(owner, _MODEL)
        block = self.blocks[owner]
        if kind == "VIEWPORT":  # a hidden one hides only its frame
            self._add_viewport(entity.handle, dxf, block)
        elif self._is_hidden(entity.handle, dxf.get("layer_handle"), owner):
            block.left_out += [HIDDEN] * (kind in WITH_TEXT)
        elif kind in ("ATTRIB", "ATTDEF"):
            block.texts += _attribute_pieces(kind, dxf, self.fonts.get(dxf.get("style_handle"), ""))
        elif kind == "DIMENSION":
            self._add_dimension(dxf, block)
        elif kind == "TOLERANCE":
            height = dxf["height"] or USUAL_HEIGHT
            block.frames.append(CadFrame(dxf["text"], point_of(dxf["insert"]), dxf["rotation"], height))
        elif kind in ("INSERT", "MINSERT"):
            self._add_insert(dxf, block)
        else:
            with suppress(ValueError, ArithmeticError, KeyError):  # a bad curve spoils only the picture
                _add_art(kind, dxf, block)

    def _add_viewport(self, handle: int, dxf: dict[str, Any], block: Block) -> None:
        if handle not in self.paper_views and dxf.get("view_height") and dxf.get("center"):
            centre, size = (
                point_of(dxf["view_center"]) + point_of(dxf["view_target"]),
                complex(dxf["width"], dxf["height"]),
            )
            window = viewport(point_of(dxf["center"]), size, centre, dxf["view_height"], dxf["view_twist_angle"])
            self.viewports[handle] = block, window
            block.viewports.append(window)

    def _add_insert(self, dxf: dict[str, Any], block: Block) -> None:
        columns, rows = (max(dxf.get(key, 1), 1) for key in ("column_count", "row_count"))
        self.copies += columns * rows - 1
        if self.copies > capacity.ARRAY_COPIES:
            raise InputError(Text("drawing.too_many"))
        key = self.handles.get(dxf.get("name"))
        block.left_out += ["INSERT"] * (key is None)
        turn = cmath.rect(1, math.radians(dxf["rotation"]))
        for column, row in product(range(columns), range(rows)):
            step = complex(column * dxf.get("column_spacing", 0), row * dxf.get("row_spacing", 0)) * turn
            placement = Placement.of_insert(
                point_of(dxf["insert"]) + step, dxf["xscale"], dxf["yscale"], dxf["rotation"]
            )
            block.inserts.append((key, _plane(dxf).after(placement)))

    def _add_undecoded(self, handles: list[int]) -> None:
        """The entities that ezdwg does not decode: each is read from its picture, or else counted."""
        handles = [handle for handle in handles if not _WITHOUT_TEXT.fullmatch(self.kinds.get(handle, ""))]
        if not handles:
            return
        layers = dict(raw.decode_object_entity_layer_handles(self.path, handles))
        pictured = [handle for handle in handles if self.kinds.get(handle) in _PICTURED]
        records = {row[0]: bytes(row[4]) for row in raw.read_object_records_by_handle(self.path, pictured)}
        for handle in handles:
            block = self.blocks[self.owners[handle]]
            if self._is_hidden(handle, layers.get(handle), self.owners[handle]):
                block.left_out.append(HIDDEN)
            elif graphic := graphic_of(records.get(handle, b""), self.document.version):
                block.texts += graphic.texts
                block.strokes += graphic.strokes
                block.fills += graphic.fills
            else:
                block.left_out.append(self.kinds.get(handle, "?"))

    def _add_dimension(self, dxf: dict[str, Any], block: Block) -> None:
        angular, override = dxf["dimtype"].startswith("ANG"), dxf.get("text") or ""
        measured = dxf.get("actual_measurement")
        measured = None if measured is None or measured <= 0 else math.degrees(measured) if angular else measured
        facts = Dimension(measured, is_typed(override), angular)
        key = dxf.get("anonymous_block_handle")
        if key not in self.names:
            key = self.handles.get(dxf.get("anonymous_block_name"))
        block.left_out += [BLOCKLESS] * (key is None and not facts.typed)
        text = override
        if not facts.typed:
            symbol = {"DIAMETER": "Ø", "RADIUS": "R"}.get(dxf["dimtype"], "")
            text = (override or "<>").replace("<>", symbol + number(round(measured, 2))) if measured else ""
        height = dxf.get("char_height") or USUAL_HEIGHT
        block.dimensions.append(CadDimension(key, facts, text, point_of(dxf["text_midpoint"]), height))

    def _add_inventor_blocks(self) -> None:
        """Inventor places its blocks with an entity of its own, of which only the references can be read."""
        references = [handle for handle, kind in self.kinds.items() if kind == INVENTOR_REFERENCE]
        for handle, targets in raw.decode_object_handle_stream_refs(self.path, references) if references else []:
            owner = self.owners.get(handle, _PAPER)
            window = next((self.viewports[target] for target in targets if target in self.viewports), None)
            for key in (target for target in targets if self.names.get(target, "").startswith("*I")):
                self.blocks[owner].inserts.append((key, UNMOVED))
                if window:
                    self._draw_view(key, *window)

    def _draw_view(self, key: int, sheet: Block, window: Viewport) -> None:
        """A view's position is not given, but its viewport is drawn evenly around it, and shows no other view."""
        lines = flatten(self.blocks, key).block.strokes
        if window in sheet.viewports:
            sheet.viewports.remove(window)
        if points := [point for stroke in lines for point in stroke]:
            left, bottom, right, top = bounds(points)
            middle = complex(window.box[0] + window.box[2], window.box[1] + window.box[3]) / 2
            scale = window.view.along
            placement = Placement(scale, 0, middle - scale * complex(left + right, bottom + top) / 2)
            sheet.strokes += [list(map(placement, stroke)) for stroke in lines]


def _plane(dxf: dict[str, Any]) -> Placement:
    return FLIPPED if (dxf.get("extrusion") or (0, 0, 1))[2] < 0 else UNMOVED


def _attribute_pieces(kind: str, dxf: dict[str, Any], font: str) -> list[Piece]:
    flags = dxf.get("attribute_flags", 0)
    if flags & _INVISIBLE or (kind == "ATTDEF" and not flags & _CONSTANT):
        return []
    align = point_of(dxf["align_point"]) if dxf["align_point"] else None
    place = point_of(dxf["insert"]), align, (dxf["halign"], dxf["valign"]), dxf["rotation"], dxf["height"]
    return list(map(_plane(dxf).piece, text_pieces(dxf["text"], *place, dxf["width"], font)))


def _add_art(kind: str, dxf: dict[str, Any], block: Block) -> None:
    if kind == "SOLID":
        block.add_fill([_plane(dxf)(point_of(dxf["points"][index])) for index in (0, 1, 3, 2)])
    elif kind == "HATCH":
        _add_hatch(dxf, block)
    else:
        (block.leaders if kind == "LEADER" else block.strokes).append(_curve(kind, dxf))
    if kind == "LWPOLYLINE" and dxf.get("widths"):
        block.fills += tapered_segments([_plane(dxf)(point_of(point)) for point in dxf["points"]], dxf["widths"])


def _add_hatch(dxf: dict[str, Any], block: Block) -> None:
    outlines = [[complex(x, y) for x, y, _ in path["points"]] for path in dxf["paths"]]
    if dxf["solid_fill"]:
        for outline in outlines:
            block.add_fill(list(map(_plane(dxf), outline)))
    elif _plane(dxf) is UNMOVED:
        block.hatches += [
            Hatch(outlines, math.radians(line["angle"]), point_of(line["base"]), point_of(line["offset"]))
            for line in dxf.get("pattern_lines", ())
            if not line["dashes"]
        ]


def _curve(kind: str, dxf: dict[str, Any]) -> Stroke:
    if kind == "ELLIPSE":
        ratio = math.copysign(dxf["axis_ratio"], dxf["extrusion"][2])
        return strokes.arc(
            point_of(dxf["center"]), point_of(dxf["major_axis"]), dxf["start_angle"], dxf["end_angle"], ratio
        )
    if kind == "SPLINE":
        curve = strokes.spline(
            [point_of(p) for p in dxf["control_points"]], dxf["knots"], dxf["weights"], dxf["degree"]
        )
        return curve or [point_of(point) for point in dxf["fit_points"]]
    if kind in ("ARC", "CIRCLE"):
        ends = (math.radians(dxf["start_angle"]), math.radians(dxf["end_angle"])) if kind == "ARC" else (0.0, 0.0)
        stroke = strokes.arc(point_of(dxf["center"]), dxf["radius"], *ends)
    else:
        stroke = strokes.polyline(
            [point_of(p) for p in dxf["points"]], dxf.get("bulges") or [], bool(dxf.get("closed"))
        )
    return list(map(FLIPPED, stroke)) if _plane(dxf) is FLIPPED else stroke
