"""The finished rounds, kept in fuzz/campaign.csv so any checkout can resume.

They count only for as long as the code that was fuzzed stays the same.
"""

import csv
import dataclasses
import hashlib
from itertools import accumulate
from pathlib import Path

from .rounds import Round

FUZZED = ["lib/include", "lib/sandbox", "lib/src", "fuzz/harness",
          "fuzz/mutator", "fuzz/targets", "tests/support", "tools/common",
          "tools/icap", "tools/server"]


def digest_of_code(root: Path) -> str:
    digest = hashlib.sha256()
    for folder in FUZZED:
        for path in sorted((root / folder).rglob("*")):
            if path.suffix in (".cc", ".h"):
                digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


class Record:
    def __init__(self, root: Path) -> None:
        self._path = root / "fuzz/campaign.csv"
        self._heading = [*(each.name for each in dataclasses.fields(Round)),
                         f"code {digest_of_code(root)}"]
        self._path.touch()
        rows = list(csv.reader(self._path.read_text().splitlines()))
        self.rounds = [Round(target, *map(int, numbers))
                       for target, *numbers in rows[1:]
                       if rows[0] == self._heading]

    def add(self, done: Round) -> None:
        self.rounds.append(done)
        with self._path.open("w") as file:
            csv.writer(file, lineterminator="\n").writerows(
                [self._heading, *map(dataclasses.astuple, self.rounds)])

    def of(self, target: str) -> list[Round]:
        return [each for each in self.rounds if each.target == target]


def cpu_minutes(rounds: list[Round]) -> float:
    return sum(each.cpu_seconds for each in rounds) / 60


def runs(rounds: list[Round]) -> int:
    return sum(each.runs for each in rounds)


def growth_in_last_half(rounds: list[Round]) -> float | None:
    """The share of the edges that no round had found by half time.

    None if no round had ended by then.
    """
    ends = accumulate(each.cpu_seconds / 60 for each in rounds)
    early = [each.edges for each, end in zip(rounds, ends)
             if end <= cpu_minutes(rounds) / 2]
    if not early:
        return None
    return 1 - max(early) / max(each.edges for each in rounds)
