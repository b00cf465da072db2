"""Times whole runs of the program beside cp, ImageMagick and Pillow.

Prints Markdown. Files are made in a temporary folder (see TMPDIR), which needs
room for twice the largest.
"""

import argparse
import dataclasses
import os
import pathlib
import shutil
import subprocess
import sys
import tempfile
import time

from tables import print_heading, print_row

from .bmp_files import write_noise

PILLOW = """
import sys
from PIL import Image
Image.MAX_IMAGE_PIXELS = None
Image.open(sys.argv[1]).save(sys.argv[2])
"""
WIDTH = 8800
ROWS_OF_155_MB = 5872
SMALL_FILES = 10_000


@dataclasses.dataclass(order=True)
class Cost:
    seconds: float
    peak_mib: float


def run_once(command: list[str], output: pathlib.Path) -> Cost:
    if output.is_dir():
        shutil.rmtree(output)
    output.unlink(missing_ok=True)
    # A child of this script would inherit its peak; one of GNU time does not.
    start = time.perf_counter()
    finished = subprocess.run(
        ["time", "--format=%M", *command], check=True, timeout=600, text=True,
        stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    seconds = time.perf_counter() - start
    return Cost(seconds, int(finished.stderr.split()[-1]) / 1024)


def print_table(title: str, commands: dict[str, list[str]],
                output: pathlib.Path, rounds: int) -> dict[str, Cost]:
    """Compares the fastest run of each command with that of the first."""
    os.sync()  # The input is not to be written back meanwhile.
    runs: dict[str, list[Cost]] = {name: [] for name in commands}
    for _ in range(rounds):
        for name, command in commands.items():
            runs[name].append(run_once(command, output))
    best = {name: min(costs) for name, costs in runs.items()}
    base = next(iter(best))
    print()
    print_heading(title, "ms", f"/ {base}", "peak MiB", numbers=True)
    for name, cost in best.items():
        peak = max(run.peak_mib for run in runs[name])
        print_row(name, f"{1000 * cost.seconds:.1f}",
                  f"{cost.seconds / best[base].seconds:.2f}", f"{peak:.0f}")
    return best


def time_one_file(bmpsan: str, folder: pathlib.Path, width: int, height: int,
                  rounds: int) -> None:
    source, output = folder / "in.bmp", folder / "out.bmp"
    write_noise(source, width, height)
    paths = [str(source), str(output)]
    commands = {
        "cp": ["cp", "--reflink=never", *paths],
        "bmpsan": [bmpsan, "sanitize", "--max-pixels", "1G", *paths],
    }
    # These two hold the whole picture, and Debian caps ImageMagick's memory.
    if height <= ROWS_OF_155_MB:
        commands["ImageMagick"] = ["convert", paths[0], "BMP3:" + paths[1]]
        commands["Pillow"] = [sys.executable, "-c", PILLOW, *paths]
    print_table(f"{source.stat().st_size:,} bytes", commands, output, rounds)
    source.unlink()


def time_many_files(bmpsan: str, folder: pathlib.Path, rounds: int) -> None:
    source, output = folder / "many", folder / "out"
    source.mkdir()
    for number in range(SMALL_FILES):
        write_noise(source / f"{number}.bmp", 32, 32)
    commands = {"cp -r": ["cp", "-r", str(source), str(output)]}
    for jobs in sorted({1, len(os.sched_getaffinity(0))}):
        for words in (["check"], ["sanitize", "--out-dir", str(output)]):
            commands[f"{words[0]} --jobs {jobs}"] = [
                bmpsan, *words, "--jobs", str(jobs), str(source)]
    title = f"{SMALL_FILES:,} files of 32x32"
    rates = [
        f"{name} {SMALL_FILES / cost.seconds:,.0f}"
        for name, cost in print_table(title, commands, output, rounds).items()]
    print("\nFiles a second:", "; ".join(rates))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bmpsan", help="the program to measure")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        for width, height in ((32, 32), (WIDTH, ROWS_OF_155_MB),
                              (WIDTH, 10 * ROWS_OF_155_MB)):
            time_one_file(arguments.bmpsan, folder, width, height,
                          arguments.rounds)
        time_many_files(arguments.bmpsan, folder, arguments.rounds)


if __name__ == "__main__":
    main()
