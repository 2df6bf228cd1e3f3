import base64
import io

import numpy as np
import pytest
from PIL import Image

from kvalitet.readers.drawings.page import Piece
from kvalitet.readers.drawings.pictures import as_picture
from kvalitet.readers.drawings.vector_pictures import vector_picture


def pixels(encoded):
    return np.asarray(Image.open(io.BytesIO(base64.b64decode(encoded)), formats=["PNG"]).convert("L"))


@pytest.mark.parametrize("shape", [(1, 1), (3, 2), (64, 101), (130, 1700), (1, 2001)])
def test_pillow_reads_back_each_pixel_in_its_sixteenth_of_the_greys(shape):
    greys = np.random.default_rng(1).integers(0, 256, shape, np.uint8)
    picture = as_picture(greys, 10, 10, [])
    assert picture["size"] == [shape[1], shape[0]]
    assert np.array_equal(pixels(picture["png"]), greys // 16 * 17)


def test_a_line_one_pixel_wide_is_on_the_map_of_ink():
    greys = np.full((2400, 3200), 255, np.uint8)
    greys[:, 1601] = 0
    ink = pixels(as_picture(greys, 320, 240, [])["ink"]) > 0
    assert ink.shape == (600, 800)
    assert np.flatnonzero(ink.any(axis=0)).tolist() == [400]
    assert ink[:, 400].all()


def test_a_vector_picture_has_its_lines_where_its_bounds_put_them():
    strokes = [[0, 100, 100 + 50j], [complex("nan"), 1]]
    picture = vector_picture(strokes, [], [Piece("40", 10 + 10j, 0, 3, 6)])
    left, _, right, top = picture["bounds"]
    scale = picture["size"][0] / (right - left)
    corners = [(round((x - left) * scale), round((top - y) * scale)) for x, y in ((0, 0), (100, 0), (100, 50))]
    assert picture["lines"] == "M" + " ".join(f"{x} {y}" for x, y in corners)
    assert picture["fills"] == ""
    ink = pixels(picture["ink"]) > 0
    per_unit = ink.shape[1] / picture["size"][0]
    (first, row), (last, _), _ = ((int(x * per_unit), int(y * per_unit)) for x, y in corners)
    assert ink[row, first:last].all()
    assert not ink[row // 2, : last - 1].any()


def test_a_sheet_of_text_alone_has_a_picture():
    picture = vector_picture([], [], [Piece("40", 0, 0, 3, 6)])
    assert picture["lines"] == ""
    assert not pixels(picture["ink"]).any()
