"""The ways in which DXF, DWG and PDF store frames, signs and leaders, and hide things."""

import struct

import ezdwg
import pytest
from ezdwg import raw

from kvalitet.readers.drawings.dwg_graphics import graphic_of
from kvalitet.readers.drawings.mtext import plain_lines
from kvalitet.readers.drawings.symbols import in_font, of_glyph
from tests.drawings import add_dimension, checked, designations, new_dxf, save_dxf, save_pdf, text

POSITION = r"{\Fgdt;j}%%v{\Fgdt;n}0.1{\Fgdt;m}%%vA%%vB%%v%%v"


def saved(document, tmp_path):
    document.saveas(tmp_path / "a.dxf")
    return checked(tmp_path / "a.dxf")


def of_kind(report, kind):
    return [item for item in report.items if item.kind == kind]


def unread(report):
    return " ".join(check.message for item in of_kind(report, "file") for check in item.checks)


def add_frame(layout, content, at):
    frame = layout.new_entity("TOLERANCE", {"content": content, "insert": at, "dimstyle": "Standard"})
    frame.set_xdata_list("ACAD", "DSTYLE", [(1070, 140), (1040, 3.5)])  # its own text height


def with_a_size():
    document = new_dxf()
    add_dimension(document.modelspace(), 40, "%%c<> H7")
    return document


def test_each_row_of_a_tolerance_entity_is_a_frame_or_a_datum(tmp_path):
    document = with_a_size()
    add_frame(document.modelspace(), POSITION + r"^J{\Fgdt;b}%%v0.02%%vA^JC", (100, 50))
    report = saved(document, tmp_path)
    assert {item.designation for item in of_kind(report, "geometric")} == {"⌖ Ø0.1 (M) A B", "⊥ 0.02 A"}
    assert [item.designation for item in of_kind(report, "datum")] == ["C"]


def test_the_height_of_a_projected_zone_belongs_to_the_row_above(tmp_path):
    document = with_a_size()
    add_frame(document.modelspace(), r"{\Fgdt;j}%%v{\Fgdt;n}0.1%%vA^J25{\Fgdt;p}", (100, 50))
    (frame,) = of_kind(saved(document, tmp_path), "geometric")
    assert frame.designation.startswith("⌖ Ø0.1")


def turned_part(document, diameter, text):
    """A cylinder 60 long from the side, with its diameter dimensioned at the right."""
    document.dimstyles.get("Standard").dxf.dimasz = 3
    layout, radius = document.modelspace(), diameter / 2
    layout.add_lwpolyline([(0, -radius), (60, -radius), (60, radius), (0, radius)], close=True)
    layout.add_linear_dim((80, 0), (60, -radius), (60, radius), angle=90, text=text, dimstyle="Standard").render()
    return layout


@pytest.mark.parametrize(
    ("leader", "frame_at"), [([(20, 20), (20, 40), (26, 40)], (26, 40)), ([(50, 20), (50, 40), (44, 40)], (22, 40))]
)
def test_a_leader_is_followed_from_either_end_of_a_frame_to_its_diameter(tmp_path, leader, frame_at):
    document = new_dxf()
    layout = turned_part(document, 40, "%%c<>k6")
    layout.add_leader(leader, dimstyle="Standard")
    add_frame(layout, r"{\Fgdt;e}%%v0.004", frame_at)
    (frame,) = of_kind(saved(document, tmp_path), "geometric")
    assert frame.values["size_mm"] == 40


def test_the_pattern_of_a_hatch_tells_a_hole(tmp_path):
    document = new_dxf()
    layout = turned_part(document, 40, "%%c<>h7")
    for side in (1, -1):
        hatch = layout.add_hatch()
        hatch.set_pattern_fill("ANSI31")
        hatch.paths.add_polyline_path([(0, 20 * side), (60, 20 * side), (60, 35 * side), (0, 35 * side)])
    (size,) = saved(document, tmp_path).items
    assert any("this is a hole" in check.message for check in size.checks)


@pytest.mark.parametrize("rendered", [True, False])
def test_a_frame_under_a_size_is_an_item_of_its_own(tmp_path, rendered):
    document = new_dxf()
    add_dimension(document.modelspace(), 10, r"%%c<>H7\P" + POSITION, rendered=rendered)
    report = saved(document, tmp_path)
    assert designations(report) == ["Ø10 H7"]
    assert [item.designation for item in of_kind(report, "geometric")] == ["⌖ Ø0.1 (M) A B"]


