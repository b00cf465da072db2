"""Compares PNG output with Pillow's load and save as PNG, in CPU time.

    python3 -m bench.png [FOLDER-OF-BMP-FILES | PICTURE]...

A PICTURE is any file that Pillow reads, and is made into a BMP first.
"""

import io
import random
import sys
import time
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

import bmpsan
from PIL import Image, ImageChops, ImageDraw, ImageFont  # type: ignore
from tables import print_heading, print_row

ROUNDS = 5
OPTIONS = bmpsan.Options(format="png")


def with_pillow(file: bytes) -> bytes:
    output = io.BytesIO()
    Image.open(io.BytesIO(file)).save(output, "PNG")
    return output.getvalue()


def with_bmpsan(file: bytes) -> bytes:
    return bmpsan.sanitize(file, OPTIONS).data


def as_bmp(image: Image.Image) -> bytes:
    output = io.BytesIO()
    image.save(output, "BMP")
    return output.getvalue()


def scan() -> bytes:
    """A4 at 300 dpi: lines of text, with the ragged edges of a scanner."""
    rng = random.Random(1)
    page = Image.new("L", (2480, 3508), 255)
    font = ImageFont.truetype("DejaVuSerif.ttf", 40)
    for y in range(200, 3300, 60):
        line = "".join(rng.choices("etaoin shrdlu cmfwyp vbgk ", k=90))
        ImageDraw.Draw(page).text((200, y), line, font=font)
    noise = Image.frombytes("L", page.size,
                            rng.randbytes(page.width * page.height))
    mixed = ImageChops.blend(page, noise, 0.3)
    return as_bmp(mixed.convert("1", dither=Image.Dither.NONE))


def files_that_both_read(folder: Path) -> list[bytes]:
    """Fails if a file that gives a BMP gives no PNG."""
    files = []
    for path in sorted(filter(Path.is_file, folder.rglob("*"))):
        file = path.read_bytes()
        if not bmpsan.check(file).accepted:
            continue
        with_bmpsan(file)
        try:
            with_pillow(file)
        except (OSError, ValueError):
            continue
        files.append(file)
    return files


def measure(convert: Callable[[bytes], bytes],
            files: Sequence[bytes]) -> tuple[float, int]:
    start = time.process_time()
    size = sum(len(convert(file)) for file in files)
    return 1000 * (time.process_time() - start), size


def main(paths: Sequence[Path]) -> None:
    warnings.simplefilter("ignore")  # Pillow warns of odd files.
    inputs = {"a 1-bit A4 page": [scan()]}
    for path in paths:
        if path.is_dir():
            files = files_that_both_read(path)
            inputs[f"{path.name}, {len(files)} files"] = files
        else:
            image = Image.open(path)
            title = f"{path.name}, {image.width}x{image.height}"
            inputs[title] = [as_bmp(image)]
    print_heading("input", "Pillow, ms", "bmpsan, ms", "times as fast",
                  "Pillow, bytes", "bmpsan, bytes", "times the size",
                  numbers=True)
    for title, files in inputs.items():
        rounds = [(measure(with_pillow, files), measure(with_bmpsan, files))
                  for _ in range(ROUNDS)]
        their_ms, their_size = min(theirs for theirs, _ in rounds)
        our_ms, our_size = min(ours for _, ours in rounds)
        print_row(title, f"{their_ms:.0f}", f"{our_ms:.0f}",
                  f"{their_ms / our_ms:.1f}", f"{their_size:,}",
                  f"{our_size:,}", f"{our_size / their_size:.3f}")


if __name__ == "__main__":
    main([Path(each) for each in sys.argv[1:]])
