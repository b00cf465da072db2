"""Removes chosen checks from the library one at a time.

Works on a copy of the tree in build/mutants, under ASan and UBSan. Fails if a
mutant survives, does not compile, or no longer matches the source.
"""

import argparse
import dataclasses
import re
import sys
import tomllib

from workshop import FUZZERS, ROOT, Workshop

SHOP = Workshop("mutants")

# Cheapest first, and the fuzzers' oracles before the tests' known answers.
JUDGES = [[f"fuzzers/{name}_fuzzer", "4", SHOP.seeds] for name in FUZZERS]
JUDGES += [["tests/library_test", "--gtest_brief=1", "--gtest_fail_fast"]]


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


def judge() -> str | None:
    """Names the first program that fails, and why."""
    for command in JUDGES:
        SHOP.make(command[0])
        if failure := SHOP.failure_of(command, 600):
            return failure
    return None


def try_out(mutant: Mutant, mutated: str) -> bool:
    path = SHOP.copy / "lib" / "src" / mutant.file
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

    SHOP.set_up(
        {}, "-DCMAKE_CXX_FLAGS_DEBUG=-O0",
        f"-DCMAKE_PROJECT_INCLUDE={SHOP.copy}/fuzz/mutants/unbatch.cmake")
    if failure := judge():
        sys.exit(f"the library fails with no check removed: {failure}")

    caught = sum(try_out(mutant, text) for mutant, text in mutants.items())
    print(f"{caught} of {len(mutants)} caught")
    return 0 if caught == len(mutants) else 1


if __name__ == "__main__":
    sys.exit(main())
