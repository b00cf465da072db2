"""Fuzzes until each target has had its time.

Stop it whenever you like: the next call goes on from the last whole round.
"""

import argparse
import re
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .record import Record, cpu_minutes, growth_in_last_half, runs
from .rounds import Finding, run_round

# Those in the table of promises in SECURITY.md.
HOLD_A_PROMISE = {"any_bytes", "codecs", "defuse", "differential", "faulty_io",
                  "hostile_worker", "no_leak", "report", "rle", "round_trip",
                  "work"}
# A round begins by reading its corpus, so a shorter one would do little else.
SHORTEST_ROUND = 15


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("tools/dev fuzzers campaign",
                                     description=__doc__)
    for name in "root", "fuzzers":
        parser.add_argument(name, type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--minutes", type=float, default=10,
                        help="of CPU for each target that holds a promise")
    parser.add_argument("--other-minutes", type=float, default=0.5,
                        help="of CPU for each of the others")
    parser.add_argument("--round", type=int, default=150, metavar="SECONDS",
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
        self.running: set[str] = set()
        self.lock = threading.Lock()
        self.has_finding = False

    def seconds_left(self, target: str) -> int:
        wanted = (self.given.minutes if target in HOLD_A_PROMISE
                  else self.given.other_minutes)
        return int(round(60 * (wanted - cpu_minutes(self.record.of(target)))))

    def work(self, job: int) -> None:
        """Runs the idle target with most time left, until none has any."""
        while not self.has_finding:
            with self.lock:
                left, target = max(((self.seconds_left(each), each)
                                    for each in self.targets
                                    if each not in self.running),
                                   default=(0, ""))
                if left <= 0:
                    return
                self.running.add(target)
            try:
                done = run_round(
                    self.given.fuzzers / f"{target}_fuzzer",
                    self.given.root / "build/corpus" / target,
                    min(max(left, SHORTEST_ROUND), self.given.round),
                    self.home / f"{job}.log")
            except Finding as finding:
                print(finding, file=sys.stderr)
                self.has_finding = True
                return
            with self.lock:
                self.record.add(done)
                self.running.discard(target)
                print(done, flush=True)

    def table(self) -> str:
        lines = ["| target | CPU-minutes | runs | edges | found in the last "
                 "half |", "|---|" + "---:|" * 4]
        for target in sorted(self.targets,
                             key=lambda each: each not in HOLD_A_PROMISE):
            rounds = self.record.of(target)
            growth = growth_in_last_half(rounds)
            lines.append(
                f"| `{target}` | {cpu_minutes(rounds):.1f} | {runs(rounds):,} "
                f"| {max(each.edges for each in rounds):,} "
                f"| {'' if growth is None else format(growth, '.1%')} |")
        return "\n".join(lines)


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
