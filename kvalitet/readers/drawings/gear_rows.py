"""Finding the parameter table of a gear (GOST 2.403, GB/T 4459.2), and naming its rows."""

from __future__ import annotations

import re
from collections import defaultdict

from kvalitet.readers.drawings.mark import Rows
from kvalitet.readers.drawings.page import Piece
from kvalitet.readers.drawings.surroundings.lines import Axes, LineArt
from kvalitet.readers.drawings.tables import find_tables

# What a row is called, mostly by the key of the `gear` kind that it gives. The first that matches wins.
_NAMES = {
    "other_gear": r"конус|витков|червя|звездочк|цепи|шлиц|рейк|cone|worm|spline|rack\b(?<!basic rack)|锥|蜗|花键"
    r"|окружной модуль|торцо?в\w+ модуль|transverse (?:module|diametral)|端面模数|internal|внутренн",
    "mate_teeth": r"зуб\w+ сопряж|mating.*teeth|teeth.*mat(?:e|ing)|配[对偶].*齿数",
    "mate": r"^обозначение .*сопряж|^mating (?:gear|part)|^配[对偶]齿轮|^[图件]号",
    "": r"^допуск|^(?:предельн\w+ )?отклонени|^колебани|^tolerance|变动|^齿厚(?:上|下|极限)偏差",
    "span_teeth": r"зуб\w+ (?:в|на) длине|охватываемых|teeth spanned|span teeth|跨[测越]?齿数",
    "module_mm": r"^(?:нормальный |normal ?)?(?:модуль|module?\b)|^(?:法[面向])?模数",
    "diametral_pitch": r"^(?:normal )?diametral pitch|^D\.?P\b|^径节",
    "teeth": r"^(?:число|количество) зуб(?:ьев|цов)|^(?:number|no\.?) of teeth|^teeth\b|^zähnezahl|^齿数",
    "helix_angle_deg": r"^угол наклона|^helix angle|^schrägungswinkel|螺旋角",
    "profile_shift": r"^коэф\S* смещ|profile shift|addendum modif|profilverschiebungsf|[变定]位系数",
    "pressure_angle_deg": r"^угол профиля|^(?:normal )?pressure angle|eingriffswinkel|齿形角|压力角",
    "addendum_factor": r"^коэф\S* высоты головки|addendum (?:coeff|factor)|齿顶高系数",
    "clearance_factor": r"^коэф\S* радиального зазора|clearance (?:coeff|factor)|[顶间]隙系数",
    "accuracy": r"^степень точности|^accuracy|^quality|精度等级",
    "reference_diameter_mm": r"^делительный диаметр|^диаметр делит|^(?:reference|pitch) (?:circle )?dia|分度圆直径",
    "tip_diameter_mm": r"^диаметр (?:окружности )?вершин|^(?:tip|outside) dia|齿顶圆直径",
    "root_diameter_mm": r"^диаметр (?:окружности )?впадин|^root dia|齿根圆直径",
    "whole_depth_mm": r"^(?:полная )?высота зуба(?! до)|^(?:whole|tooth) depth|^zahnhöhe|^全?齿全?高(?!系)",
    "span_mm": r"^длина общей нормали|^base tangent|^span\b|^zahnweite|公法线(?:平均)?长度",
    "chord_height_mm": r"^высота до (?:постоянной )?хорды|^height to constant chord|^chordal (?:height|add)|弦齿高",
    "chord_mm": r"^постоянная хорда|^толщина (?:зуба )?по хорде|^constant chord|^chordal (?:tooth )?thick|弦齿厚",
    "pin_diameter_mm": r"^диаметр (?:измерительного )?(?:ролика|шарика)|^(?:pin|wire|ball) dia|量[棒柱球]直径",
    "over_pins_mm": r"^размер по (?:роликам|шарикам)|over (?:two )?(?:pins|wires|balls)|跨棒距",
    "centre_distance_mm": r"^межосевое расстояние|^cent(?:re|er) distance|中心距",
    "rack": r"исходный контур|basic rack|bezugsprofil",
    "words": r"^направление (?:линии )?зуб|^hand\b|^helix hand|旋向|螺旋方向|倾斜方向"
    r"|^(?:参数|检验项目|项目|параметр|наименование|parameter|(?:spur |helical )?gear data)",
}
_PITCHES = ("module_mm", "diametral_pitch")
_SPACED_OUT = re.compile(r"(?<=[\u4e00-\u9fff]) (?=[\u4e00-\u9fff])")
# In text heights, from the name of the module: where a row may begin and end, and how far up and down the table goes.
_INDENT, _REACH, _SPAN = 12, 42, 60
_SAME_ROW, _NEXT_CELL = 1.05, 2
_NEAR_ROWS = 25  # a word such as "cone" further off is not in a table that has no lines


