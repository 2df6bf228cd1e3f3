"""The blocks of a DXF or DWG file, laid out into pages."""

from __future__ import annotations

import cmath
import math
import re
from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial

from kvalitet.errors import InputError
from kvalitet.readers import capacity
from kvalitet.readers.drawings.assemble import assemble
from kvalitet.readers.drawings.cad_annotations import CadFrame, Hatch, arrowhead, box_of_row, frame_rows
from kvalitet.readers.drawings.mtext import LINE_PITCH, plain_lines, text_width
from kvalitet.readers.drawings.page import Box, Dimension, Drawing, Page, Piece, Stroke, bounds
from kvalitet.readers.drawings.placement import UNMOVED, Placement
from kvalitet.readers.drawings.sheet_frames import split_at_frames
from kvalitet.readers.drawings.strokes import clipped
from kvalitet.readers.drawings.symbols import with_cyrillic
from kvalitet.readers.drawings.vector_pictures import vector_picture
from kvalitet.texts import Text

_POINTS_PER_INSERT, _POINTS_PER_TEXT, _POINTS_PER_CHARACTER = 10, 50, 5  # what each costs, against one point
_VIEWED_POINTS, _VIEWS_ALWAYS_DRAWN = 2_000_000, 12  # in the picture of one sheet
_DIMENSION_LOOSENESS = 3.0
_MOST_CORNERS = 5
_MOST_HATCH_LINES = 50_000  # in a file; they only help to tell a hole from a shaft
# Lines of a dimension's text that are no part of its size: a frame, or a bound with a number of its own.
_STANDS_APART = re.compile(r"\||(?i:min|max|мин|макс)\.? ?[0-9]")

HIDDEN, XREF, BLOCKLESS = "hidden", "XREF", "blockless"
INVENTOR_REFERENCE = "ACIDBLOCKREFERENCE"
WITH_TEXT = ("TEXT", "MTEXT", "DIMENSION", "TOLERANCE", "INSERT", "MINSERT", "MULTILEADER", "MLEADER", "ACAD_TABLE")
IMAGES = ("IMAGE", "OLE2FRAME", "OLEFRAME")
_GAPS = {"drawing.unread_images": IMAGES, "drawing.unread_xrefs": (XREF,), "drawing.blockless": (BLOCKLESS,)}


@dataclass
class CadDimension:
    block: Hashable  # holds what was printed
    facts: Dimension
    text: str  # raw MTEXT, for when the block is missing
    middle: complex
    height: float


@dataclass
class Viewport:
    box: Box
    view: Placement  # from model space to the paper


@dataclass
class Block:
    base: complex = 0
    strokes: list[Stroke] = field(default_factory=list)
    fills: list[Stroke] = field(default_factory=list)
    texts: list[Piece] = field(default_factory=list)
    inserts: list[tuple[Hashable, Placement]] = field(default_factory=list)
    dimensions: list[CadDimension] = field(default_factory=list)
    viewports: list[Viewport] = field(default_factory=list)
    # These three become texts, strokes and fills once the whole block is known.
    frames: list[CadFrame] = field(default_factory=list)
    leaders: list[Stroke] = field(default_factory=list)  # each from its arrowhead
    hatches: list[Hatch] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)  # HIDDEN, or the type of an entity that cannot be read

    def cost(self) -> int:
        """What placing it once takes, counted in points. The blocks within it are left out."""
        texts = [piece.text for piece in self.texts] + [dimension.text for dimension in self.dimensions]
        points = sum(map(len, self.strokes)) + sum(map(len, self.fills)) + _POINTS_PER_INSERT * len(self.inserts)
        return points + _POINTS_PER_TEXT * len(texts) + _POINTS_PER_CHARACTER * sum(map(len, texts))

    def add_fill(self, corners: Stroke) -> None:
        """Only arrowheads and the triangles of datums matter."""
        if 3 <= len(corners) <= _MOST_CORNERS:
            self.fills.append(corners)

    def inner_keys(self) -> list[Hashable]:
        return [key for key, _ in self.inserts] + [dimension.block for dimension in self.dimensions]

    def draw_annotations(self) -> None:
        for frame in self.frames:
            rows = frame_rows(frame, self.leaders)
            self.texts += rows
            self.strokes += map(box_of_row, rows)
        letter = Page("", self.texts).letter_height if self.texts and self.leaders else math.inf
        self.fills += filter(None, (arrowhead(leader, letter) for leader in self.leaders))
        self.strokes += self.leaders
        self.frames, self.leaders = [], []


