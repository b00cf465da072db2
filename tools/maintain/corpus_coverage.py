"""Holds the corpus's coverage to its floors, and each line left to a reason.

usage: corpus_coverage ROOT FOLDER-WITH-THE-EXPORTS
"""

import collections
import itertools
import json
import re
import sys
import tomllib
from pathlib import Path
from typing import Any

from tables import print_heading, print_row

FLOORS = {"lines": 0.99, "branches": 0.97}

# The compiler decides these, so they are no branches.
CONSTANT = re.compile(
    r"(true|k\w+|[^=]*endian[^=]*|!?std::is_\w+<.*>)( [=!]= [\w:]+)?")

Reason = dict[str, Any]  # As in fuzz/unreached.toml.


def read_lines(lcov: Path) -> dict[Path, dict[int, bool]]:
    files: dict[Path, dict[int, bool]] = {}
    for line in lcov.read_text().splitlines():
        kind, _, rest = line.partition(":")
        if kind == "SF":
            lines = files.setdefault(Path(rest), {})
        elif kind == "DA":
            number, count = map(int, rest.split(","))
            lines[number] = count > 0
    return files


def read_branches(file: dict[str, Any],
                  source: list[str]) -> dict[tuple[int, ...], bool]:
    """Keys begin with the line. Instances of a template count as one."""
    taken: dict[tuple[int, ...], bool] = collections.defaultdict(bool)
    in_macros = [(macro["source_region"][:2], branch)
                 for macro in file["expansions"]
                 for branch in macro["branches"]]
    in_file: list[tuple[list[int], list[int]]] = [
        ([], each) for each in file["branches"]
        if any(each[4:6])
        or not CONSTANT.fullmatch(source[each[0]][each[1] - 1:each[3] - 1])]
    for site, branch in in_file + in_macros:
        for way in 4, 5:
            taken[(*site, *branch[:4], way)] |= branch[way] > 0
    return taken


def reason_for(reasons: list[Reason], name: str, text: str) -> Reason | None:
    return next((reason for reason in reasons
                 if any(part in text for part in reason.get(name, ()))), None)


def print_stale_keys(reasons: list[Reason], library: Path) -> None:
    for name, texts in itertools.chain(*(each.items() for each in reasons)):
        path = library / name
        for text in texts if isinstance(texts, list) else ():
            if not path.exists() or text not in path.read_text():
                print(f"fuzz/unreached.toml: {text!r} is no longer in {name}")


def main(root: Path, folder: Path) -> int:
    reasons = tomllib.loads((root / "fuzz/unreached.toml").read_text())["left"]
    print_stale_keys(reasons, root / "lib/src")
    all_lines = read_lines(folder / "lines.lcov")
    (export,) = json.loads((folder / "branches.json").read_text())["data"]
    reached: dict[str, list[bool]] = {"lines": [], "branches": []}
    left: collections.Counter[str] = collections.Counter()
    unexplained = 0
    for file in export["files"]:
        path = Path(file["filename"])
        name = str(path.relative_to(root / "lib/src"))
        source = ["", *path.read_text().splitlines()]
        lines = all_lines[path]
        cannot_run = set()
        for is_reached, group in itertools.groupby(lines, lines.get):
            block = list(group)
            if is_reached:
                continue
            reason = reason_for(reasons, name,
                                "\n".join(source[n] for n in block))
            if reason is None:
                print(f"{path}:{block[0]}: no reason for {len(block)} lines")
                unexplained += 1
                continue
            left[reason["why"]] += len(block)
            if reason.get("cannot_run"):
                cannot_run.update(block)
        reached["lines"] += [lines[n] for n in lines.keys() - cannot_run]
        for (number, *_), is_taken in read_branches(file, source).items():
            reason = reason_for(reasons, name, source[number]) or {}
            if is_taken or not (number in cannot_run
                                or reason.get("cannot_run")):
                reached["branches"].append(is_taken)

    print_heading("lines left", "why")
    for why, count in left.most_common():
        print_row(count, why)
    shares = {kind: sum(each) / len(each) for kind, each in reached.items()}
    for kind, share in shares.items():
        print(f"{share:.2%} of the {len(reached[kind]):,} {kind} that can run")
    return int(unexplained > 0
               or any(shares[kind] < FLOORS[kind] for kind in FLOORS))


sys.exit(main(*map(Path, sys.argv[1:])))