def find_gear_tables(art: LineArt, texts: list[Piece]) -> list[tuple[list[Piece], Rows]]:
    """The texts of each table, its module's name first, and its rows."""
    tables = []
    free = [text for text in texts if not text.dimension]
    for anchor in [text for text in free if any(_is_named(_name([text]), key) for key in _PITCHES)]:
        near = _near(anchor, free) if any(text is anchor for text in free) else []
        rows = _keyed(_ruled_rows(art, anchor, near))
        if not _is_of_a_gear(rows):
            rows = _keyed(_loose_rows(anchor, near))
        if _is_of_a_gear(rows):
            cells = [anchor, *(cell for _, row in rows for cell in row if cell is not anchor)]
            taken = set(map(id, cells))
            free = [text for text in free if id(text) not in taken]
            tables.append((cells, tuple((key, *map(_as_read, row)) for key, row in rows)))
    return tables


def _near(anchor: Piece, texts: list[Piece]) -> list[Piece]:
    axes = Axes.of(anchor)
    placed = ((axes.local(text.origin), text) for text in texts if text.angle_deg == anchor.angle_deg)
    return [text for at, text in placed if -_INDENT < at.real < _REACH and abs(at.imag) < _SPAN]


def _ruled_rows(art: LineArt, anchor: Piece, near: list[Piece]) -> list[list[Piece]]:
    """Every text of the ruled table that the anchor stands in, by the top of its cell."""
    axes = Axes.of(anchor)
    table = next((table for table in find_tables(art, near) if any(text is anchor for text in table.texts)), None)
    rows = defaultdict(list)
    for box, texts in table.cells.items() if table else ():
        corners = [axes.local(complex(*box[:2])), axes.local(complex(*box[2:]))]
        left, top = min(corner.real for corner in corners), max(corner.imag for corner in corners)
        for text in texts:
            at = axes.local(text.origin)
            rows[top].append((left, -round(at.imag), at.real, text))
    return [[cell[3] for cell in sorted(rows[top], key=lambda cell: cell[:3])] for top in sorted(rows, reverse=True)]


def _loose_rows(anchor: Piece, near: list[Piece]) -> list[list[Piece]]:
    """With no lines to go by, only the rows that have a known name. Other texts are left to be read as notes."""
    axes = Axes.of(anchor)
    placed = sorted(((axes.local(text.origin), text) for text in near), key=lambda pair: pair[0].real)
    rows = []
    for at, name in sorted(placed, key=lambda pair: -pair[0].imag):
        key = _key([name]) if at.real < _INDENT else ""
        if key and (key not in _PITCHES or name is anchor) and (key != "other_gear" or abs(at.imag) < _NEAR_ROWS):
            in_row = ((other, cell) for other, cell in placed if abs(other.imag - at.imag) < _SAME_ROW)
            rows.append([name, *(cell for other, cell in in_row if other.real > at.real + _NEXT_CELL)])
    return rows


def _keyed(rows: list[list[Piece]]) -> list[tuple[str, list[Piece]]]:
    """Of two rows with one name, the lower is about the mate."""
    keyed: list[tuple[str, list[Piece]]] = []
    for row in rows:
        key, earlier = _key(row), [key for key, _ in keyed]
        if key in earlier and key not in ("words", "mate"):
            key = "mate_teeth" if key == "teeth" and earlier[-1] == "mate" else ""
        keyed.append((key, row))
    return keyed


def _is_of_a_gear(rows: list[tuple[str, list[Piece]]]) -> bool:
    keys = {key for key, _ in rows}
    return "teeth" in keys and not keys.isdisjoint(_PITCHES)


def _key(row: list[Piece]) -> str:
    name = _name(row)
    return next((key for key in _NAMES if _is_named(name, key)), "")


def _is_named(name: str, key: str) -> bool:
    return bool(re.search(_NAMES[key], name, re.IGNORECASE))  # most drawings never need most of the patterns


def _name(row: list[Piece]) -> str:
    return _SPACED_OUT.sub("", " ".join(cell.text for cell in row))


def _as_read(cell: Piece) -> str:
    """The mark keeps a doubtful figure from being taken."""
    return cell.text + " (?)" * cell.doubtful
