"""Fuzz one of the parsers: ``python benchmarks/fuzz.py TARGET [SECONDS]``, after ``pip install atheris``.

Coverage cannot see into a regular expression, so the input is built from the words of each notation. A finding is an
error that is no KvalitetError, a slow input, or a broken invariant. The first of each kind is printed.
"""

from __future__ import annotations

import io
import json
import math
import os
import re
import sys
import tempfile
import time
import traceback
from contextlib import suppress
from pathlib import Path

import atheris
import xlsxwriter

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
with atheris.instrument_imports(include=["kvalitet"]):
    import kvalitet as kv
    import kvalitet.readers.drawings.step
    import kvalitet.readers.sheets.contents
    import kvalitet.readers.sheets.pdf_tables
    import kvalitet.readers.sheets.qdas
    import kvalitet.readers.sheets.workbook
    from kvalitet.judging import item_of
    from kvalitet.readers.drawings.kompas import drawing_of
    from kvalitet.readers.drawings.mark_reading import read_marks
    from kvalitet.readers.drawings.marks import find_marks
    from kvalitet.readers.drawings.mtext import mtext_pieces
    from kvalitet.readers.drawings.page import Drawing, Page, Piece
    from kvalitet.readers.sheets.pdf_report import read_results
    from kvalitet.standards.callouts import parse_callout
    from kvalitet.standards.cones.tapers import taper
    from kvalitet.standards.gears.accuracy import backlash, parse_accuracy
    from kvalitet.validators.drawing import check_drawn
    from kvalitet.validators.model import Context
    from tests import cdw
    from tests import drawings as make

SLOW_S = 0.5  # of processor time
SCRATCH = tempfile.TemporaryDirectory()
NUMBERS = "0~1~2~7~10~24~40~45~0.1~0,025~39.98~1,250~.5~999999999~0.0000000001~1e308~nan~٣~²~ ~ ~.~,~-~+~/"
SIZES = f"{NUMBERS}~Ø~R~S~□~H7~g6~js~Н~к6~L0~±~(~)~x~×~ max~min~мкм~mm~..~отв.~°~'~\"~*~M~^~;~↧"
MTEXT = SIZES + r"~\S~\P~\H~\W~\fGDT;~\A1;~{~}~\~%%c~%%~\U+~\M+5~#~◁~:~ISO 2768-~m~IT14~X.XX"
TAPERS = f"{NUMBERS}~:~◁~Morse~МК~ISO~metric~No~D~ d~ L~=~°~′~″~%~α/2=~конус"
GRADES = "3~6~7~8~9~12~0~N~-~-~A~B~В~C~D~E~H~a~c~x~h~/~I~V~128~9999~ ~ГОСТ 1643-81"
STEP = f"{NUMBERS}~(~)~'~#~#1~#2~#100~#110~$~*~=~;~/*~*/~.MILLI.~.METRE.~A(~()~'H'~'upper limit'~\\X2\\~\\X0\\"
SHEET = f"{SIZES}~;~;~;~\n~\n~e~in~size~class~upper~lower~tol~max~measured~unit~допуск~факт~№"
MODEL = make.STEP_UNITS + make.step_dimension({"nominal value": 40}, (-0.1, 0.1), unit=2)
MODEL += make.step_dimension({"upper limit": 9, "lower limit": 8}, "'H','hole','7',''", first=200)
HEADERS = ["", "designation;measured\n", "size;upper;lower;measured\n", "size;class;tol;1;2\n", "min;max;unit;факт\n"]
ROW_HEADERS = ["feature;spec;actual;x;status\n", "name;nominal;+tol;-tol;bonus;1;dev;min\n", "part;Ø40 H7;x\n1;40;\n"]
ROWS = f"{SIZES}~;~;~;~;~\n~\n~Ra ~ HRC~⊥ ~M10-6g~Angle~flatness~pitch diameter~OK~NOK~то же~Total~Max~Date:~%~<~REF"
QDAS = f"{NUMBERS}~\n~\n~\x0f~\x14~K0001~K0002~K0021~K0100~K2004~K2101~K2110~K2113~K2120~K2142~/0 ~/1 ~/2 ~/1/2 ~255"
ALIGNED = f"{NUMBERS}~  ~   ~     ~\n~\n~X~40 H7~±0.1~FAIL~MEAS~NOMINAL~--#--~孔~\t~UNITS=IN~:"
ASIAN = f"{NUMBERS}~;~;~\n~孔~径~実測~구멍~ア~±~φ~размер~ß"
RUNS = f"{NUMBERS}~|~|~|~|~H7~±~a"
KOMPAS_PARTS = cdw.every_kind()
KOMPAS_PLACES = [(index, at) for index, part in enumerate(KOMPAS_PARTS) for at, byte in enumerate(part) if byte]


