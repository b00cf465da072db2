"""Other programs read each form of PNG exactly, and can run none of them."""

import argparse
import io
import random
import re
import struct
import subprocess
import sys
import tempfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from interop.peers import chromium as canvas
from interop.peers import imagemagick, output_of
from PIL import Image  # type: ignore
from tables import print_heading, print_row

from . import stand_ins
from .programs import UNZIP_IN_PYTHON, Reader, chromium, command

PIXELS_A_METRE = (11811, 3780)
ALPHA_HEADER = struct.pack("<4I4s64x", 0xFF0000, 0xFF00, 0xFF, 0xFF000000,
                           b"BGRs")
KEEP = "--keep-palette"

# The depth, the colours, the size and an option; and then the depth, the type
# and the interlacing that IHDR must have. At each size but the first, the CRC
# of the narrowest form would spell an opener.
FORMS = [
    (1, "grey", 19, 7, "", (1, 0, 0)), (4, "grey", 19, 7, "", (4, 0, 0)),
    (8, "grey", 19, 7, "", (8, 0, 0)), (1, "reds", 19, 7, "", (1, 3, 0)),
    (4, "reds", 19, 7, "", (4, 3, 0)), (8, "reds", 19, 7, "", (8, 3, 0)),
    (24, "", 19, 7, "", (8, 2, 0)), (32, "alpha", 19, 7, "", (8, 6, 0)),
    (32, "fourth byte", 19, 7, "", (8, 6, 0)),
    (1, "grey", 1, 45, "", (2, 0, 0)), (1, "reds", 2, 30, "", (2, 3, 0)),
    (8, "grey", 2, 56, "", (8, 2, 0)), (24, "", 2, 150, "", (8, 6, 0)),
    (24, "", 532, 201, "", (16, 2, 0)), (32, "alpha", 2, 325, "", (16, 6, 0)),
    (32, "alpha", 81, 458, "", (8, 6, 1)),
    (1, "reds", 2, 30, KEEP, (1, 3, 1)), (8, "reds", 2, 171, KEEP, (8, 3, 1))]


def reds(bits: int) -> bytes:
    """A palette that spells nothing, and is in the canonical order."""
    return b"".join(bytes([0, 0, red, 0]) for red in range(2 ** bits))


