"""Where a block, a view or a part of a PDF page is put."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass

from kvalitet.readers.drawings.page import Piece


@dataclass(frozen=True, slots=True)
class Placement:
    """An affine map: a point z goes to ``along·z + mirrored·conj(z) + shift``."""

    along: complex = 1
    mirrored: complex = 0
    shift: complex = 0

    @classmethod
    def of_insert(cls, at: complex, x_scale: float, y_scale: float, angle_deg: float) -> Placement:
        turn = cmath.rect(1, math.radians(angle_deg))
        return cls(turn * (x_scale + y_scale) / 2, turn * (x_scale - y_scale) / 2, at)

    @classmethod
    def of_axes(cls, x_axis: complex, y_axis: complex, origin: complex) -> Placement:
        return cls((x_axis - 1j * y_axis) / 2, (x_axis + 1j * y_axis) / 2, origin)

    def __call__(self, point: complex) -> complex:
        return self.along * point + self.mirrored * point.conjugate() + self.shift

    def after(self, inner: Placement) -> Placement:
        if inner is UNMOVED:
            return self
        along = self.along * inner.along + self.mirrored * inner.mirrored.conjugate()
        mirrored = self.along * inner.mirrored + self.mirrored * inner.along.conjugate()
        return Placement(along, mirrored, self(inner.shift))

    def piece(self, piece: Piece) -> Piece:
        if self.along == 1 and not self.mirrored and not self.shift:
            return piece
        direction = piece.direction
        turned, flipped = self.along * direction, self.mirrored * direction.conjugate()
        run, rise = turned + flipped, turned - flipped
        angle, stretch = math.degrees(cmath.phase(run)), abs(run)
        sizes = piece.height * abs(rise), piece.width * stretch, piece.slack * stretch
        return Piece(piece.text, self(piece.origin), angle, *sizes, piece.dimension, piece.recognised, piece.doubtful)


UNMOVED = Placement()
FLIPPED = Placement(0, -1)  # an entity drawn from the far side of its plane
