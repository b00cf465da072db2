"""Removes checks from the library one at a time, to show the oracles bite.

Works on a copy of the tree in build/mutants, under ASan and UBSan. Fails if a
mutant survives, does not compile, or no longer matches the source.
"""

import argparse
import dataclasses
import os
import pathlib
import re
import shutil
import subprocess
import sys
import tomllib

ROOT = pathlib.Path(__file__).resolve().parents[2]
COPY = ROOT / "build" / "mutants"
BUILD = COPY / "build" / "asan"

# Cheapest first, and the fuzzers' oracles before the tests' known answers.
FUZZERS = ["any_bytes", "rle", "round_trip", "no_leak", "faulty_io"]
JUDGES = [[f"fuzzers/{name}_fuzzer", "4", str(COPY / "seeds" / "bmp")]
          for name in FUZZERS]
JUDGES += [["tests/library_test", "--gtest_brief=1", "--gtest_fail_fast"]]

# A mutant may have lost the limit that kept its memory small.
CAPPED = os.environ | {"ASAN_OPTIONS": "symbolize=0:hard_rss_limit_mb=2048"}


@dataclasses.dataclass(frozen=True)
class Mutant:
    name: str
    file: str  # Under lib/src.
    old: str  # Occurs once in the file, whatever its spaces and line breaks.
    new: str

    def apply(self) -> str:
        """Gives the text of the file with the check removed."""
        path = ROOT / "lib" / "src" / self.file
        pattern = r"\s+".join(map(re.escape, self.old.split()))
        text = path.read_text() if path.exists() else ""
        text, count = re.subn(pattern, lambda _: self.new, text)
        if count != 1:
            sys.exit(f"{self.name}: its snippet occurs {count} times in "
                     f"{self.file}; update fuzz/mutants/mutants.toml")
        return text


def load(names: list[str]) -> list[Mutant]:
    text = (ROOT / "fuzz" / "mutants" / "mutants.toml").read_text()
    table = tomllib.loads(text)
    for name in set(names) - set(table):
        sys.exit(f"no mutant named {name}; there are: {' '.join(table)}")
    return [Mutant(name, **table[name]) for name in names or table]


def copy_if_changed(source: str, target: str) -> None:
    """Leaves an equal file's time alone, so that it is not rebuilt."""
    path = pathlib.Path(target)
    data = pathlib.Path(source).read_bytes()
    if not path.exists() or path.read_bytes() != data:
        shutil.copy(source, target)


def require(*command: object) -> None:
    done = subprocess.run([str(word) for word in command], text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode != 0:
        sys.exit(done.stdout)


def judge() -> str | None:
    """Names the first program that fails, and why."""
    for program, *arguments in JUDGES:
        path = BUILD / program
        require("cmake", "--build", BUILD, "--target", path.name)
        done = subprocess.run(
            ["timeout", "--verbose", "600", path, *arguments], env=CAPPED,
            text=True, errors="replace", stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT)
        if done.returncode != 0:
            cause = re.search(
                r"(broken promise|runtime error|AddressSanitizer|Assertion"
                r"|FAILED  \]|timeout:).*", done.stdout)
            return f"{path.name}: {cause[0][:90] if cause else 'failed'}"
    return None


def try_out(mutant: Mutant, mutated: str) -> bool:
    path = COPY / "lib" / "src" / mutant.file
    original = path.read_text()
    path.write_text(mutated)
    try:
        verdict = judge()
    finally:
        path.write_text(original)
    print(f"{mutant.name:28} {verdict or 'SURVIVED'}", flush=True)
    return verdict is not None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME")
    parser.add_argument("--dry-run", action="store_true",
                        help="only check that each snippet still matches")
    arguments = parser.parse_args()
    mutants = {mutant: mutant.apply() for mutant in load(arguments.names)}
    if arguments.dry_run:
        return 0

    shutil.rmtree(COPY / "seeds", ignore_errors=True)
    shutil.copytree(ROOT, COPY, copy_function=copy_if_changed,
                    ignore=shutil.ignore_patterns("build", ".git"),
                    dirs_exist_ok=True)
    require("cmake", "-S", COPY, "--preset", "asan",
            "-DCMAKE_CXX_FLAGS_DEBUG=-O0", "-DBMPSAN_WERROR=OFF",
            *(f"-DBMPSAN_BUILD_{part}=OFF"
              for part in ("TOOLS", "SHARED", "PYTHON")),
            f"-DCMAKE_PROJECT_INCLUDE={COPY}/fuzz/mutants/unbatch.cmake")
    if failure := judge():
        sys.exit(f"the library fails with no check removed: {failure}")

    caught = sum(try_out(mutant, text) for mutant, text in mutants.items())
    print(f"{caught} of {len(mutants)} caught")
    return 0 if caught == len(mutants) else 1


if __name__ == "__main__":
    sys.exit(main())