def words(data: bytes, vocabulary: str) -> str:
    """Most bytes pick a word; the rest stand for themselves, or repeat the last word many times."""
    known, chosen = vocabulary.split("~"), [""]
    for byte in data:
        chosen.append(
            known[byte % len(known)] if byte < 220 else chr(byte - 123) if byte < 254 else chosen[-1][:9] * 150
        )
    return "".join(chosen)


def require_sound(report: kv.Report) -> None:
    json.dumps(report.to_dict(), allow_nan=False, ensure_ascii=False).encode()
    for check in (check for item in report.in_language("ru").items for check in item.checks):
        assert getattr(check.message, "key", "") != "common.internal", check.message


def callouts(text: str) -> None:
    callout = parse_callout(text)
    require_sound(kv.check(kv.SizeSpec(designation=text, measured_mm=[40])))
    if re.search("[0-9]{7}", text):  # the standard spelling stops at a picometre
        return
    try:
        again = parse_callout(str(callout))
    except kv.KvalitetError as error:
        raise AssertionError(f"{callout} is refused") from error
    assert again == callout, f"{callout} reads back as {again}"


def mtext(text: str) -> None:
    drawing = Drawing([Page("1", mtext_pieces(text, 0, 0, 3.5, 1, column=90))])
    entries = read_marks(find_marks(drawing, kv.ReadOptions(), "empty")).entries
    json.dumps([entry.balloon.box for entry in entries], allow_nan=False)
    for entry in entries:
        require_sound(kv.Report([check_drawn(entry.drawn, Context())] if entry.drawn else []))


def tapers(text: str) -> None:
    found = taper(text)
    json.dumps(found.to_dict(), allow_nan=False)
    if found.in_scope:
        assert math.isclose(taper(found.designation).ratio, found.ratio, rel_tol=1e-5), found
    require_sound(kv.check({"cone": {"taper": text, "diameter_mm": 50, "length_mm": 40}}))


def accuracy(text: str) -> None:
    found = parse_accuracy(text)
    assert parse_accuracy(found.text) == found
    assert found.strength_grade
    assert math.isfinite(backlash(found, 200).min_backlash_um)


def step(text: str) -> None:
    """Each part between semicolons replaces one argument of a sound model."""
    parts = MODEL.replace("(", "(\0").replace(",", "\0,\0").replace(")", "\0)").split("\0")
    for change in text.split(";"):
        parts[sum(map(ord, change[:2])) % len(parts)] = change[2:]
    require_sound(make.checked(make.save_step(Path(SCRATCH.name, "a.stp"), "".join(parts))))


def sheets(text: str) -> None:
    path = Path(SCRATCH.name, "a.csv")
    path.write_text(HEADERS[len(text) % len(HEADERS)] + text, "utf-8")
    require_sound(make.checked(path))


def rows(text: str) -> None:
    _check_bytes("a.csv", (ROW_HEADERS[len(text) % len(ROW_HEADERS)] + text).encode())


def qdas(text: str) -> None:
    _check_bytes("a.dfq", ("K2101/1 40\nK2110/1 39\nK2111/1 41\n" + text).encode())


def aligned(text: str) -> None:
    _check_bytes("a.txt", ("AX   NOMINAL   +TOL   -TOL   MEAS\n" + text).encode())


def code_pages(text: str) -> None:
    encoding = ("gbk", "cp932", "cp949", "cp1251")[len(text) % 4]
    _check_bytes("a.csv", f"name;size;1\n{text}".encode(encoding, "replace")[: 60 + len(text)])


