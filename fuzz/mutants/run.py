"""Runs the tests against each mutant that sites.py finds in the library.

Works on a copy of the tree in build/mutants, under ASan and UBSan. Fails if a
mutant survives that equivalent.toml does not list, or if that file lists one
that is caught or gone.
"""

import argparse
import dataclasses
import difflib
import hashlib
import pathlib
import re
import sys
import time
import tomllib

from mutated_tree import BUILD, COPY, ROOT, build, check_output, failure_of
from sites import Mutant, mutate

EQUIVALENT = ROOT / "fuzz/mutants/equivalent.toml"
# Folders of lib/src that take no part in turning a BMP into a canonical one,
# or that are compared with a naive twin.
SKIPPED = {"c_api", "codecs", "inspect", "json", "options", "os", "scan",
           "simd", "view"}
TESTS = ["tests/library_test", "tests/internals_test", "tests/codecs_test"]
SWEEPS = [["tests/exhaust", name, "2003"]
          for name in ("rle", "headers", "masks")]
REPLAYS = [[f"fuzzers/{name}_fuzzer", "4", f"{COPY}/seeds/bmp"] for name in
           ("any_bytes", "rle", "round_trip", "no_leak", "faulty_io")]


@dataclasses.dataclass(frozen=True)
class Baseline:
    """How a test ran with no mutant on."""
    command: list[str]
    seconds: float
    trace: bytes  # For each mutant, 1 if it would have changed a value.


def mutate_library() -> tuple[dict[pathlib.Path, str], list[Mutant]]:
    rewritten = {}
    mutants: list[Mutant] = []
    for path in sorted(ROOT.glob("lib/src/*/*")):
        if path.parent.name not in SKIPPED and path.suffix in (".cc", ".h"):
            rewritten[path], more = mutate(path.name, path.read_text(),
                                           len(mutants))
            mutants += more
    return rewritten, mutants


def carry_over(names: set[str]) -> None:
    """Gives each stale entry the most similar name of the same change."""
    def change(name: str) -> list[str]:
        return re.findall(r" (\S+ \S+)$", re.sub(r" \(\d+\)$", "", name))

    text = EQUIVALENT.read_text()
    listed = tomllib.loads(text).keys()
    for old in sorted(listed - names):
        alike = [name for name in names - listed
                 if change(name) == change(old)]
        for new in difflib.get_close_matches(old, alike, n=1):
            print(f"- {old}\n+ {new}")
            text = text.replace(f'"{old}"', f'"{new}"')
            names = names - {new}
    EQUIVALENT.write_text(text)


def load_equivalent(names: set[str]) -> set[str]:
    reasons = tomllib.loads(EQUIVALENT.read_text())
    if bad := [name for name, reason in reasons.items()
               if name not in names or not reason]:
        sys.exit(f"{EQUIVALENT} lists these without a reason, or they are "
                 "gone; after a rename, use --carry-over:\n" + "\n".join(bad))
    return set(reasons)


def list_commands() -> list[list[str]]:
    """A command for each test, so a mutant meets only those it affects."""
    commands = SWEEPS + REPLAYS
    for program in TESTS:
        listing = check_output(BUILD / program, "--gtest_list_tests")
        for suite, body in re.findall(r"^(\S+\.).*\n((?:  .*\n)+)", listing,
                                      re.MULTILINE):
            # The instances of a parameterized test go together.
            tests = {name + (slash and "/*") for name, slash in
                     re.findall(r"^  (\w+)(/?)", body, re.MULTILINE)}
            commands += [[program, f"--gtest_filter={suite}{test}",
                          "--gtest_fail_fast"] for test in sorted(tests)]
    return commands


def run_baseline(command: list[str], mutant_count: int) -> Baseline:
    trace = BUILD / "trace"
    trace.write_bytes(bytes(mutant_count))
    start = time.monotonic()
    if failure := failure_of(command, 600, BMPSAN_MUTANT_TRACE=str(trace)):
        sys.exit(f"the library fails with no mutant on: {failure}")
    return Baseline(command, time.monotonic() - start, trace.read_bytes())


def first_failure(mutant: Mutant, tests: list[Baseline]) -> str | None:
    for test in tests:
        if not test.trace[mutant.number]:
            continue
        if failure := failure_of(test.command, 10 + 10 * test.seconds,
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
    parser.add_argument("--carry-over", action="store_true",
                        help="only update equivalent.toml after a rename")
    return parser.parse_args()


def select(mutants: list[Mutant],
           arguments: argparse.Namespace) -> list[Mutant]:
    def rank(mutant: Mutant) -> bytes:
        """By name, so that an edit of the library hardly changes a sample."""
        return hashlib.sha256((arguments.seed + mutant.name).encode()).digest()

    named = [mutant for mutant in mutants
             if any(text in mutant.name for text in arguments.texts or [""])]
    return sorted(named, key=rank)[:arguments.sample]


def main() -> int:
    arguments = parse_arguments()
    rewritten, mutants = mutate_library()
    names = {mutant.name for mutant in mutants}
    if arguments.carry_over:
        carry_over(names)
    equivalent = load_equivalent(names)
    selected = select(mutants, arguments)
    if not selected:
        sys.exit("no mutant is selected")
    if arguments.dry_run or arguments.carry_over:
        return 0

    build(rewritten, {*TESTS, *(command[0] for command in SWEEPS + REPLAYS)})
    tests = sorted((run_baseline(command, len(mutants))
                    for command in list_commands()),
                   key=lambda test: test.seconds)

    outcomes = []
    for mutant in selected:
        failure = first_failure(mutant, tests)
        if mutant.name in equivalent:
            outcomes.append("NOT EQUIVALENT" if failure else "equivalent")
        else:
            outcomes.append("caught" if failure else "SURVIVED")
        print(f"{outcomes[-1]:14} {mutant.name}\n{'':14} line {mutant.line}"
              + (f"; {failure}" if failure else ""), flush=True)
    caught, excused = outcomes.count("caught"), outcomes.count("equivalent")
    print(f"{len(selected)} of {len(mutants)} mutants tried: "
          f"{caught} caught, {excused} equivalent")
    return 0 if caught + excused == len(selected) else 1


if __name__ == "__main__":
    sys.exit(main())
