"""Times `sanitize` as a Python service calls it, beside Pillow.

    python3 -m bench.presets [FOLDER-OF-BMP-FILES]

The calls follow each other without a pause, so the time that it takes to make
each fresh worker is part of the figure.
"""

import io
import operator
import random
import statistics
import sys
import time
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import bmpsan
from PIL import Image  # type: ignore
from tables import print_heading, print_row

from .bmp_files import header

PRESETS = (None, "documents", "upload")
ROUNDS = 9
SECONDS_A_ROUND = 0.1

Call = Callable[[bytes], object]


def load_and_save(file: bytes) -> object:
    output = io.BytesIO()
    Image.open(io.BytesIO(file)).save(output, "BMP")
    return output


def sanitize(preset: str | None) -> Call:
    return partial(bmpsan.sanitize, options=bmpsan.Options(preset=preset))


def noise(width: int, height: int) -> bytes:
    return header(width, height) + random.Random(1).randbytes(
        3 * width * height)


def files_that_both_accept(folder: Path) -> list[bytes]:
    files = []
    for path in sorted(filter(Path.is_file, folder.rglob("*"))):
        file = path.read_bytes()
        try:
            bmpsan.sanitize(file, bmpsan.Options(sandbox=False))
            load_and_save(file)
        except (bmpsan.Refused, OSError, ValueError):
            continue
        files.append(file)
    return files


def microseconds_a_file(call: Call, files: Sequence[bytes]) -> float:
    call(files[0])  # This one may have to start a zygote.
    count, start = 0, time.perf_counter()
    while (seconds := time.perf_counter() - start) < SECONDS_A_ROUND:
        for file in files:
            call(file)
        count += len(files)
    return seconds / count * 1e6


def print_times(title: str, files: Sequence[bytes]) -> None:
    calls = [load_and_save, *map(sanitize, PRESETS)]
    rounds = [[microseconds_a_file(call, files) for call in calls]
              for _ in range(ROUNDS)]
    pillow, *others = zip(*rounds)
    print_row(title, f"{statistics.median(pillow):,.0f}", *(
        f"{statistics.median(times):,.0f} "
        f"({statistics.median(map(operator.truediv, pillow, times)):.2f})"
        for times in others))


def main(folders: Sequence[str]) -> None:
    warnings.simplefilter("ignore")  # Pillow warns of odd files.
    inputs = {"1920x1080, 24-bit": [noise(1920, 1080)],
              "640x480, 24-bit": [noise(640, 480)]}
    for folder in folders:
        files = files_that_both_accept(Path(folder))
        inputs[f"{len(files)} files, each"] = files
    print_heading("input", "Pillow", *(
        f"`{preset}`" if preset else "no options" for preset in PRESETS),
        numbers=True)
    for title, files in inputs.items():
        print_times(title, files)


if __name__ == "__main__":
    main(sys.argv[1:])