def rich_text(text: str) -> None:
    """Each part between bars is a run of one cell; its length picks its font."""
    book = xlsxwriter.Workbook(content := io.BytesIO(), {"in_memory": True})
    fonts = [book.add_format(font) for font in ({}, {"font_script": 1}, {"font_script": 2}, {"font_strikeout": 1})]
    runs = [part for run in f"40|{text}".split("|") for part in (fonts[(len(run) + 2) % 4], run or " ")]
    sheet = book.add_worksheet()
    sheet.write_row(0, 0, ["Spec", "Actual"])
    sheet.write_row(1, 0, ["40 H7", 40])
    sheet.write_rich_string(1, len(text) % 2, *runs)
    book.close()
    _check_bytes("a.xlsx", content.getvalue())


def pdf_report(text: str) -> None:
    """Each word stands where its own letters put it, under a header."""
    placed = [(word, 40 * at + 100j) for at, word in enumerate(("Feature", "Spec", "Actual"))]
    placed += [(word, complex(at % 3 * 40, 95 - at // 3 * (len(word) % 6))) for at, word in enumerate(text.split())]
    pieces = [Piece(word, at, 30 * (len(word) == 7), 2.5, 2 * len(word)) for word, at in placed]
    if reading := read_results(Drawing([Page("1", pieces)]), kv.ReadOptions()):
        require_sound(kv.Report([item_of(entry, Context()) for entry in reading.entries]))


def kompas(data: str) -> None:
    """Each three characters change one byte of a small drawing, counted among the bytes that are not zero."""
    parts = [bytearray(part) for part in KOMPAS_PARTS]
    codes = data.encode("latin-1")
    for high, low, value in zip(codes[::3], codes[1::3], codes[2::3], strict=False):
        part, at = KOMPAS_PLACES[(high * 256 + low) % len(KOMPAS_PLACES)]
        parts[part][at] = value
    content = cdw.archive(*map(bytes, parts[1:]), requirements=bytes(parts[0]))
    Path(SCRATCH.name, "a.cdw").write_bytes(content)
    require_sound(make.checked(Path(SCRATCH.name, "a.cdw")))


def kompas_archive(data: str) -> None:
    """The same, for the bytes of the archive itself."""
    content, codes = bytearray(cdw.archive(cdw.view(cdw.dimension("40")))), data.encode("latin-1")
    for high, low, value in zip(codes[::3], codes[1::3], codes[2::3], strict=False):
        content[(high * 256 + low) % len(content)] = value
    drawing_of(bytes(content))


def _check_bytes(name: str, content: bytes) -> None:
    Path(SCRATCH.name, name).write_bytes(content)
    require_sound(kv.check(Path(SCRATCH.name, name)))


TARGETS = {callouts: SIZES, mtext: MTEXT, tapers: TAPERS, accuracy: GRADES, step: STEP, sheets: SHEET}
TARGETS |= {rows: ROWS, qdas: QDAS, aligned: ALIGNED, code_pages: ASIAN, rich_text: RUNS, pdf_report: ALIGNED}
TARGETS |= {kompas: "", kompas_archive: ""}  # these take the bytes as they come


def main(name: str, seconds: float) -> None:
    (target,) = (target for target in TARGETS if target.__name__ == name)
    seen: set[object] = set()
    runs, end = 0, time.monotonic() + seconds

    def run(data: bytes) -> None:
        nonlocal runs
        text = words(data, TARGETS[target]) if TARGETS[target] else data.decode("latin-1")
        start = time.process_time()
        try:
            with suppress(kv.KvalitetError):
                target(text)
            assert time.process_time() - start < SLOW_S, "slow"
        except Exception as error:
            kind = traceback.extract_tb(error.__traceback__)[-1].lineno, re.sub(r"\S*[0-9]\S*|\s", "", str(error))[:99]
            if kind not in seen:
                seen.add(kind)
                print(f"{type(error).__name__}: {str(error)[:200]}\n    {text[:300]!r}", flush=True)
        runs += 1
        if time.monotonic() > end:
            print(f"{name}: {runs} inputs, {len(seen)} findings", flush=True)
            SCRATCH.cleanup()
            os._exit(bool(seen))

    atheris.Setup([sys.argv[0], "-max_len=40", "-len_control=0", "-timeout=30", "-verbosity=0"], run)
    atheris.Fuzz()


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]) if sys.argv[2:] else 120)
