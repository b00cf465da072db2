"""Judges the mutants that sites.py finds in bytes, parse and decode.

Works on a copy of the tree in build/generated-mutants, under ASan and UBSan.
Fails if a mutant survives that equivalent.toml does not list, or if that file
lists one that is caught or gone.
"""

import argparse
import dataclasses
import hashlib
import pathlib
import re
import sys
import time
import tomllib

from sites import Mutant, mutate
from workshop import FUZZERS, ROOT, Workshop, require

SHOP = Workshop("generated-mutants")
FOLDERS = ["bytes", "parse", "decode"]
TESTS = ["tests/library_test", "tests/internals_test", "tests/codecs_test"]
SWEEPS = [["tests/exhaust", name, "2003"]
          for name in ("rle", "headers", "masks")]
REPLAYS = [[f"fuzzers/{name}_fuzzer", "4", SHOP.seeds] for name in FUZZERS]


@dataclasses.dataclass(frozen=True)
class Judge:
    command: list[str]
    seconds: float
    trace: bytes  # As switch.h leaves it.


def mutate_library() -> tuple[dict[pathlib.Path, str], list[Mutant]]:
    rewritten = {}
    mutants: list[Mutant] = []
    for folder in FOLDERS:
        for path in sorted((ROOT / "lib" / "src" / folder).iterdir()):
            rewritten[path], more = mutate(path.name, path.read_text(),
                                           len(mutants))
            mutants += more
    return rewritten, mutants


def load_equivalent(mutants: list[Mutant]) -> set[str]:
    path = ROOT / "fuzz" / "mutants" / "equivalent.toml"
    reasons = tomllib.loads(path.read_text())
    names = {mutant.name for mutant in mutants}
    for name, reason in reasons.items():
        if name not in names or not reason:
            sys.exit(f"{path}: no such mutant, or no reason: {name}")
    return set(reasons)


def list_commands() -> list[list[str]]:
    """A command for each test, so a mutant meets only those it affects."""
    commands = SWEEPS + REPLAYS
    for program in TESTS:
        listing = require(SHOP.build / program, "--gtest_list_tests")
        for suite, body in re.findall(r"^(\S+\.).*\n((?:  .*\n)+)", listing,
                                      re.MULTILINE):
            # The instances of a parameterized test go together.
            tests = {name + (slash and "/*") for name, slash in
                     re.findall(r"^  (\w+)(/?)", body, re.MULTILINE)}
            commands += [[program, f"--gtest_filter={suite}{test}",
                          "--gtest_fail_fast"] for test in sorted(tests)]
    return commands


def rehearse(command: list[str], mutant_count: int) -> Judge:
    trace = SHOP.build / "trace"
    trace.write_bytes(bytes(mutant_count))
    start = time.monotonic()
    if failure := SHOP.failure_of(command, 600,
                                  BMPSAN_MUTANT_TRACE=str(trace)):
        sys.exit(f"the library fails with no mutant on: {failure}")
    return Judge(command, time.monotonic() - start, trace.read_bytes())


def catch(mutant: Mutant, judges: list[Judge]) -> str | None:
    for judge in judges:
        if not judge.trace[mutant.number]:
            continue
        if failure := SHOP.failure_of(judge.command, 10 + 10 * judge.seconds,
                                      BMPSAN_MUTANT=str(mutant.number)):
            return failure
    return None


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("texts", nargs="*", metavar="TEXT",
                        help="only the mutants with this in their names")
    parser.add_argument("--sample", type=int, metavar="COUNT",
                        help="only so many, drawn by the seed")
    parser.add_argument("--seed", default="1")
    parser.add_argument("--dry-run", action="store_true",
                        help="only check that the listed mutants exist")
    return parser.parse_args()


def select(mutants: list[Mutant],
           arguments: argparse.Namespace) -> list[Mutant]:
    def lot(mutant: Mutant) -> bytes:
        """By name, so that an edit of the library hardly changes a sample."""
        return hashlib.sha256((arguments.seed + mutant.name).encode()).digest()

    named = [mutant for mutant in mutants
             if any(text in mutant.name for text in arguments.texts or [""])]
    return sorted(named, key=lot)[:arguments.sample]


def main() -> int:
    arguments = parse_arguments()
    rewritten, mutants = mutate_library()
    equivalent = load_equivalent(mutants)
    selected = select(mutants, arguments)
    if not selected:
        sys.exit("no mutant is selected")
    if arguments.dry_run:
        return 0

    SHOP.set_up(rewritten, "-DCMAKE_CXX_FLAGS=-w -std=c++20 -include "
                f"{SHOP.copy}/fuzz/mutants/switch.h")
    for program in {*TESTS, *(command[0] for command in SWEEPS + REPLAYS)}:
        SHOP.make(program)
    judges = sorted((rehearse(command, len(mutants))
                     for command in list_commands()),
                    key=lambda judge: judge.seconds)

    outcomes = []
    for mutant in selected:
        failure = catch(mutant, judges)
        if mutant.name in equivalent:
            outcomes.append("NOT EQUIVALENT" if failure else "equivalent")
        else:
            outcomes.append("caught" if failure else "SURVIVED")
        print(f"{outcomes[-1]:14} {mutant.name}\n{'':14} line {mutant.line}"
              + (f"; {failure}" if failure else ""), flush=True)
    caught, excused = outcomes.count("caught"), outcomes.count("equivalent")
    print(f"{len(selected)} of {len(mutants)} mutants judged: "
          f"{caught} caught, {excused} equivalent")
    return 0 if caught + excused == len(selected) else 1


if __name__ == "__main__":
    sys.exit(main())
