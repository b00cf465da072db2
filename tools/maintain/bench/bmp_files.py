"""The files that whole programs are measured on."""

import random
import struct
from pathlib import Path


def header(width: int, height: int) -> bytes:
    """Of a 24-bit file, whose width must be a multiple of 4."""
    size = 3 * width * abs(height)
    return struct.pack("<2sI4xIIiiHHII16x", b"BM", 54 + size, 54, 40, width,
                       height, 1, 24, 0, size)


def black_rle8(width: int, height: int) -> bytes:
    """Runs of 240 pixels, so `width` must be a multiple of that."""
    runs = (b"\xf0\0" * (width // 240) + b"\0\0") * height + b"\0\1"
    return struct.pack("<2sI4xIIiiHHII8xI8x", b"BM", 58 + len(runs), 58, 40,
                       width, height, 1, 8, 1, len(runs), 1) + runs


def write_noise(path: Path, width: int, height: int) -> Path:
    size = 3 * width * height
    block = random.Random(1).randbytes(min(size, 1 << 22))
    with path.open("wb") as file:
        file.write(header(width, height))
        for done in range(0, size, len(block)):
            file.write(block[:size - done])
    return path
