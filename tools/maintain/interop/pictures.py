"""Pictures whose pixels are known, and plain BMP files of them."""

import random
import struct
from dataclasses import dataclass

# Each remainder of a byte and of a padded row, and the edges of vectors.
WIDTHS = (1, 2, 3, 4, 5, 6, 7, 8, 9, 15, 16, 17, 31, 32, 33, 255, 257)
HEIGHT = 5


@dataclass(frozen=True)
class Picture:
    width: int
    height: int
    rgba: bytes  # Straight alpha, top row first.

    def pixels(self) -> list[bytes]:
        return [self.rgba[at:at + 4] for at in range(0, len(self.rgba), 4)]

    def pam(self) -> bytes:
        return (f"P7\nWIDTH {self.width}\nHEIGHT {self.height}\nDEPTH 4\n"
                "MAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n"
                ).encode() + self.rgba

    def opaque(self) -> "Picture":
        return Picture(self.width, self.height,
                       b"".join(each[:3] + b"\xff" for each in self.pixels()))

    def visible(self) -> "Picture":
        """Without the colours of transparent pixels."""
        return Picture(self.width, self.height, b"".join(
            each if each[3] else bytes(4) for each in self.pixels()))

    def premultiplied(self) -> "Picture":
        return Picture(self.width, self.height, b"".join(
            bytes([*(round(value * each[3] / 255) for value in each[:3]),
                   each[3]]) for each in self.pixels()))

    def distance(self, other: "Picture") -> int:
        """The greatest difference in any channel; 255 if the sizes differ."""
        if (self.width, len(self.rgba)) != (other.width, len(other.rgba)):
            return 255
        return max(abs(a - b) for a, b in zip(self.rgba, other.rgba))


@dataclass(frozen=True)
class Form:
    """A canonical form, and the kind of picture that is written in it."""

    name: str
    bits: int
    grey: bool = False
    colours: int = 0  # How many, if it is indexed.

    def file_name(self, width: int) -> str:
        return f"{self.name} {width}.bmp".replace(" ", "-")

    def picture(self, width: int) -> Picture:
        rng = random.Random(f"{self.name} {width}")
        if self.grey:
            step = 255 // (self.colours - 1)
            choices = [bytes([level] * 3) + b"\xff"
                       for level in range(0, 256, step)]
        else:
            choices = [rng.randbytes(3) + b"\xff"
                       for _ in range(self.colours or 999)]
        if self.bits == 32:
            choices = [each[:3] + bytes([rng.randrange(1, 256)])
                       for each in choices] + [bytes(4), choices[0]] * 99
        pixels: list[bytes] = []
        while len(pixels) < width * HEIGHT:
            pixels += [rng.choice(choices)] * rng.choice([1, 1, 1, 2, 4])
        if self.bits == 32:
            pixels[0] = b"\x10\x20\x30\x80"
        return Picture(width, HEIGHT, b"".join(pixels[:width * HEIGHT]))


FORMS = (
    Form("1-bit grey", 1, grey=True, colours=2),
    Form("1-bit colour", 1, colours=2),
    Form("4-bit grey", 4, grey=True, colours=16),
    Form("4-bit colour", 4, colours=16),
    Form("8-bit grey", 8, grey=True, colours=256),
    Form("8-bit colour", 8, colours=256),
    Form("24-bit", 24),
    Form("32-bit", 32),
)


def to_bmp(picture: Picture, bits: int) -> bytes:
    """Top-down under a 108-byte header, so that it is never canonical."""
    pixels = [each[2::-1] + each[3:] for each in picture.pixels()]
    palette = list(dict.fromkeys(pixels)) if bits <= 8 else []
    values = [palette.index(each) if palette
              else int.from_bytes(each[:bits // 8], "big") for each in pixels]
    rows = b""
    for start in range(0, len(values), picture.width):
        row = "".join(f"{value:0{bits}b}"
                      for value in values[start:start + picture.width])
        row += "0" * (-len(row) % 32)
        rows += int(row, 2).to_bytes(len(row) // 8, "big")
    offset = 14 + 108 + 4 * len(palette)
    masks = (0xFF0000, 0xFF00, 0xFF, 0xFF000000) if bits == 32 else (0,) * 4
    return struct.pack(
        "<2sI4xIIiiHHI12xI4x4I52x", b"BM", offset + len(rows), offset, 108,
        picture.width, -picture.height, 1, bits, 3 if bits == 32 else 0,
        len(palette), *masks) + b"".join(palette) + rows


def from_canonical(bmp: bytes) -> Picture:
    """Reads what bmpsan writes under --direct: 24 or 32 bits."""
    offset, width, height, bits = struct.unpack_from("<10xI4xii2xH", bmp)
    size, stride = bits // 8, (width * bits + 31) // 32 * 4
    starts = (offset + y * stride + x * size
              for y in reversed(range(height)) for x in range(width))
    return Picture(width, height, b"".join(
        bmp[at:at + 3][::-1] + (bmp[at + 3:at + size] or b"\xff")
        for at in starts))


def from_pam(pam: bytes) -> Picture:
    header, rgba = pam.split(b"ENDHDR\n", 1)
    words = header.split()
    return Picture(int(words[words.index(b"WIDTH") + 1]),
                   int(words[words.index(b"HEIGHT") + 1]), rgba)
