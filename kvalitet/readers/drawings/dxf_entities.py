"""The entities of a DXF file, put into blocks."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from typing import Any

from ezdxf.entities.boundary_paths import ArcEdge, EllipseEdge, LineEdge
from ezdxf.entities.dxfgfx import DXFGraphic
from ezdxf.lldxf.const import DXFError

from kvalitet.errors import InputError
from kvalitet.readers import capacity
from kvalitet.readers.drawings import strokes
from kvalitet.readers.drawings.cad import HIDDEN, IMAGES, WITH_TEXT, XREF, Block, viewport
from kvalitet.readers.drawings.cad_annotations import CadFrame, Hatch, tapered_segments
from kvalitet.readers.drawings.dxf_dimensions import Style, read_dimension
from kvalitet.readers.drawings.mtext import mtext_pieces, text_pieces
from kvalitet.readers.drawings.page import Stroke, point_of
from kvalitet.readers.drawings.placement import FLIPPED, UNMOVED, Placement
from kvalitet.texts import Text

_CLOSED = ("ACAD_PROXY_ENTITY", "PDFUNDERLAY", "PDFREFERENCE", "DWFUNDERLAY", "DGNUNDERLAY", *IMAGES)
_MIDDLE_CENTRE = 5  # an attachment point of MTEXT
_PAPER_VIEWPORT = 1  # the id of the viewport that is the paper itself


class BlockReader:
    def __init__(self, document: Any) -> None:
        self._document = document
        self._hidden = _hidden_layers(document)
        self._fonts = {
            style.dxf.name.lower(): style.dxf.get("font", "") or style.get_extended_font_data()[0]
            for style in document.styles
        }
        self._copies = 0  # of blocks in arrays
        self._readers: dict[str, Callable[[Any, Block], None]] = {
            **dict.fromkeys(("TEXT", "ATTRIB", "ATTDEF"), self._add_text),
            **dict.fromkeys(("DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION"), _add_dimension),
            **dict.fromkeys(("MULTILEADER", "MLEADER"), self._add_multileader),
            "MTEXT": self._add_mtext,
            "INSERT": self._add_insert,
            "ACAD_TABLE": self._add_table,
            "TOLERANCE": _add_frame,
        }

    def blocks(self, layouts: Sequence[Hashable]) -> dict[Hashable, Block]:
        """The layouts and every block that they use."""
        blocks: dict[Hashable, Block] = {}
        waiting = list(layouts)
        while waiting:
            name = waiting.pop()
            if name in blocks or (source := self._document.blocks.get(name)) is None:
                continue
            block = blocks[name] = Block(point_of(source.block.dxf.base_point))
            block.left_out += [XREF] * (source.block.is_xref or source.block.is_xref_overlay)
            for entity in source:
                self._add(entity, block, name in layouts)
            waiting += block.inner_keys()
        return blocks

    def _add(self, entity: Any, block: Block, in_layout: bool = False) -> None:
        kind = entity.dxftype()
        if not issubclass(type(entity), DXFGraphic):  # an entity of an add-on program, which may hold sizes
            block.left_out.append(kind)
            return
        layer = entity.dxf.layer.lower()
        is_hidden = entity.dxf.invisible or (layer in self._hidden and (in_layout or layer != "0"))
        if is_hidden and kind != "VIEWPORT":  # a viewport hides only its frame
            block.left_out += [HIDDEN] * (kind in WITH_TEXT)
        elif kind in _CLOSED:
            block.left_out.append(kind)
        elif kind in self._readers:
            self._readers[kind](entity, block)
        elif kind in _ART:
            with suppress(DXFError, ValueError, ArithmeticError, TypeError):  # a bad curve spoils only the picture
                _ART[kind](entity, block)

    def _add_text(self, entity: Any, block: Block) -> None:
        dxf = entity.dxf
        if getattr(entity, "is_invisible", False) or (entity.dxftype() == "ATTDEF" and not entity.is_const):
            return
        if getattr(entity, "has_embedded_mtext_entity", False):
            self._add(entity.virtual_mtext_entity(), block)
            return
        align = point_of(dxf.align_point) if dxf.hasattr("align_point") else None
        place = point_of(dxf.insert), align, (dxf.halign, dxf.valign), dxf.rotation, dxf.height
        pieces = text_pieces(dxf.text, *place, dxf.width, self._fonts.get(dxf.style.lower(), ""))
        block.texts += map(_plane(entity).piece, pieces)

    def _add_mtext(self, entity: Any, block: Block) -> None:
        dxf = entity.dxf
        place = point_of(dxf.insert), entity.get_rotation(), dxf.char_height, dxf.attachment_point
        block.texts += mtext_pieces(entity.text, *place, self._fonts.get(dxf.style.lower(), ""), dxf.get("width", 0))

    def _add_insert(self, entity: Any, block: Block) -> None:
        self._copies += entity.mcount if entity.mcount > 1 else 0
        if self._copies > capacity.ARRAY_COPIES:
            raise InputError(Text("drawing.too_many"))
        for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
            dxf = copy.dxf
            placement = Placement.of_insert(point_of(dxf.insert), dxf.xscale, dxf.yscale, dxf.rotation)
            block.inserts.append((dxf.get("name", "").lower(), _plane(copy).after(placement)))
            for attribute in copy.attribs:
                self._add(attribute, block)

    def _add_table(self, entity: Any, block: Block) -> None:
        name = entity.dxf.get("geometry", "").lower()
        if name in self._document.blocks:
            block.inserts.append((name, Placement(shift=point_of(entity.dxf.insert))))
        else:
            block.left_out.append("ACAD_TABLE")

    def _add_multileader(self, entity: Any, block: Block) -> None:
        context = entity.context
        if text := context.mtext:
            place = point_of(text.insert), text.text_direction.angle_deg, context.char_height, text.alignment
            block.texts += mtext_pieces(text.default_content, *place)
        if context.block:
            self._add_leader_block(entity, context.block, block)
        for leader in context.leaders:
            elbow = point_of(leader.last_leader_point)
            landing = [elbow + point_of(leader.dogleg_vector) * leader.dogleg_length] if entity.dxf.has_dogleg else []
            block.leaders += [[*map(point_of, line.vertices), elbow, *landing] for line in leader.lines]

    def _add_leader_block(self, entity: Any, content: Any, block: Block) -> None:
        at = point_of(content.insert)
        if record := self._document.entitydb.get(content.block_record_handle):
            placement = Placement.of_insert(at, content.scale.x, content.scale.y, math.degrees(content.rotation))
            block.inserts.append((record.dxf.get("name", "").lower(), placement))
        for attribute in entity.block_attribs:
            block.texts += mtext_pieces(attribute.text, at, 0, entity.context.char_height, _MIDDLE_CENTRE)


def _hidden_layers(document: Any) -> set[str]:
    layers = {layer.dxf.name.lower(): layer for layer in document.layers}
    # LibreDWG writes every layer as off, and ezdxf adds Defpoints to a file that lacks it.
    is_any_on = any(not layer.is_off() for name, layer in layers.items() if name != "defpoints")
    return {name for name, layer in layers.items() if layer.is_frozen() or (is_any_on and layer.is_off())}


def _plane(entity: Any) -> Placement:
    return FLIPPED if entity.dxf.hasattr("extrusion") and entity.dxf.extrusion[2] < 0 else UNMOVED


def _in_plane(entity: Any, stroke: Stroke) -> Stroke:
    return list(map(FLIPPED, stroke)) if _plane(entity) is FLIPPED else stroke


def _add_dimension(entity: Any, block: Block) -> None:
    block.dimensions.append(read_dimension(entity))


def _add_frame(entity: Any, block: Block) -> None:
    dxf = entity.dxf
    angle_deg = dxf.x_axis_vector.angle_deg
    block.frames.append(CadFrame(dxf.content, point_of(dxf.insert), angle_deg, Style(entity).text_height))


def _add_line(entity: Any, block: Block) -> None:
    block.strokes.append([point_of(entity.dxf.start), point_of(entity.dxf.end)])


def _add_arc(entity: Any, block: Block) -> None:
    dxf = entity.dxf
    ends = (math.radians(dxf.start_angle), math.radians(dxf.end_angle)) if entity.dxftype() == "ARC" else (0.0, 0.0)
    block.strokes.append(_in_plane(entity, strokes.arc(point_of(dxf.center), dxf.radius, *ends)))


def _add_light_polyline(entity: Any, block: Block) -> None:
    rows = entity.get_points("xyseb")
    corners = list(map(point_of, rows))
    block.strokes.append(_in_plane(entity, strokes.polyline(corners, [float(row[4]) for row in rows], entity.closed)))
    block.fills += [_in_plane(entity, head) for head in tapered_segments(corners, (row[2:4] for row in rows))]


def _add_polyline(entity: Any, block: Block) -> None:
    if entity.is_2d_polyline or entity.is_3d_polyline:
        corners = [point_of(vertex.dxf.location) for vertex in entity.vertices]
        bulges = [vertex.dxf.bulge for vertex in entity.vertices]
        block.strokes.append(_in_plane(entity, strokes.polyline(corners, bulges, entity.is_closed)))


def _add_ellipse(entity: Any, block: Block) -> None:
    dxf = entity.dxf
    ratio = math.copysign(dxf.ratio, dxf.extrusion[2])
    block.strokes.append(
        strokes.arc(point_of(dxf.center), point_of(dxf.major_axis), dxf.start_param, dxf.end_param, ratio)
    )


def _add_spline(entity: Any, block: Block) -> None:
    curve = strokes.spline(list(map(point_of, entity.control_points)), entity.knots, entity.weights, entity.dxf.degree)
    block.strokes.append(curve or list(map(point_of, entity.fit_points)))


def _add_leader(entity: Any, block: Block) -> None:
    (block.leaders if entity.dxf.has_arrowhead else block.strokes).append(list(map(point_of, entity.vertices)))


def _add_solid(entity: Any, block: Block) -> None:
    block.add_fill(list(map(point_of, entity.wcs_vertices())))


def _add_hatch(entity: Any, block: Block) -> None:
    outlines = [_in_plane(entity, _outline(path)) for path in entity.paths]
    if entity.dxf.solid_fill:
        for outline in outlines:
            block.add_fill(outline)
    elif entity.pattern and _plane(entity) is UNMOVED:
        block.hatches += [
            Hatch(outlines, math.radians(line.angle), point_of(line.base_point), point_of(line.offset))
            for line in entity.pattern.lines
            if not line.dash_length_items
        ]


def _outline(path: Any) -> Stroke:
    if hasattr(path, "edges"):
        return [point for edge in path.edges for point in _edge(edge)]
    return strokes.polyline(list(map(point_of, path.vertices)), [vertex[2] for vertex in path.vertices], True)


def _edge(edge: Any) -> Stroke:
    if isinstance(edge, LineEdge):
        return [point_of(edge.start)]
    if isinstance(edge, ArcEdge):
        curve = strokes.arc(point_of(edge.center), edge.radius, *map(math.radians, (edge.start_angle, edge.end_angle)))
    elif isinstance(edge, EllipseEdge):
        curve = strokes.arc(
            point_of(edge.center), point_of(edge.major_axis), edge.start_param, edge.end_param, edge.ratio
        )
    else:
        return strokes.spline(list(map(point_of, edge.control_points)), edge.knot_values, edge.weights, edge.degree)
    return curve if edge.ccw else curve[::-1]


def _add_viewport(entity: Any, block: Block) -> None:
    dxf = entity.dxf
    if dxf.id != _PAPER_VIEWPORT:
        centre, size = point_of(dxf.view_center_point) + point_of(dxf.view_target_point), complex(dxf.width, dxf.height)
        block.viewports.append(viewport(point_of(dxf.center), size, centre, dxf.view_height, dxf.view_twist_angle))


_ART: dict[str, Callable[[Any, Block], None]] = {
    "LINE": _add_line,
    "ARC": _add_arc,
    "CIRCLE": _add_arc,
    "LWPOLYLINE": _add_light_polyline,
    "POLYLINE": _add_polyline,
    "ELLIPSE": _add_ellipse,
    "SPLINE": _add_spline,
    "LEADER": _add_leader,
    "SOLID": _add_solid,
    "TRACE": _add_solid,
    "HATCH": _add_hatch,
    "VIEWPORT": _add_viewport,
}