@pytest.mark.parametrize(
    ("written", "lines"),
    [
        ("4 holes " + POSITION, ["4 holes", "|⌖|Ø0.1Ⓜ|A|B"]),
        ("<GTOL-PERP>|<MOD-DIAM>0.05|A", ["|⊥|Ø0.05|A"]),
        ("<GTOL-NEW>|0.05", ["|\ufffd|0.05"]),
        (r"{\fAIGDT|b0;v}{\fAIGDT|b0;n}11{\fAIGDT|b0;x}6", ["⌴Ø11↧6"]),
        ("Part | Drawn", ["Part | Drawn"]),
    ],
)
def test_signs_in_mtext(written, lines):
    assert plain_lines(written) == lines


def test_a_sign_that_is_not_known_is_never_a_letter():
    assert in_font("Ç20 a w", "ABCDEF+Symbol_A") == "Ø20 α \ufffd"
    assert in_font("H", "Wingdings") == "\ufffd"
    assert [of_glyph(ord(shown), "AIGDT") for shown in "PQ%"] == ["Ø", "□", "\ufffd"]


def test_cp1251_that_a_pdf_presents_as_latin_1(tmp_path):
    note = "Общие допуски по ГОСТ 30893.1-m".encode("cp1251").decode("cp1252")
    report = checked(save_pdf(tmp_path / "a.pdf", text(0, 0, "Ø40") + text(0, -60, note)))
    assert designations(report) == [] and report.verdict == "pass"
    assert {item.designation for item in report.items} == {"Ø40", "Общие допуски по ГОСТ 30893.1-m"}


