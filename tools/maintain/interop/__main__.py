"""usage: python3 -m interop PROGRAM FOLDER [PEER...]

Prints the tables of docs/evidence.md, and leaves the files in FOLDER.
"""

import collections
import concurrent.futures
import shutil
import sys
from pathlib import Path

from tables import print_heading, print_row

from . import known, peers, trial
from .pictures import FORMS, WIDTHS, to_bmp


def write_canonical_files(program: Path, folder: Path) -> None:
    (folder / "source").mkdir(parents=True)
    for form in FORMS:
        files = [folder / "source" / form.file_name(each) for each in WIDTHS]
        for path, width in zip(files, WIDTHS):
            path.write_bytes(to_bmp(form.picture(width), form.bits))
        reports = trial.sanitize(program, files, folder / "canonical")
        depths = [each["output"]["bits_per_pixel"] for each in reports]
        if depths != [form.bits] * len(files):
            sys.exit(f"interop: no {form.name} files came out")


def run_in_subprocess(name: str, program: Path, folder: Path) -> trial.Result:
    """A peer's libraries and its caps stay in a process of their own."""
    print(f"interop: {name}", file=sys.stderr)
    with concurrent.futures.ProcessPoolExecutor(1) as pool:
        return pool.submit(trial.run, name, program, folder).result()


def exact_of(outcomes: dict[str, str]) -> str:
    exact = list(outcomes.values()).count(trial.EXACT)
    return f"{exact} of {len(outcomes)}" if outcomes else "no writer"


def print_totals(results: dict[str, trial.Result]) -> None:
    print_heading("program", "version", "canonical files read exactly",
                  "its files read exactly", "warnings on its files")
    for name, result in results.items():
        print_row(peers.NAMES[name], result.version, exact_of(result.read),
                  exact_of(result.written),
                  ", ".join(f"`{code}`" for code in sorted(result.warnings)))


def print_exceptions(results: dict[str, trial.Result]) -> bool:
    """Whether every one has a known cause."""
    counts: collections.Counter[known.Known] = collections.Counter()
    surprises = []
    for name, result in results.items():
        for file, outcome in (result.read | result.written).items():
            if cause := known.explain(name, file, outcome):
                counts[cause] += 1
            elif outcome != trial.EXACT:
                surprises.append(f"interop: {name}: {file}: {outcome}\n")
    print_heading("program", "files", "outcome", "cause")
    for each in filter(counts.get, known.KNOWN):
        print_row(peers.NAMES[each.peer], counts[each], each.outcome,
                  each.cause)
    sys.stderr.writelines(surprises)
    return not surprises


def main(program: Path, folder: Path, names: list[str]) -> int:
    if not set(names) <= set(peers.NAMES):
        sys.exit(f"interop: the peers are {', '.join(peers.NAMES)}")
    for stale in ("source", "canonical", *names):
        shutil.rmtree(folder / stale, ignore_errors=True)
    write_canonical_files(program, folder)
    results = {name: run_in_subprocess(name, program, folder)
               for name in names}
    print_totals(results)
    print()
    return 0 if print_exceptions(results) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2]),
                  sys.argv[3:] or list(peers.NAMES)))