def viewport(centre: complex, size: complex, view_centre: complex, view_height: float, twist_deg: float) -> Viewport:
    scale = size.imag / view_height
    view = Placement(cmath.rect(scale, math.radians(twist_deg)), 0, centre - view_centre * scale)
    return Viewport(bounds([centre - size / 2, centre + size / 2]), view)


def is_typed(override: str) -> bool:
    return bool(override.strip()) and "<>" not in override


def drawing_of(
    blocks: Mapping[Hashable, Block], layouts: list[tuple[str, Hashable]], unit: str | None, unread_text: str
) -> Drawing:
    """The pages, and what is missing from them. `unread_text` is the key of the message on unreadable entities."""
    placed = _placed_blocks(blocks, [key for _, key in layouts])
    hatch_lines = _MOST_HATCH_LINES
    for block in placed:
        block.draw_annotations()
        for hatch in block.hatches:
            lines = hatch.lines(hatch_lines)
            block.strokes += lines
            hatch_lines -= len(lines)
    drawing = Drawing(_lay_out(blocks, layouts), unit)
    left_out = Counter(kind for block in placed for kind in block.left_out)
    if hidden := left_out.pop(HIDDEN, 0):
        drawing.notes.append(Text("drawing.left_hidden", count=hidden))
    for key, kinds in _GAPS.items():
        if count := sum(left_out.pop(kind, 0) for kind in kinds):
            drawing.gaps.append(Text(key, count=count))
    if left_out:
        drawing.gaps.append(Text(unread_text, count=left_out.total(), types=sorted(left_out)))
    return drawing


def _placed_blocks(blocks: Mapping[Hashable, Block], layouts: list[Hashable]) -> list[Block]:
    """A file also keeps blocks that nothing uses."""
    placed: dict[Hashable, Block] = {}
    waiting = list(layouts)
    while waiting:
        key = waiting.pop()
        if key in blocks and key not in placed:
            placed[key] = blocks[key]
            waiting += blocks[key].inner_keys()
    return list(placed.values())


def _lay_out(blocks: Mapping[Hashable, Block], layouts: list[tuple[str, Hashable]]) -> list[Page]:
    """A page for each layout. The first is model space, which the others may show through viewports."""
    _require_capacity(blocks, [key for _, key in layouts])
    flat = [(name, flatten(blocks, key)) for name, key in layouts]
    pages = []
    for name, sheet in flat:
        pieces = with_cyrillic(sheet.block.texts + sheet.callouts)
        if pieces:
            art, draw = sheet.block, partial(_draw, sheet, flat[0][1])
            page = Page(name, pieces, art.strokes, art.fills, draw=draw)
            pages += split_at_frames(page, art.texts + sheet.lettering) if sheet is flat[0][1] else [page]
    return pages


def _require_capacity(blocks: Mapping[Hashable, Block], keys: list[Hashable]) -> None:
    """Walk the blocks as `_place` will, but only count, so that a refusal comes before the memory is spent."""
    cost = cache(lambda key: blocks[key].cost())
    total = 0

    def count(key: Hashable, parents: tuple[Hashable, ...]) -> None:
        nonlocal total
        if key not in blocks or key in parents:
            return
        capacity.require_at_most(len(parents), capacity.NESTING, "blocks")
        total += cost(key)
        if total > capacity.PLACED_POINTS:
            raise InputError(Text("drawing.too_many"))
        for inner in blocks[key].inner_keys():
            count(inner, (*parents, key))

    for key in keys:
        count(key, ())


