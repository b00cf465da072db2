"""Runs the tests against each mutant that sites.py finds in the library.

Works on a copy of the tree in build/mutants. Fails if a mutant survives that
equivalent.toml does not list, or if that file lists one that is caught or
gone.
"""

import argparse
import collections
import dataclasses
import hashlib
import itertools
import os
import pathlib
import re
import sys
import tempfile
import tomllib
from concurrent.futures import ThreadPoolExecutor

from mutated_tree import BUILD, COPY, ROOT, build, check_output, run
from sites import Mutant, mutate

EQUIVALENT = ROOT / "fuzz/mutants/equivalent.toml"
# Folders of lib/src of which no mutants are made.
SKIPPED = {
    "c_api", "inspect", "json", "options", "view",  # They make no output file.
    "codecs", "os",  # They call third-party parsers and the system.
    "scan", "simd",  # Their loops are compared with naive twins.
}
TESTS = ["tests/library_test", "tests/internals_test", "tests/codecs_test",
         "tests/png_test", "tests/cli_test"]
SWEEPS = [["tests/exhaust", name, "2003"]
          for name in ("rle", "headers", "masks")]
FUZZERS = ["any_bytes", "defuse", "faulty_io", "inspect", "png", "rle",
           "round_trip"]
REPLAYS = [[f"fuzzers/{name}_fuzzer", "4", f"{COPY}/seeds/bmp"]
           for name in FUZZERS]
REPLAYS += [[f"fuzzers/{name}_fuzzer", "1", f"fuzz/corpus/{name}"]
            for name in FUZZERS
            if (ROOT / f"seeds/corpus/{name}.tar.xz").exists()]
# In seconds of the processor. Shorter tests share a process, and --quick runs
# no others.
SHORT_TEST = 0.3


@dataclasses.dataclass(frozen=True)
class Test:
    program: str
    arguments: tuple[str, ...] = ()
    name: str = ""  # For GoogleTest.


@dataclasses.dataclass(frozen=True)
class Baseline:
    """How a test ran with no mutant on."""
    test: Test
    seconds: float
    trace: bytes  # For each mutant, 1 if it would have changed a value.


def mutate_library() -> tuple[dict[pathlib.Path, str], list[Mutant]]:
    rewritten = {}
    mutants: list[Mutant] = []
    for path in sorted(ROOT.glob("lib/src/**/*")):
        if path.parent.name not in SKIPPED and path.suffix in (".cc", ".h"):
            rewritten[path], more = mutate(path.name, path.read_text(),
                                           len(mutants))
            mutants += more
    return rewritten, mutants


def list_tests(commands: list[list[str]]) -> list[Test]:
    """Each test by itself, so that a mutant meets only those it affects."""
    tests = [Test(program, tuple(rest)) for program, *rest in commands]
    for program in TESTS:
        listing = check_output(BUILD / program, "--gtest_list_tests")
        for suite, body in re.findall(r"^(\S+\.).*\n((?:  .*\n)+)", listing,
                                      re.MULTILINE):
            # The instances of a parameterized test go together.
            names = {name + (slash and "/*") for name, slash in
                     re.findall(r"^  (\w+)(/?)", body, re.MULTILINE)}
            tests += [Test(program, name=suite + name)
                      for name in sorted(names)]
    return tests


def command_for(tests: list[Test]) -> list[str]:
    """Of one test, or of several named ones in the same program."""
    if not tests[0].name:
        return [tests[0].program, *tests[0].arguments]
    return [tests[0].program, "--gtest_fail_fast", "--gtest_brief=1",
            "--gtest_filter=" + ":".join(test.name for test in tests)]


def run_baseline(test: Test, mutant_count: int) -> Baseline:
    with tempfile.NamedTemporaryFile() as trace:
        trace.truncate(mutant_count)
        os.chmod(trace.name, 0o666)  # One test runs as another user.
        done = run(command_for([test]), 600, BMPSAN_MUTANT_TRACE=trace.name)
        if done.failure:
            sys.exit(f"the library fails with no mutant on: {done.failure}")
        return Baseline(test, done.seconds, trace.read())


def first_failure(mutant: Mutant, baselines: list[Baseline],
                  slowdown: int) -> str | None:
    """A test also fails if it takes over `slowdown` times as long."""
    processes = collections.defaultdict(list)
    for each in baselines:
        if each.trace[mutant.number]:
            shares = each.test.name and each.seconds < SHORT_TEST
            processes[each.test.program if shares else each.test].append(each)
    for together in processes.values():
        seconds = 1 + slowdown * sum(each.seconds for each in together)
        if failure := run(command_for([each.test for each in together]),
                          seconds,
                          BMPSAN_MUTANT=str(mutant.number)).failure:
            return failure
    return None


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("texts", nargs="*", metavar="TEXT",
                        help="only the mutants with this in their names")
    parser.add_argument("--sample", type=int, metavar="COUNT",
                        help="only so many, drawn by the seed")
    parser.add_argument("--seed", default="1")
    parser.add_argument("--quick", action="store_true",
                        help="leave out the sweeps, replays and slow tests")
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
    reasons = tomllib.loads(EQUIVALENT.read_text())
    stale = reasons.keys() - {mutant.name for mutant in mutants}
    for name in sorted(stale):
        print(f"GONE, but still in {EQUIVALENT.name}: {name}", flush=True)
    selected = select(mutants, arguments)
    if not selected:
        sys.exit("no mutant is selected")

    commands = [] if arguments.quick else SWEEPS + REPLAYS
    build(rewritten, {*TESTS, *(command[0] for command in commands)})
    with ThreadPoolExecutor(int(os.environ.get("BMPSAN_JOBS", 1))) as pool:
        baselines = sorted(
            pool.map(run_baseline, list_tests(commands),
                     itertools.repeat(len(mutants))),
            key=lambda each: each.seconds)
        if arguments.quick:
            baselines = [each for each in baselines
                         if each.seconds < SHORT_TEST]

        def outcome_of(mutant: Mutant) -> str:
            # Many of the listed mutants differ only in that they are slower.
            is_listed = bool(reasons.get(mutant.name))
            failure = first_failure(mutant, baselines, 40 if is_listed else 4)
            if bool(failure) != is_listed:
                return "caught" if failure else "equivalent"
            outcome = "NOT EQUIVALENT" if failure else "SURVIVED"
            print(f"{outcome} line {mutant.line} of {mutant.name}"
                  + (f"\n  {failure}" if failure else ""), flush=True)
            return outcome

        outcomes = collections.Counter(pool.map(outcome_of, selected))
    print(f"{len(selected)} of {len(mutants)} mutants tried: "
          f"{outcomes['caught']} caught, {outcomes['equivalent']} equivalent")
    return int(any([stale, outcomes["SURVIVED"], outcomes["NOT EQUIVALENT"]]))


if __name__ == "__main__":
    sys.exit(main())
