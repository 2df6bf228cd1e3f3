"""PNG, JPEG and TIFF files of scanned sheets."""

from __future__ import annotations

import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from PIL import ExifTags, Image, ImageOps, JpegImagePlugin, PngImagePlugin, TiffImagePlugin

from kvalitet.errors import InputError
from kvalitet.readers.drawings.mark import MarkedDrawing
from kvalitet.readers.drawings.marks import find_marks
from kvalitet.readers.drawings.page import Drawing
from kvalitet.readers.entries import ReadOptions
from kvalitet.readers.recognition.scans import require_readable, scanned_page
from kvalitet.standards.units import MM_PER_UNIT
from kvalitet.texts import Text

_FORMATS = (PngImagePlugin.PngImageFile, JpegImagePlugin.JpegImageFile, TiffImagePlugin.TiffImageFile)
_DAMAGE = (OSError, SyntaxError, ValueError, EOFError, TypeError, IndexError, KeyError, struct.error)
_CAMERA_TAGS = {ExifTags.Base.FNumber, ExifTags.Base.FocalLength}
_MOST_PAGES = 50


def read(path: Path, options: ReadOptions) -> MarkedDrawing:
    drawing = Drawing([])
    for number, (picture, pixels_per_mm) in enumerate(_pictures(path), start=1):
        page, statement = scanned_page(picture, pixels_per_mm, str(number))
        drawing.pages.append(page)
        drawing.gaps.append(statement)
    if not any(page.pieces for page in drawing.pages):
        raise InputError(drawing.gaps[0])
    return find_marks(drawing, options, Text("recognition.no_sizes"))


def _pictures(path: Path) -> Iterator[tuple[Image.Image, float]]:
    with _open(path) as image, _decoding():
        pages = getattr(image, "n_frames", 1) if image.format == "TIFF" else 1
        if pages > _MOST_PAGES:
            raise InputError(Text("recognition.many_pages", limit=_MOST_PAGES))
        for index in range(pages):
            image.seek(index)
            require_readable(*image.size)
            if _CAMERA_TAGS & image.getexif().get_ifd(ExifTags.IFD.Exif).keys():
                raise InputError(Text("recognition.photograph"))
            yield _in_greys(ImageOps.exif_transpose(image)), float(image.info.get("dpi", (0,))[0]) / MM_PER_UNIT["inch"]


def _open(path: Path) -> Image.Image:
    """By content, whatever the name says. `Image.open` would warn of an A0 sheet as too many pixels."""
    for kind in _FORMATS:
        try:
            return kind(path)
        except _DAMAGE as error:
            if isinstance(error, OSError) and error.errno:
                raise
    raise InputError(Text("drawing.not_format", format="PNG, JPEG, TIFF"))


@contextmanager
def _decoding() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # of a large picture, which has been judged already, or odd tags
            yield
    except InputError:
        raise
    except (*_DAMAGE, Image.DecompressionBombError) as error:
        raise InputError(Text("recognition.damaged", cause=str(error))) from None


def _in_greys(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I"):  # 16 bits, which `convert` would clip
        return Image.fromarray((np.asarray(image) >> 8).astype(np.uint8))
    if not image.has_transparency_data:
        return image.convert("L")
    greys, opacity = image.convert("RGBA").convert("LA").split()
    return Image.composite(greys, Image.new("L", image.size, 255), opacity)