def noise(bits: int, colours: str, width: int, height: int) -> bytes:
    rows = random.Random(1).randbytes((width * bits + 31) // 32 * 4 * height)
    tables = {"grey": stand_ins.grey_ramp, "reds": reds}.get(colours)
    file = stand_ins.bitmap(bits, rows, width, height,
                            tables(bits) if tables else b"",
                            v5=ALPHA_HEADER if colours == "alpha" else b"")
    return file[:38] + struct.pack("<II", *PIXELS_A_METRE) + file[46:]


def chunks(png: bytes) -> Iterator[tuple[bytes, bytes]]:
    at = 8
    while at < len(png):
        size, kind = struct.unpack_from(">I4s", png, at)
        yield kind, png[at + 8:at + 8 + size]
        at += size + 12


def uncut(png: bytes) -> bytes:
    """The same PNG with one IDAT chunk."""
    joined: dict[bytes, bytes] = {}
    for kind, data in chunks(png):
        joined[kind] = joined.get(kind, b"") + data
    return png[:8] + b"".join(
        struct.pack(">I4s", len(data), kind) + data
        + struct.pack(">I", zlib.crc32(kind + data))
        for kind, data in joined.items())


def exact_picture(bmp: bytes) -> Image.Image:
    """Pillow would ignore a fourth byte, which a PNG gives as alpha."""
    image = Image.open(io.BytesIO(bmp))
    if bmp[28] == 32:
        return Image.frombytes("RGBA", image.size,
                               bmp[-4 * image.width * image.height:], "raw",
                               "BGRA", 0, -1)
    if bmp[28] < 8:  # Pillow misreads the greys of 4 bits.
        with tempfile.NamedTemporaryFile(suffix=".bmp") as file:
            Path(file.name).write_bytes(bmp)
            rgba = imagemagick.read(Path(file.name)).rgba
        return Image.frombytes("RGBA", image.size, rgba)
    return image.convert("RGBA")


def read_by_others(path: Path, exact: Image.Image,
                   quick: bool) -> dict[str, bool]:
    image = Image.open(path)
    in_magick = output_of("identify", "-units", "PixelsPerCentimeter",
                          "-format", "%x %y", path).split()
    resolutions = [[round(dpi / 0.0254) for dpi in image.info["dpi"]],
                   [round(100 * float(each)) for each in in_magick]]
    results = {
        "Pillow": image.convert("RGBA").tobytes() == exact.tobytes(),
        "libpng": imagemagick.read(path).rgba == exact.tobytes(),
        "resolution": resolutions == 2 * [list(PIXELS_A_METRE)],
        "pngcheck": subprocess.run(["pngcheck", "-q", path]).returncode == 0}
    if not quick:
        # A canvas rounds the colours under alpha, so those are compared with
        # what it makes of Pillow's PNG of the same pixels.
        is_opaque = exact.getextrema()[3] == (255, 255)
        results["Chromium"] = canvas.read(path).rgba == (
            exact.tobytes() if is_opaque
            else canvas.read(path.with_suffix(".pillow.png")).rgba)
    return results


def forms_are_exact(bmpsan: str, folder: Path, quick: bool) -> bool:
    pictures = []
    for index, (bits, colours, width, height, option, _) in enumerate(FORMS):
        file = noise(bits, colours, width, height)
        path = folder / f"{index}.png"
        output_of(bmpsan, "sanitize", *option.split(), "-", path, given=file)
        exact = exact_picture(output_of(bmpsan, "sanitize", "--defuse=false",
                                        "-", "-", given=file))
        exact.save(path.with_suffix(".pillow.png"))
        pictures.append((path, exact))

    all_well = True
    for form, (path, exact) in zip(FORMS, pictures):
        results = read_by_others(path, exact, quick)
        if form is FORMS[0]:
            print_heading("input", "depth, type, interlaced", *results)
        png = path.read_bytes()
        kind = (png[24], png[25], png[28])
        print_row("{} bits {} {}x{} {}".format(*form), kind,
                  *("agrees" if ok else "FAILS" for ok in results.values()))
        all_well &= kind == form[5] and all(results.values())
    return all_well


def three_pngs(bmpsan: str, payload: bytes) -> list[bytes]:
    """Pillow's, ours with one IDAT chunk, and ours. No encoder filters indexes
    and Deflate stores most noise as it is, so the first two hold the payload.
    """
    for seed in range(100):
        # The noise must neither begin a script nor say 42.
        rows = payload + re.sub(rb"<\?|42", b"..",
                                random.Random(seed).randbytes(3000))
        file = stand_ins.bitmap(8, rows, len(rows), tables=reds(8))
        ordinary = io.BytesIO()
        Image.open(io.BytesIO(file)).save(ordinary, "PNG")
        ours = output_of(bmpsan, "sanitize", "--format=png", "-", "-",
                         given=file)
        if payload in ordinary.getvalue() and payload in uncut(ours):
            return [ordinary.getvalue(), uncut(ours), ours]
    raise ValueError("no noise was stored by both compressors")


def stand_ins_fail(bmpsan: str, folder: Path, quick: bool) -> bool:
    archive = stand_ins.archive()[54:].lstrip(b" ")
    trials: list[tuple[str, Reader, bytes]] = [
        ("PHP", command("php", "-n"), b"<?php print 6*7; ?>"),
        ("unzip", command("unzip", "-p"), archive),
        ("zipfile", command(sys.executable, "-c", UNZIP_IN_PYTHON), archive)]
    if not quick:
        trials.append(("Chromium", chromium,
                       b"<script>document.title=6*7</script>"))

    print_heading("reader", "Pillow's PNG", "ours, with its cuts undone",
                  "ours")
    all_well = True
    path = folder / "stored.png"
    for name, reader, payload in trials:
        outcomes = []
        for png in three_pngs(bmpsan, payload):
            path.write_bytes(png)
            outcomes.append(reader(path))
        print_row(name, *("works" if each else "fails" for each in outcomes))
        all_well &= outcomes == [True, True, False]
    return all_well


def main() -> int:
    parser = argparse.ArgumentParser(prog="tools/dev readers png")
    parser.add_argument("bmpsan", help=argparse.SUPPRESS)
    parser.add_argument("--quick", action="store_true", help="skip Chromium")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        exact = forms_are_exact(given.bmpsan, Path(folder), given.quick)
        print()
        safe = stand_ins_fail(given.bmpsan, Path(folder), given.quick)
    return 0 if exact and safe else 1


sys.exit(main())
