"""Measures files that are made to be costly, beside 16 MB of RLE deltas.

Prints Markdown. Times are the CPU time of a whole run of the program.
"""

import argparse
import dataclasses
import json
import pathlib
import resource
import subprocess
import tempfile

from tables import print_heading, print_row

OPTIONS = ["--json", "--preset", "upload", "--no-sandbox", "--salvage",
           "--ico", "--decode-embedded", "--apply-profile"]


@dataclasses.dataclass(order=True)
class Cost:
    seconds: float
    peak_mib: float
    outcome: str


def seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run_once(bmpsan: str, file: pathlib.Path) -> Cost:
    member = ["--member", "0"] if file.suffix == ".bmp" else []
    before = seconds_of_children()
    finished = subprocess.run(
        ["time", "--format=%M", bmpsan, "check", *OPTIONS, *member, str(file)],
        check=False, timeout=600, text=True, capture_output=True)
    seconds = seconds_of_children() - before
    report = json.loads(finished.stdout)
    outcome = report["verdict"]
    if outcome == "over-limit":
        outcome = report["diagnostics"][0]["code"]
    return Cost(seconds, int(finished.stderr.split()[-1]) / 1024, outcome)


def print_table(bmpsan: str, folder: pathlib.Path, rounds: int) -> None:
    def measure(file: pathlib.Path) -> Cost:
        return min(run_once(bmpsan, file) for _ in range(rounds))

    deltas = measure(folder / "deltas.bmp")
    print(f"16 MB of deltas take {1000 * deltas.seconds:.0f} ms "
          f"and {deltas.peak_mib:.0f} MiB.\n")
    print_heading("kind", "small, ms", "large, ms", "large / small",
                  "slower / deltas", "peak MiB", "large is", numbers=True)
    for file in sorted((folder / "large").iterdir()):
        small, large = measure(folder / "small" / file.name), measure(file)
        print_row(file.name, f"{1000 * small.seconds:.0f}",
                  f"{1000 * large.seconds:.0f}",
                  f"{large.seconds / small.seconds:.1f}",
                  f"{max(small, large).seconds / deltas.seconds:.2f}",
                  f"{max(small.peak_mib, large.peak_mib):.0f}", large.outcome)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bmpsan", help="the program to measure")
    parser.add_argument("costly_files", help="what makes the files")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        subprocess.run([arguments.costly_files, name], check=True)
        print_table(arguments.bmpsan, pathlib.Path(name), arguments.rounds)


if __name__ == "__main__":
    main()
