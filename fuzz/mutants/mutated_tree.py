"""A copy of the source tree, in which the mutated library is built and run."""

import dataclasses
import math
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
COPY = ROOT / "build" / "mutants"
BUILD = COPY / "build" / "release"

# A mutant may have lost the limit that kept its memory small.
CAPPED = ["prlimit", f"--as={4 << 30}", "--core=0"]
# malloc fills each block with this, so that a read of unset memory shows.
ENVIRONMENT = os.environ | {"MALLOC_PERTURB_": "165"}


def check_output(*command: object) -> str:
    done = subprocess.run([str(word) for word in command], text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode != 0:
        sys.exit(done.stdout)
    return done.stdout


def build(rewritten: dict[Path, str], programs: set[str]) -> None:
    """Copies the tree, with these files rewritten, and builds the programs."""
    def copy(source: str, target: str) -> None:
        text = rewritten.get(Path(source))
        data = text.encode() if text else Path(source).read_bytes()
        # An equal file keeps its time, so that it is not rebuilt.
        if not Path(target).exists() or Path(target).read_bytes() != data:
            Path(target).write_bytes(data)

    shutil.rmtree(COPY / "seeds", ignore_errors=True)
    shutil.copytree(
        ROOT, COPY, copy_function=copy, dirs_exist_ok=True,
        ignore=shutil.ignore_patterns("build", ".git", "node_modules"))
    check_output(
        "cmake", "-S", COPY, "--preset", "release", "-DBMPSAN_WERROR=OFF",
        *(f"-DBMPSAN_BUILD_{part}=OFF" for part in ("SHARED", "PYTHON")),
        "-DCMAKE_CXX_FLAGS_RELEASE=-O1",
        "-DCMAKE_CXX_FLAGS=-w -std=c++20 -include "
        f"{COPY}/fuzz/mutants/switch.h")
    check_output("cmake", "--build", BUILD, "--target",
                 *(Path(program).name for program in programs))


@dataclasses.dataclass(frozen=True)
class Run:
    failure: str | None
    seconds: float


def run(command: list[str], seconds: float, **variables: str) -> Run:
    """Runs a program of the build, for at most so many seconds.

    They are seconds of the processor, because by the clock a test on a busy
    machine would seem slow, or seem to have caught an endless loop.
    """
    with subprocess.Popen(
            ["timeout", "--verbose", "--kill-after=1", str(20 * seconds),
             *CAPPED, f"--cpu={math.ceil(seconds)}", *command],
            cwd=BUILD, env=ENVIRONMENT | variables, text=True,
            errors="replace", stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    cause = re.search(r"(broken promise|Assertion|FAILED  \]|timeout:).*",
                      output)
    failure = f"{Path(command[0]).name}: {cause[0][:90] if cause else status}"
    return Run(failure if status else None, usage.ru_utime + usage.ru_stime)
