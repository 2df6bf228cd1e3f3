"""DXF, through ezdxf."""

from __future__ import annotations

import io
import logging
import re
from collections.abc import Hashable
from contextlib import suppress
from pathlib import Path
from typing import Any

from ezdxf import recover
from ezdxf.filemanagement import read as read_stream
from ezdxf.filemanagement import readfile
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.validator import is_binary_dxf_file

from kvalitet.errors import InputError, KvalitetError
from kvalitet.readers.drawings.cad import INVENTOR_REFERENCE, drawing_of
from kvalitet.readers.drawings.dxf_entities import BlockReader
from kvalitet.readers.drawings.mark import MarkedDrawing
from kvalitet.readers.drawings.marks import find_marks
from kvalitet.readers.drawings.page import Drawing
from kvalitet.readers.drawings.placement import UNMOVED
from kvalitet.readers.drawings.units import INSUNITS
from kvalitet.readers.encoding import decode
from kvalitet.readers.entries import ReadOptions
from kvalitet.texts import Text

# A byte-order mark or padded lines, as a text editor leaves them.
_EDITED = re.compile(rb"\A(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)|\nSECTION[ \t]")

logging.getLogger("ezdxf").setLevel(logging.ERROR)


def read(path: Path, options: ReadOptions) -> MarkedDrawing:
    document, repaired = _load(path, options.encoding)
    try:
        return find_marks(_drawing(document, repaired), options, Text("drawing.no_sizes_cad"))
    except KvalitetError:
        raise
    except (DXFError, ValueError, ArithmeticError) as error:  # numbers that no drawing has, such as NaN
        raise InputError(Text("drawing.damaged", format="DXF", cause=str(error)[:120])) from error


def _drawing(document: Any, repaired: bool) -> Drawing:
    reader = BlockReader(document)
    sheets = [document.modelspace()]
    sheets += [document.layouts.get(name) for name in document.layouts.names_in_taborder() if name != sheets[0].name]
    layouts: list[tuple[str, Hashable]] = [(sheet.name, sheet.block_record.dxf.name.lower()) for sheet in sheets]
    blocks = reader.blocks([key for _, key in layouts])
    # Inventor places its blocks with an entity of its own, which a conversion to DXF loses.
    names = (block.name.lower() for block in document.blocks)
    if loose := [name for name in names if re.fullmatch(r"\*i[0-9]+", name) and name not in blocks]:
        blocks |= reader.blocks(loose)
        blocks[layouts[min(1, len(layouts) - 1)][1]].inserts += [(name, UNMOVED) for name in loose]
        for block in blocks.values():
            block.left_out = [kind for kind in block.left_out if kind != INVENTOR_REFERENCE]
    drawing = drawing_of(blocks, layouts, INSUNITS.get(document.units), "drawing.unread_entities")
    drawing.gaps[:0] = [Text("drawing.repaired")] * repaired
    return drawing


def _load(path: Path, encoding: str | None) -> tuple[Any, bool]:
    """The document, and whether it had to be repaired. Recovery comes last: it deletes dimensions with no block."""
    content = path.read_bytes()
    if content.startswith(b"AC10"):
        raise InputError(Text("drawing.misnamed", actual="DWG", extension=".dwg"))
    is_binary = is_binary_dxf_file(str(path))
    if encoding:
        decode(b"", encoding)
    elif not is_binary and not content.isascii():
        with suppress(UnicodeDecodeError):  # some files declare a code page but hold UTF-8
            content.decode("utf-8")
            encoding = "utf-8"
    if b"EOF" not in content[-2000:].replace(b"\0", b""):
        raise InputError(Text("drawing.truncated" if b"SECTION" in content else "drawing.not_format", format="DXF"))
    try:
        if _EDITED.search(content[:4096]):
            lines = io.StringIO(decode(content, encoding), newline=None)
            return read_stream(io.StringIO("\n".join(line.rstrip() for line in lines))), False
        del content
        with suppress(DXFError, OSError, ValueError):
            return readfile(path, encoding, errors="replace"), False  # the default leaves text that cannot be saved
        document, auditor = recover.readfile(path, errors="replace")
        return document, auditor.has_errors or any("Removed" in fix.message for fix in auditor.fixes)
    except MemoryError:
        raise
    except Exception as error:  # ezdxf raises many kinds on a damaged file
        raise InputError(Text("drawing.damaged", format="DXF", cause=str(error)[:120])) from error
