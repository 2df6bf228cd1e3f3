"""The sheets of drawings as self-contained SVG, with a numbered balloon on each callout."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from html import escape
from typing import TYPE_CHECKING, Any, NamedTuple

from kvalitet.errors import InputError
from kvalitet.reports import wording
from kvalitet.reports.figures.svg import BLUE, GREEN, INK, RED, SOFT, Canvas
from kvalitet.texts import Text, translate
from kvalitet.validators.report import InputFile, Item, Report

if TYPE_CHECKING:
    from kvalitet.reports.balloon_places import Box, Places

_COLOURS = {"error": "#7b2a8f", "fail": RED, "warning": "#b86e00", "unchecked": "#48566a", "pass": GREEN}
CHANGE_SIGNS = {"changed": "Δ", "added": "+", "removed": "×"}
_FONT_PER_CAPITAL = 1.3


class BalloonedSheet(NamedTuple):
    title: str
    svg: str
    items: list[Item]  # those that have a balloon on it


class PicturedSheet(NamedTuple):
    file: InputFile
    number: int
    title: str
    picture: dict[str, Any]
    items: list[Item]  # all that stand on it


class Spot(NamedTuple):
    """An item's callout and the middle of its balloon, on the sheet as it is drawn."""

    item: Item
    box: Box
    x: float
    y: float


def ballooned_sheets(
    report: Report, minor: bool = False, link: Callable[[Item], str] | None = None
) -> Iterator[BalloonedSheet]:
    """Each sheet that the report holds a picture of. A balloon shows `item.balloon.number`.

    `minor` gives untoleranced sizes their balloons too. `link` makes each balloon a link to ``#name``, with the
    id ``balloon-name``.
    """
    for sheet in pictured_sheets(report):
        shown = [item for item in sheet.items if minor or not item.minor]
        with drawing(sheet.title):
            canvas = SheetCanvas(sheet.picture, sheet.title)
            canvas.draw_picture()
            if shown:
                canvas.draw_balloons(places_on(sheet), shown, report.lang, link)
        yield BalloonedSheet(sheet.title, canvas.svg(), shown)


def pictured_sheets(report: Report) -> Iterator[PicturedSheet]:
    placed: dict[tuple[str, int], list[Item]] = defaultdict(list)
    for item in report.items:
        if item.balloon and any(item.balloon.box):
            placed[item.file, item.balloon.sheet].append(item)
    for file in {file.path: file for file in report.files}.values():
        for number, sheet in enumerate(file.sheets, start=1):
            if sheet.picture:
                title = translate("report.sheet", report.lang, file=file.path, name=sheet.name)
                yield PicturedSheet(file, number, title, sheet.picture, placed[file.path, number])


def places_on(sheet: PicturedSheet) -> Places:
    from kvalitet.reports.balloon_places import Places  # numpy, which a report with no drawing does without

    return Places(sheet.picture, [item.balloon.box for item in sheet.items if item.balloon])


def spots(places: Places, items: list[Item]) -> Iterator[Spot]:
    """A callout that gives several items has a balloon for each; the rows of one balloon share it, worst first."""
    turns: Counter[Box] = Counter()
    seen = set()
    for item in sorted(items, key=lambda item: list(_COLOURS).index(item.verdict)):
        assert item.balloon
        left, bottom, right, top = item.balloon.box
        box = left, bottom, right, top
        if (item.balloon.number, box) not in seen:
            seen.add((item.balloon.number, box))
            yield Spot(item, places.on_sheet(box), *places.place(box, turns[box]))
            turns[box] += 1


@contextmanager
def drawing(title: str) -> Iterator[None]:
    """A picture comes from a stored report or workbook too, which may have been edited."""
    try:
        yield
    except (KeyError, TypeError, ValueError, ArithmeticError, IndexError, AttributeError, OSError) as error:
        raise InputError(Text("report.bad_figure", type=title, cause=repr(error))) from error


class SheetCanvas(Canvas):
    def __init__(self, picture: dict[str, Any], title: str) -> None:
        from kvalitet.reports.balloon_places import drawn_size

        super().__init__(*drawn_size(picture), title)
        self._picture = picture

    def draw_picture(self) -> None:
        picture = self._picture
        if "png" in picture:
            self.add("image", width=self.width, height=self.height, href=f"data:image/png;base64,{picture['png']}")
            return
        zoom = self.width / float(picture["size"][0])
        self._parts.append(f'<g transform="scale({zoom:.6f})">')
        self.add("path", d=str(picture["lines"]), fill="none", stroke=INK, stroke_width=0.45 / zoom)
        self.add("path", d=str(picture["fills"]), fill=INK)
        for x, y, capital, length, angle, text in picture["texts"]:
            turned = {"transform": f"rotate({-float(angle)} {float(x)} {float(y)})"} if angle else {}
            # The drawing's font is not at hand, so the text is fitted to about its length.
            fitted = {"textLength": length, "lengthAdjust": "spacingAndGlyphs"} if len(text) > 2 else {}
            self.add("text", text, x=x, y=y, font_size=capital * _FONT_PER_CAPITAL, fill=INK, **turned, **fitted)
        self._parts.append("</g>")

    def draw_balloons(
        self, places: Places, items: list[Item], lang: str, link: Callable[[Item], str] | None = None
    ) -> None:
        for spot in sorted(spots(places, items), key=_number):
            item = spot.item
            target = escape(link(item)) if link else ""
            self._parts.append(f'<a href="{target}" id="balloon-{target.lstrip("#")}">' if link else "<g>")
            finding = wording.telling_check(item).message if item.checks else ""
            self.add("title", f"{wording.title(item, lang)}: {finding}")
            self._balloon(spot, places.radius)
            if item.change in CHANGE_SIGNS:
                self._change(spot, places.radius)
            self._parts.append("</a>" if link else "</g>")

    def _balloon(self, spot: Spot, radius: float) -> None:
        item, (left, top, right, bottom), x, y = spot
        colour, label = SOFT if item.change == "removed" else _COLOURS[item.verdict], str(_number(spot))
        left, top, right, bottom = left - 1, top - 1, right + 1, bottom + 1  # or a leader would read as a minus
        self.rect(left, top, right - left, bottom - top, fill=colour, fill_opacity=0.15)
        self.line(x, y, min(max(x, left), right), min(max(y, top), bottom), colour, stroke_width=radius / 12)
        self.circle(x, y, radius, fill=colour, stroke="#fff", stroke_width=radius / 12)
        size = radius * (1.2 if len(label) < 3 else 2.7 / len(label))
        self.text(x, y + 0.36 * size, label, "middle", fill="#fff", font_size=size, font_weight="bold")

    def _change(self, spot: Spot, radius: float) -> None:
        """A frame round the callout, dashed where it is gone, and a sign on the balloon."""
        item, (left, top, right, bottom), x, y = spot
        dashes = f"{radius / 3:.2f}" if item.change == "removed" else "none"
        size = right - left + 4, bottom - top + 4
        self.rect(left - 2, top - 2, *size, fill="none", stroke=BLUE, stroke_width=radius / 8, stroke_dasharray=dashes)
        x, y = x + 0.75 * radius, y - 0.75 * radius
        self.circle(x, y, 0.45 * radius, fill=BLUE, stroke="#fff", stroke_width=radius / 16)
        self.text(x, y + 0.25 * radius, CHANGE_SIGNS[item.change or ""], "middle", fill="#fff", font_size=0.75 * radius)


def _number(spot: Spot) -> int:
    assert spot.item.balloon
    return spot.item.balloon.number
