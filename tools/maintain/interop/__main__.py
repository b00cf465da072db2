"""Prints the tables of docs/evidence.md, and leaves the files in a folder."""

import argparse
import collections
import concurrent.futures
import shutil
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, TypeVar

from tables import print_heading, print_row

from . import before_after, known, peers, trial
from .pictures import FORMS, WIDTHS, to_bmp

Result = TypeVar("Result")


def write_canonical_files(program: Path, folder: Path) -> None:
    (folder / "source").mkdir(parents=True)
    for form in FORMS:
        files = [folder / "source" / form.file_name(each) for each in WIDTHS]
        for path, width in zip(files, WIDTHS):
            path.write_bytes(to_bmp(form.picture(width), form.bits))
        reports = trial.sanitize(program, files, folder / "canonical",
                                 "--defuse=false")
        depths = [each["output"]["bits_per_pixel"] for each in reports]
        if depths != [form.bits] * len(files):
            sys.exit(f"interop: no {form.name} files came out")


def run_for_each(names: Sequence[str], run: Callable[..., Result],
                 *arguments: Any) -> dict[str, Result]:
    """A peer's libraries and its caps stay in a process of their own."""
    results = {}
    for name in names:
        print(f"interop: {name}", file=sys.stderr)
        with concurrent.futures.ProcessPoolExecutor(1) as pool:
            results[name] = pool.submit(run, name, *arguments).result()
    return results


def exact_of(outcomes: dict[str, str]) -> str:
    exact = list(outcomes.values()).count(trial.EXACT)
    return f"{exact} of {len(outcomes)}" if outcomes else "no writer"


def print_exceptions(exceptions: Iterable[tuple[str, str, str]],
                     causes: Sequence[known.Known]) -> bool:
    """Whether each peer, file and outcome has a known cause."""
    explained = collections.defaultdict(list)
    surprises = []
    for name, file, outcome in exceptions:
        if cause := known.explain(causes, name, file, outcome):
            explained[cause].append(peers.NAMES[name])
        else:
            surprises.append(f"interop: {name}: {file}: {outcome}\n")
    print()
    print_heading("program", "files", "outcome", "cause")
    for each in filter(explained.get, causes):
        counts = collections.Counter(explained[each])
        print_row(", ".join(counts), ", ".join(map(str, counts.values())),
                  each.outcomes, each.cause)
    sys.stderr.writelines(surprises)
    return not surprises


def exchange(program: Path, folder: Path, names: Sequence[str]) -> bool:
    write_canonical_files(program, folder)
    results = run_for_each(names, trial.run, program, folder)
    print_heading("program", "version", "canonical files read exactly",
                  "its files read exactly", "warnings on its files")
    for name, result in results.items():
        print_row(peers.NAMES[name], result.version, exact_of(result.read),
                  exact_of(result.written),
                  ", ".join(f"`{code}`" for code in sorted(result.warnings)))
    return print_exceptions(
        ((name, file, outcome) for name, result in results.items()
         for file, outcome in (result.read | result.written).items()
         if outcome != trial.EXACT), known.IN_EXCHANGE)


def compare(program: Path, folder: Path, names: Sequence[str],
            sources: Sequence[Path]) -> bool:
    pairs = before_after.make_pairs(program, sources, folder)
    if not pairs:
        sys.exit("interop: no BMP in those folders is accepted")
    results = run_for_each(names, before_after.run, pairs)
    fine = before_after.SAME, before_after.UNREAD
    print_heading("program", "inputs that it reads", "outputs shown the same",
                  numbers=True)
    for name, outcomes in results.items():
        same, unread = (len(outcomes.get(each, ())) for each in fine)
        print_row(peers.NAMES[name], len(pairs) - unread, same)
    return print_exceptions(
        ((name, f"{pair.source}: {pair.traits}", outcome)
         for name, outcomes in results.items()
         for outcome in outcomes.keys() - fine for pair in outcomes[outcome]),
        known.BEFORE_AND_AFTER)


def main() -> int:
    parser = argparse.ArgumentParser(prog="tools/dev verify interop")
    parser.add_argument("program", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("folder", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("sources", metavar="FOLDER", type=Path, nargs="*",
                        help="compare its BMPs before and after sanitizing")
    parser.add_argument("--peer", action="append", choices=peers.NAMES,
                        help="try only this program; repeatable")
    given = parser.parse_intermixed_args()

    names = given.peer or list(peers.NAMES)
    shutil.rmtree(given.folder, ignore_errors=True)
    if given.sources:
        return not compare(given.program, given.folder, names, given.sources)
    return not exchange(given.program, given.folder, names)


if __name__ == "__main__":
    sys.exit(main())
