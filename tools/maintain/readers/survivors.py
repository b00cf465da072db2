"""Prints what is left of a hiding place after each program rewrites a BMP."""

import struct
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from tables import print_heading, print_row

from . import stand_ins
from .programs import Reader, cap_memory, command
from .stand_ins import bitmap

Rewriter = Callable[[bytes], bytes | None]  # None is a refusal.

PILLOW = "from PIL import Image; Image.open('in.bmp').save('out.bmp')"


def rewrite(words: list[str], file: bytes) -> bytes | None:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.bmp").write_bytes(file)
        done = subprocess.run(words, cwd=folder, capture_output=True,
                              stdin=subprocess.DEVNULL, timeout=60,
                              preexec_fn=cap_memory)
        if done.returncode:
            return None
        return Path(folder, "out.bmp").read_bytes()


def with_trailer(secret: int) -> bytes:
    return bitmap(24, bytes(range(12)), 4, trailer=bytes([secret]) * 16)


def with_gap(secret: int) -> bytes:
    return bitmap(24, bytes(range(12)), 4, tables=bytes([secret]) * 16)


def with_palette_order(secret: int) -> bytes:
    order = [(index + secret) % 256 for index in range(256)]
    palette = b"".join(bytes([each, 255 - each, 7, 0]) for each in order)
    row = bytes(map(order.index, range(256)))
    return bitmap(8, row, 256, tables=palette, colours=256)


def with_hidden_colour(secret: int) -> bytes:
    v5 = struct.pack("<4I4s48xI12x", 0xFF0000, 0xFF00, 0xFF, 0xFF000000,
                     b"BGRs", 4)
    row = bytes([1, 2, 3, 255, secret, secret, secret, 0])
    return bitmap(32, row, 2, v5=v5)


def leaks(hide: Callable[[int], bytes], rewriter: Rewriter) -> bool | None:
    """Two files show one picture, so their outputs should be one file."""
    first, second = rewriter(hide(65)), rewriter(hide(66))
    return None if first is None else first != second


def works(file: bytes, reader: Reader, rewriter: Rewriter) -> bool | None:
    if (output := rewriter(file)) is None:
        return None
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "stored.bmp").write_bytes(output)
        return reader(Path(folder, "stored.bmp"))


def main(bmpsan: str) -> None:
    files = ["in.bmp", "out.bmp"]
    programs = {
        "bmpsan": [bmpsan, "sanitize", *files],
        "ImageMagick": ["convert", *files],
        "Pillow": [sys.executable, "-c", PILLOW],
        "FFmpeg": ["ffmpeg", "-i", *files]}
    php = command("php", "-n")
    trials: dict[str, Callable[[Rewriter], bool | None]] = {
        "bytes after the picture": partial(leaks, with_trailer),
        "bytes before the pixels": partial(leaks, with_gap),
        "data in the palette's order": partial(leaks, with_palette_order),
        "data in transparent pixels": partial(leaks, with_hidden_colour),
        "PHP in the pixels": partial(
            works, stand_ins.picture(b"<?php echo 6*7; ?>"), php),
        "PHP that evades a search for signatures": partial(
            works, stand_ins.picture(b"<?=6*7?>"), php),
        "a ZIP in the pixels": partial(works, stand_ins.archive(),
                                       command("unzip", "-p"))}

    print_heading("hidden in the input", *programs)
    outcomes = {None: "refused", False: "gone", True: "**survives**"}
    for name, trial in trials.items():
        if not trial(bytes):
            sys.exit(f"the input itself lacks {name}")
        print_row(name, *(outcomes[trial(partial(rewrite, words))]
                          for words in programs.values()))


if __name__ == "__main__":
    main(sys.argv[1])
