"""What a sender can make a header spell, and a picture for each spelling."""

import itertools
import math
import string
import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..stand_ins import grey_ramp

# Of the output, by depth. At 8 bits the grey ramp counts as part of it.
HEADER_SIZES = {8: 1078, 24: 54, 32: 138}
PUNCTUATION = frozenset(string.punctuation.encode() + b"\r\n")


@dataclass(frozen=True)
class Field:
    name: str
    offset: int
    largest: int  # Under the default limits.
    low_bytes: range = range(256)


# Rows are whole multiples of four bytes.
FILE_SIZE = Field("bfSize", 2, (1 << 30) + 138, range(2, 256, 4))
WIDTH = Field("the width", 18, 1 << 18)
HEIGHT = Field("the height", 22, 1 << 18)
IMAGE_SIZE = Field("biSizeImage", 34, 1 << 30, range(0, 256, 4))
X_RESOLUTION = Field("the x resolution", 38, 1_000_000)
Y_RESOLUTION = Field("the y resolution", 42, 1_000_000)
FIELDS = (FILE_SIZE, WIDTH, HEIGHT, IMAGE_SIZE, X_RESOLUTION, Y_RESOLUTION)


@dataclass(frozen=True)
class Picture:
    width: int
    height: int
    depth: int
    resolution: tuple[int, int] = (0, 0)

    @property
    def stride(self) -> int:
        return (self.width * self.depth + 31) // 32 * 4

    def header(self) -> bytes:
        size = HEADER_SIZES[self.depth]
        rows = self.stride * self.height
        header = struct.pack(
            "<2sI4xIIiiHHIIII8x", b"BM", size + rows, size,
            124 if self.depth == 32 else 40,
            self.width, self.height, 1, self.depth,
            3 if self.depth == 32 else 0, rows, *self.resolution)
        if self.depth == 8:
            return header + grey_ramp(8)
        masks = struct.pack("<4I", 0xFF0000, 0xFF00, 0xFF, 0xFF000000)
        return (header + masks + b"BGRs").ljust(size, b"\0")[:size]


def picture_with_rows_of(size: int, depth: int) -> Picture:
    """Its sides spell as little as they can, and so leave open what is."""
    def spelled(picture: Picture) -> int:
        sides = struct.pack("<II", picture.width, picture.height)
        return sum(byte in PUNCTUATION for byte in sides)

    words = size // 4
    return min((Picture(size // height * 8 // depth, height, depth)
                for height in range(math.isqrt(words), 0, -1)
                if words % height == 0), key=spelled)


@dataclass(frozen=True)
class Spelling:
    field: Field
    value: int

    @property
    def text(self) -> bytes:
        return self.value.to_bytes(4, "little")

    def bare_header(self) -> bytes:
        """A header in which no other field spells anything."""
        header = Picture(1, 1, 24).header()
        at = self.field.offset
        return header[:at] + self.text + header[at + 4:]

    def has_usual_sides(self) -> bool:
        return all(each.width <= WIDTH.largest for each in self.pictures())

    def pictures(self) -> Iterator[Picture]:
        for depth, header_size in HEADER_SIZES.items():
            if self.field is WIDTH:
                yield Picture(self.value, 1, depth)
            elif self.field is HEIGHT:
                yield Picture(1, self.value, depth)
            elif self.field is X_RESOLUTION:
                yield Picture(16, 16, depth, (self.value, 1))
            elif self.field is Y_RESOLUTION:
                yield Picture(16, 16, depth, (1, self.value))
            elif self.field is IMAGE_SIZE:
                yield picture_with_rows_of(self.value, depth)
            elif self.value > header_size:
                yield picture_with_rows_of(self.value - header_size, depth)


def spellings(groups: Sequence[bytes], length: int) -> Iterator[Spelling]:
    """Every value of up to `length` bytes, with one byte for each group."""
    def first_of_each(possible: range) -> list[int]:
        members = ([byte for byte in group if byte in possible]
                   for group in groups)
        return [each[0] for each in members if each]

    for field in FIELDS:
        higher = (range(min(256, (field.largest >> 8 * at) + 1))
                  for at in range(1, length))
        for text in itertools.product(
                *map(first_of_each, (field.low_bytes, *higher))):
            value = int.from_bytes(text, "little")
            if 0 < value <= field.largest:
                yield Spelling(field, value)
