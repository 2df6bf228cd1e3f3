"""Files to input models. Each reader is imported only when its format is met."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from kvalitet.errors import InputError
from kvalitet.readers import capacity
from kvalitet.readers.entries import Reading, ReadOptions
from kvalitet.texts import Text

if TYPE_CHECKING:
    from kvalitet.readers.drawings.mark import MarkedDrawing

PICTURES = (".png", ".jpg", ".jpeg", ".tif", ".tiff")
MODELS = {**dict.fromkeys((".step", ".stp", ".p21"), "drawings.step"), ".qif": "drawings.qif"}
DRAWINGS = {
    ".dxf": "drawings.dxf",
    ".dwg": "drawings.dwg",
    **dict.fromkeys((".cdw", ".frw"), "drawings.kompas"),
    ".pdf": "drawings.pdf",
    **MODELS,
    **dict.fromkeys(PICTURES, "recognition.picture_files"),
}
# CAD programs' own formats. They are refused by name, in a folder too, so that no drawing is passed over.
NATIVE = {
    ".slddrw": "SolidWorks",
    ".idw": "Inventor",
    ".catdrawing": "CATIA",
}
# Extension: module under `readers` with `read(path, options) -> Reading`. That of a drawn sheet gives its marks.
READERS = {
    **dict.fromkeys((".toml", ".json"), "specs"),
    **dict.fromkeys((".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".dfq"), "sheets"),
    **DRAWINGS,
}
# Read when named, but in a folder they are more often notes, screenshots and photographs.
ONLY_WHEN_NAMED = (".txt", *PICTURES)


def require_readable_size(path: Path) -> None:
    """Refuse an oversized file before any of it is read."""
    extension = path.suffix.lower()
    if extension in DRAWINGS:
        capacity.require_size(path, capacity.DRAWING_BYTES, "drawing")
    elif extension in READERS:
        capacity.require_size(path, capacity.SPEC_BYTES if READERS[extension] == "specs" else capacity.SHEET_BYTES)


def read_file(path: Path, options: ReadOptions) -> Reading | MarkedDrawing:
    extension = path.suffix.lower()
    if extension in NATIVE:
        raise InputError(Text("drawing.native", extension=extension, program=NATIVE[extension]))
    if extension == ".xlsb":
        raise InputError(Text("capacity.binary"))
    if extension not in READERS:
        raise InputError(Text("read.unknown_format", extension=extension or path.name, extensions=list(READERS)))
    found: Reading | MarkedDrawing = import_module(f"kvalitet.readers.{READERS[extension]}").read(path, options)
    return found
