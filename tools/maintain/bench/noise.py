"""The files that whole programs are measured on."""

import random
import struct
from pathlib import Path


def write_noise(path: Path, width: int, height: int) -> Path:
    """Writes a valid 24-bit file, whose width must be a multiple of 4."""
    size = 3 * width * height
    block = random.Random(1).randbytes(min(size, 1 << 22))
    with path.open("wb") as file:
        file.write(struct.pack("<2sIII", b"BM", 54 + size, 0, 54))
        file.write(struct.pack("<IiiHH24x", 40, width, height, 1, 24))
        for done in range(0, size, len(block)):
            file.write(block[:size - done])
    return path
