"""Learns from the program itself what it writes for a picture's sizes."""

import subprocess
import tempfile
from dataclasses import dataclass

from .spellings import HEADER_SIZES, Picture

# The input ends after the rows that matter, and --salvage supplies the rest.
# The side is not limited, so that every file size can be reached.
OPTIONS = ("--salvage", "--max-side=2G", "--max-pixels=2G",
           "--max-expansion=1G")
REJECTED = 2
LONGEST_ROW = 4 * 256  # It holds every value, at any depth.


@dataclass(frozen=True)
class Output:
    header: bytes
    permitted: frozenset[int]  # The values that came through in the pixels.


def first_rows(picture: Picture, greys: range) -> bytes:
    alpha = b"\x80" if picture.depth == 32 else b""
    channels = 1 if picture.depth == 8 else 3
    pixels = [bytes([grey] * channels) + alpha for grey in greys]
    rows = [b"".join(pixels[at:at + picture.width])
            for at in range(0, len(pixels), picture.width)]
    # A row can take 1 GB, so a wide one is cut short.
    length = min(picture.stride, LONGEST_ROW)
    return b"".join(row.ljust(length, b"\0") for row in rows)


def start_of_output(bmpsan: str, file: bytes) -> bytes | None:
    """As many bytes as `file` has, or None if it is refused as a payload."""
    with tempfile.NamedTemporaryFile() as source:
        source.write(file)
        source.flush()
        with subprocess.Popen(
                [bmpsan, "sanitize", *OPTIONS, source.name, "-"],
                stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            assert process.stdout and process.stderr
            start = process.stdout.read(len(file))
            if len(start) == len(file):
                process.kill()
                return start
            report = process.stderr.read().decode()
    if process.returncode == REJECTED and "payload-in-output" in report:
        return None
    raise RuntimeError(f"bmpsan exits {process.returncode}: {report}")


def defused(bmpsan: str, picture: Picture) -> Output | None:
    """Sends all 256 values through, in several files if the picture is small.

    None means that the program refuses these sizes.
    """
    header, size = picture.header(), HEADER_SIZES[picture.depth]
    room = picture.width * picture.height
    permitted: set[int] = set()
    for first in range(0, 256, room):
        greys = range(first, min(256, first + room))
        start = start_of_output(bmpsan, header + first_rows(picture, greys))
        if start is None:
            return None
        if start[:34] != header[:34]:
            raise RuntimeError(f"{picture} is written with other sizes")
        permitted.update(start[size:])
    return Output(start[:size], frozenset(permitted)) if start else None