def record_with(*parts):
    """The record of an R2010 entity, up to the end of its picture."""
    body = b"".join(struct.pack("<2L", 8 + len(data), kind) + data for kind, data in parts)
    picture = struct.pack("<2L", 8 + len(body), len(parts)) + body

    def bits(content):
        return "".join(f"{byte:08b}" for byte in content)

    stream = bits(b"\x10\x00\x05") + "01" + bits(b"\x17") + bits(b"\x01\x2a") + "10"  # sizes, type, handle, no EED
    stream += "1" + "010" + bits(struct.pack("<H", len(picture)) + picture) if parts else "0"
    stream += "0" * (-len(stream) % 8)
    return int(stream, 2).to_bytes(len(stream) // 8)


def styled_text(words, font):
    def string(content):
        return (content + "\0" * (2 - len(content) % 2)).encode("utf-16-le")

    place = struct.pack("<9d", 1, 2, 0, 0, 0, 1, 1, 0, 0)
    return 38, place + string(words) + struct.pack("<8x4d36x", 3.5, 1, 0, 1) + string("") + string(font) + string("")


def test_the_picture_of_a_dwg_multileader_gives_its_text_and_lines():
    moved = 29, struct.pack("<16d", 2, 0, 0, 100, 0, 2, 0, 50, 0, 0, 2, 0, 0, 0, 0, 1)
    line = 6, struct.pack("<L6d", 2, 0, 0, 0, 5, 5, 0)
    block = graphic_of(record_with(moved, styled_text("n", "gdt.shx"), (31, b""), line), "AC1032")
    assert [(piece.text, piece.origin, piece.height) for piece in block.texts] == [("Ø", 102 + 54j, 7)]
    assert block.strokes == [[0, 5 + 5j]]


def test_a_dwg_entity_with_no_picture_or_half_of_one_is_not_taken_as_read():
    assert graphic_of(record_with(), "AC1032") is None
    assert graphic_of(record_with(styled_text("M6", "txt"))[:60], "AC1032") is None


def dwg_with_a_block():
    document = ezdwg.new()
    document.modelspace().add_text("%%c40 H7", insert=(0, 50, 0), height=3.5)
    block = document.blocks.new("OTHER")
    return document, block


def test_a_constant_attribute_in_a_dwg_is_read(tmp_path):
    document, block = dwg_with_a_block()
    block.add_attdef("T", text="%%c20 t6", insert=(0, 0, 0), height=3.5, attribute_flags=2)
    document.modelspace().add_blockref("OTHER")
    document.save(str(tmp_path / "a.dwg"))
    assert checked(tmp_path / "a.dwg").verdict == "fail"


def test_each_repeat_of_a_dwg_array_is_read(tmp_path, monkeypatch):
    """ezdwg cannot write a MINSERT, so an insert is given the counts as it is decoded."""
    document, block = dwg_with_a_block()
    block.add_text("%%c8 H8", insert=(0, 0, 0), height=3.5)
    document.modelspace().add_blockref("OTHER")
    document.save(str(tmp_path / "a.dwg"))
    entities = list(ezdwg.read(str(tmp_path / "a.dwg")).entities().query("INSERT"))
    for entity in entities:
        entity.dxf.update(column_count=3, row_count=2, column_spacing=60, row_spacing=-40)
    monkeypatch.setattr(ezdwg.Layout, "query", lambda _, kinds, **__: entities if "INSERT" in kinds else [])
    assert designations(checked(tmp_path / "a.dwg")).count("Ø8 H8") == 6


@pytest.mark.parametrize("is_placed", [True, False])
def test_an_external_reference_in_a_dwg_is_flagged_if_it_is_placed(tmp_path, is_placed):
    document, _ = dwg_with_a_block()
    if is_placed:
        document.modelspace().add_blockref("OTHER")
    path = tmp_path / "a.dwg"
    document.save(str(path))
    # ezdwg cannot write one, so its flag is set here: the seventh bit after the name in the block's record.
    (handle,) = [row["handle"] for row in raw.decode_write_blocks(str(path)) if row["name"] == "OTHER"]
    start = raw.read_object_records_by_handle(str(path), [handle])[0][1]
    content = bytearray(path.read_bytes())
    name, stream = ("".join(f"{byte:08b}" for byte in data) for data in (b"OTHER", content))
    flag = stream.index(name, 8 * start) + len(name) + 6
    content[flag // 8] |= 0x80 >> flag % 8
    path.write_bytes(content)
    ezdwg.clear_decode_caches()
    report = checked(path)
    assert ("external references (1)" in unread(report), report.verdict == "pass") == (is_placed, not is_placed)


def test_an_image_keeps_a_drawing_from_passing(tmp_path):
    document = with_a_size()
    document.modelspace().add_image(document.add_image_def("table.png", (10, 10)), (0, 50), (30, 30))
    assert "Embedded images" in unread(saved(document, tmp_path))


@pytest.mark.parametrize("hide", ["off", "freeze"])
def test_what_lies_on_a_hidden_layer_is_left_out_with_a_note(tmp_path, hide):
    document = with_a_size()
    document.layers.get("Defpoints").off()
    getattr(document.layers.add("OLD"), hide)()
    document.modelspace().add_text("%%c20 t6", dxfattribs={"layer": "OLD", "insert": (0, 50)})
    document.blocks.new("B").add_text("%%c21 t6")
    document.modelspace().add_blockref("B", (0, 90), {"layer": "OLD"})
    report = saved(document, tmp_path)
    assert designations(report) == ["Ø40 H7"]
    assert report.files[0].notes == ["Hidden texts, dimensions and blocks, not read: 2"]


@pytest.mark.parametrize(
    ("length", "text", "settings", "on_paper", "printed"),
    [
        (50.03, "%%c<>H7", {"dimdec": 1}, False, "Ø50 H7"),
        (40, "<>", {"dimtol": 1, "dimtp": 0.025, "dimtm": 0, "dimtdec": 2}, False, "40 +0.03/0"),
        (20, "%%c<> H7", {"dimlfac": -2}, True, "Ø40 H7"),
        (20, "%%c<> H7", {"dimlfac": -2}, False, "Ø20 H7"),
    ],
)
def test_a_dimension_with_no_block_is_read_as_it_would_print(tmp_path, length, text, settings, on_paper, printed):
    document = new_dxf()
    layout = document.layout("Layout1") if on_paper else document.modelspace()
    add_dimension(layout, length, text, rendered=False, **settings)
    assert designations(saved(document, tmp_path)) == [printed]


@pytest.mark.parametrize("rendered", [True, False])
def test_a_bound_under_a_size_is_no_part_of_it(tmp_path, rendered):
    document = new_dxf()
    add_dimension(document.modelspace(), 510, "<>\\Pmin. 320\\P", rendered=rendered)
    size, bound = sorted(saved(document, tmp_path).items, key=lambda item: item.kind != "size")
    assert size.designation == "510"
    assert "320" in bound.designation


@pytest.mark.parametrize("loose", ["25-1", "608 P5"])
def test_loose_text_that_may_be_no_size_is_unchecked(tmp_path, loose):
    report = checked(save_dxf(tmp_path / "a.dxf", texts=["%%c20H7", loose]))
    assert designations(report) == ["Ø20 H7"]
    assert [(item.designation, item.verdict) for item in of_kind(report, "callout")] == [(loose, "unchecked")]


SHOWN = text(-100, 0, "Ø40 H7")


@pytest.mark.parametrize("edge", [426, 436], ids=["between its words", "through a word"])
@pytest.mark.parametrize("by", ["crop", "clip"])
def test_a_callout_that_is_cut_is_unchecked(tmp_path, edge, by):
    content = f"0 0 {edge} 595 re W n\n" * (by == "clip") + SHOWN + text(0, 60, "Ø20 H7")
    report = checked(save_pdf(tmp_path / "a.pdf", content, page_keys=f"/CropBox [0 0 {edge} 595]" * (by == "crop")))
    assert designations(report) == ["Ø40 H7"]
    assert [item.verdict for item in of_kind(report, "callout")] == ["unchecked"]


def save_layered_pdf(path, content, form="", form_keys="/BBox [0 0 842 595]", state="OFF", rotation=0):
    """It has a layer L and a form X. pdfium finds the objects with no table of them."""
    resources = "/Resources << /Font << /F1 << /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >> >>"
    objects = [
        f"<< /Type /Catalog /Pages 2 0 R /OCProperties << /OCGs [5 0 R] /D << /{state} [5 0 R] >> >> >>",
        "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
        f"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 842 595] /Rotate {rotation} /Contents 4 0 R {resources} "
        "/Properties << /L 5 0 R >> /XObject << /X 6 0 R >> >> >>",
        f"<< /Length {len(content)} >>\nstream\n{content}\nendstream",
        "<< /Type /OCG /Name (Rev A) >>",
        f"<< /Subtype /Form {form_keys} {resources} >> /Length {len(form)} >>\nstream\n{form}\nendstream",
    ]
    body = "".join(f"{number} 0 obj\n{content}\nendobj\n" for number, content in enumerate(objects, start=1))
    path.write_text(f"%PDF-1.6\n{body}trailer\n<< /Root 1 0 R >>\n%%EOF\n", "latin-1")
    return path


@pytest.mark.parametrize("state", ["ON", "OFF"])
@pytest.mark.parametrize(("in_form", "rotation"), [(False, 0), (True, 0), (False, 90)])
def test_a_pdf_layer_counts_only_if_it_is_on(tmp_path, state, in_form, rotation):
    old = text(0, 60, "Ø20 t6")
    content = SHOWN + ("/X Do" if in_form else f"/OC /L BDC\n{old}EMC")
    path = save_layered_pdf(tmp_path / "a.pdf", content, old, "/BBox [0 0 842 595] /OC 5 0 R", state, rotation)
    report = checked(path)
    assert (report.verdict, len(report.files[0].notes)) == (("fail", 0) if state == "ON" else ("pass", 1))


def test_what_lies_outside_the_box_of_a_form_is_left_out(tmp_path):
    form = SHOWN + text(0, 60, "Ø20 t6")
    report = checked(save_layered_pdf(tmp_path / "a.pdf", "1 0 0 1 20 90 cm /X Do", form, "/BBox [0 0 842 340]"))
    assert (designations(report), report.verdict) == (["Ø40 H7"], "pass")


def test_text_salvaged_from_an_undecoded_dwg_entity_is_read_and_the_entity_still_reported(tmp_path, monkeypatch):
    """ezdwg cannot write such an entity, so a point is given its name and its text as it is decoded."""
    document = ezdwg.new()
    document.modelspace().add_point((0, 0, 0))
    document.save(path := str(tmp_path / "a.dwg"))
    headers = ezdwg.raw.list_object_headers_with_type(path)
    (handle,) = (row[0] for row in headers if row[4] == "POINT")
    renamed = [(*row[:4], "UNKNOWN(900)", *row[5:]) if row[0] == handle else row for row in headers]
    salvaged = [(handle, "%%c8 H8", (0, 0, 0), 3.5, 0.0, None, "TEXT", "")]
    monkeypatch.setattr(ezdwg.raw, "list_object_headers_with_type", lambda _: renamed)
    monkeypatch.setattr(ezdwg.raw, "decode_unknown_embedded_text_entities", lambda _: salvaged)
    size, gap = checked(tmp_path / "a.dwg").items
    assert (size.designation, size.verdict, gap.verdict) == ("Ø8 H8", "pass", "unchecked")
    assert "UNKNOWN(900)" in gap.checks[0].message