@dataclass
class Flat:
    """A layout with all its blocks put in place."""

    block: Block = field(default_factory=Block)
    callouts: list[Piece] = field(default_factory=list)  # one for each dimension
    lettering: list[Piece] = field(default_factory=list)  # the dimensions' text as it is drawn


def flatten(blocks: Mapping[Hashable, Block], key: Hashable) -> Flat:
    flat = Flat()
    if key in blocks:
        _require_capacity(blocks, [key])
        flat.block.viewports = blocks[key].viewports
        _place(blocks, key, UNMOVED, flat, flat.block.texts, ())
    return flat


def _place(
    blocks: Mapping[Hashable, Block],
    key: Hashable,
    placement: Placement,
    flat: Flat,
    texts: list[Piece],
    parents: tuple[Hashable, ...],
) -> None:
    block = blocks.get(key)
    if block is None or key in parents:  # a block within itself is read once
        return
    for source, target in ((block.strokes, flat.block.strokes), (block.fills, flat.block.fills)):
        target += source if placement == UNMOVED else [list(map(placement, stroke)) for stroke in source]
    is_mirrored = abs(placement.mirrored) > abs(placement.along)  # which would turn a stack upside down
    texts += map(placement.piece, assemble(block.texts) if is_mirrored else block.texts)
    for inner, where in block.inserts:
        if inner in blocks:
            inside = placement.after(where).after(Placement(shift=-blocks[inner].base))
            _place(blocks, inner, inside, flat, texts, (*parents, key))
    for dimension in block.dimensions:
        printed: list[Piece] = []
        _place(blocks, dimension.block, placement, flat, printed, (*parents, key))
        printed = printed or list(map(placement.piece, _without_block(dimension)))
        size = [piece for piece in printed if not _STANDS_APART.match(piece.text)]
        size = size or [piece for piece in printed if not piece.text.startswith("|")]  # then the bound is the size
        texts += [piece for piece in printed if piece not in size]
        if size:
            flat.lettering += size
            flat.callouts.append(_callout(size, dimension.facts))


def _without_block(dimension: CadDimension) -> list[Piece]:
    """The text of a dimension that has not been drawn."""
    lines = plain_lines(dimension.text)
    size = " ".join(line for line in lines if not _STANDS_APART.match(line)).strip()
    pieces, height = [], dimension.height
    for row, text in enumerate(filter(None, [size, *filter(_STANDS_APART.match, lines)])):
        width = text_width(text) * height
        pieces.append(Piece(text, dimension.middle - complex(width / 2, row * LINE_PITCH * height), 0, height, width))
    return pieces


def _callout(printed: list[Piece], facts: Dimension) -> Piece:
    """All the text of a dimension as one piece, placed where its size is."""
    phrases = printed if len(printed) == 1 else assemble(printed, _DIMENSION_LOOSENESS) or printed
    direction = phrases[0].direction
    if len(phrases) > 1:
        line = max(phrase.height for phrase in phrases) or 1.0
        phrases.sort(
            key=lambda p: (
                -round(((p.origin - printed[0].origin) / direction).imag / line),
                (p.origin / direction).real,
            )
        )
    main = next((phrase for phrase in phrases if re.search("[0-9]", phrase.text)), phrases[0])
    return replace(main, text=" ".join(phrase.text for phrase in phrases), dimension=facts)


def _draw(sheet: Flat, model: Flat) -> dict[str, object] | None:
    strokes, fills = list(sheet.block.strokes), list(sheet.block.fills)
    texts = sheet.block.texts + sheet.lettering
    most_views = max(_VIEWED_POINTS // (model.block.cost() + 1), _VIEWS_ALWAYS_DRAWN)  # the rest are left blank
    for window in sheet.block.viewports[:most_views] if sheet is not model else []:
        left, bottom, right, top = window.box
        strokes += [part for s in model.block.strokes for part in clipped(list(map(window.view, s)), window.box)]
        seen = (window.view.piece(piece) for piece in model.block.texts + model.lettering)
        texts += [piece for piece in seen if left <= piece.centre.real <= right and bottom <= piece.centre.imag <= top]
    return vector_picture(strokes, fills, texts)
