"""How soon libFuzzer finds each fault of fuzz/planted, with the kit's help."""

import argparse
import math
import re
import resource
import signal
import statistics
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
PLAIN_SEED = f"-seed_inputs={ROOT}/seeds/bmp/forms/h40_24bit.bmp"
KIT = [f"-dict={ROOT}/fuzz/bmp.dict", f"{ROOT}/seeds/bmp"]
# The program, and what it is given.
SETUPS = {"plain": ("planted", [PLAIN_SEED]),
          "seeds": ("planted", KIT),
          "mutator": ("planted_with_mutator", KIT)}


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def fuzz(programs: Path, setup: str, fault: str, seed: int, cap: int) -> float:
    """Gives the CPU seconds until the first crash, or infinity."""
    program, inputs = SETUPS[setup]
    with tempfile.TemporaryDirectory() as folder:
        start = children_seconds()
        done = subprocess.run(
            ["prlimit", f"--cpu={cap}", programs / program, f"-seed={seed}",
             "-max_len=65536", "-rss_limit_mb=1024", ".", *inputs],
            cwd=folder, stderr=subprocess.PIPE, text=True, errors="replace",
            env={"PLANTED_FAULT": fault, "ASAN_OPTIONS": "symbolize=0",
                 "UBSAN_OPTIONS": "symbolize=0"})
    if done.returncode == -signal.SIGKILL:  # By the cap.
        return math.inf
    if not re.search("ERROR: AddressSanitizer|runtime error:", done.stderr):
        raise SystemExit(done.stderr[-2000:])
    return children_seconds() - start


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/dev measure kit",
                                     description=__doc__)
    parser.add_argument("programs", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--seconds", type=int, default=60,
                        help="the cap on each run's CPU time")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--setups", nargs="+", choices=SETUPS, default=SETUPS)
    parser.add_argument("--faults", nargs="+", help="by default, all")
    given = parser.parse_args()
    faults = given.faults or [
        line.split("\t")[0] for line in subprocess.check_output(
            given.programs / "planted", env={"PLANTED_FAULT": "list"},
            text=True).splitlines()]
    seeds = range(given.first_seed, given.first_seed + given.runs)

    for setup in given.setups:
        if fuzz(given.programs, setup, "", seeds[0], given.seconds) < math.inf:
            raise SystemExit(f"{setup} crashes with no fault switched on")

    print("Median CPU seconds, and how many runs found the fault.")
    print(" " * 28, *(f"{setup:>12}" for setup in given.setups))
    medians: dict[str, list[float]] = {setup: [] for setup in given.setups}
    for fault in faults:
        print(f"{fault:28}", end="")
        for setup, column in medians.items():
            times = [fuzz(given.programs, setup, fault, seed, given.seconds)
                     for seed in seeds]
            column.append(statistics.median(times))
            found = sum(map(math.isfinite, times))
            print(f"{column[-1]:8.2f} ({found:2})", end="", flush=True)
        print()
    print(f"{'found by the median run':28}",
          *(f"{sum(map(math.isfinite, column)):12}"
            for column in medians.values()))
    means = (statistics.geometric_mean(min(t, given.seconds) for t in column)
             for column in medians.values())
    print("geometric mean (miss = cap) ", *(f"{mean:12.2f}" for mean in means))


if __name__ == "__main__":
    main()
