"""Fuzzes until each target has had its time, and the BMP targets their runs.

Stop it whenever you like: the next call goes on from the last whole round.
"""

import argparse
import re
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

from .record import Record, cpu_minutes, growth_in_last_half, runs
from .rounds import Finding, run_round

# What these read is no BMP or icon.
OTHER_INPUTS = {"hostile_worker", "icap", "kernels", "multipart", "query",
                "scanner"}
FASTEST = "ASan", "lean"
# A round begins by reading its corpus, so a shorter one would do little else.
SHORTEST_ROUND = 15


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("tools/dev fuzzers campaign",
                                     description=__doc__)
    for name in "root", "ASan", "MSan":
        parser.add_argument(name, type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--minutes", type=float, default=5,
                        help="of CPU for each target under ASan and UBSan")
    parser.add_argument("--msan-minutes", type=float, default=5)
    parser.add_argument("--runs", type=int, default=100_000_000)
    parser.add_argument("--round", type=int, default=240, metavar="SECONDS",
                        help="the most that a stop can lose")
    return parser.parse_args()


class Campaign:
    def __init__(self, given: argparse.Namespace) -> None:
        self.given = given
        self.home = given.root / "build/campaign"
        self.home.mkdir(exist_ok=True)
        self.targets = sorted(
            path.stem for path in given.root.glob("fuzz/targets/*.cc"))
        self.record = Record(given.root)
        self.running: set[tuple[str, str]] = set()
        self.lock = threading.Lock()
        self.has_finding = False

    def fuzzer(self, build: str, target: str) -> Path:
        return Path(getattr(self.given, build), f"{target}_fuzzer")

    def bmp_runs(self) -> int:
        return sum(runs(self.record.of("ASan", target))
                   for target in set(self.targets) - OTHER_INPUTS)

    def seconds_left(self, build: str, target: str) -> int:
        wanted = {"ASan": self.given.minutes, "MSan": self.given.msan_minutes}
        had = cpu_minutes(self.record.of(build, target))
        return int(round(60 * (wanted[build] - had)))

    def choose(self) -> tuple[int, tuple[str, str]] | None:
        """The target with most time left, or else the fastest, for runs."""
        idle = set(product(("ASan", "MSan"), self.targets)) - self.running
        left, key = max(((self.seconds_left(*key), key) for key in idle),
                        default=(0, FASTEST))
        if left > 0:
            return min(max(left, SHORTEST_ROUND), self.given.round), key
        if self.bmp_runs() < self.given.runs:
            return self.given.round, FASTEST
        return None

    def work(self, job: int) -> None:
        while not self.has_finding:
            with self.lock:
                if (chosen := self.choose()) is None:
                    return
                seconds, key = chosen
                self.running.add(key)
                quick = self.seconds_left(*key) <= 0
            build, target = key
            try:
                done = run_round(build, self.fuzzer(build, target),
                                 self.given.root / "build/corpus" / target,
                                 seconds, self.home / f"{job}.log", quick)
            except Finding as finding:
                print(finding, file=sys.stderr)
                self.has_finding = True
                return
            with self.lock:
                self.record.add(done)
                self.running.discard(key)
                print(done, flush=True)

    def table(self) -> str:
        lines = ["| target | CPU-minutes | runs | edges | found in the last "
                 "half | with MSan: CPU-minutes | runs |",
                 "|---|" + "---:|" * 6]
        for target in self.targets:
            asan, msan = (self.record.of(build, target)
                          for build in ("ASan", "MSan"))
            lines.append(
                f"| `{target}` | {cpu_minutes(asan):.1f} | {runs(asan):,} | "
                f"{max(each.edges for each in asan):,} | "
                f"{growth_in_last_half(asan):.1%} | "
                f"{cpu_minutes(msan):.1f} | {runs(msan):,} |")
        minutes = cpu_minutes(self.record.rounds)
        return "\n".join(lines) + (
            f"\n\nThat is {minutes:.0f} CPU-minutes, and {self.bmp_runs():,} "
            "runs under ASan and UBSan of the targets that read BMPs and "
            "icons.")


def main() -> int:
    campaign = Campaign(parse_arguments())
    with ThreadPoolExecutor(campaign.given.jobs) as pool:
        list(pool.map(campaign.work, range(campaign.given.jobs)))
    if campaign.has_finding:
        return 1
    page = campaign.given.root / "docs/evidence.md"
    page.write_text(re.sub(r"(?s)(<!-- BEGIN campaign.*?-->).*?(<!-- END -->)",
                           rf"\1\n\n{campaign.table()}\n\n\2",
                           page.read_text()))
    print(campaign.table())
    return 0


sys.exit(main())
