"""Runs a fuzzer for one round."""

import dataclasses
import os
import re
import subprocess
from pathlib import Path

RUN = Path(__file__).parents[1] / "run_libfuzzer.sh"

# For quick rounds. Without counts of hits the inputs stay small. The library
# keeps nothing between runs, so the quarantine need only outlast one.
EDGES_ALONE = "-use_counters=0"
SMALL_QUARANTINE = ":quarantine_size_mb=1:thread_local_quarantine_size_kb=64"


@dataclasses.dataclass(frozen=True)
class Round:
    build: str
    target: str
    cpu_seconds: int
    runs: int
    edges: int


class Finding(Exception):
    pass


def run_round(build: str, fuzzer: Path, corpus: Path, seconds: int,
              log: Path, quick: bool) -> Round:
    flags, environment = [], dict(os.environ)
    if quick:
        flags.append(EDGES_ALONE)
        environment["ASAN_OPTIONS"] += SMALL_QUARANTINE
    with log.open("w") as output:
        process = subprocess.Popen(
            [RUN, fuzzer, corpus, str(seconds), *flags], stderr=output,
            env=environment)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise Finding(f"{fuzzer.name} failed; see {log}")
    ((runs, edges),) = re.findall(r"#(\d+)\s+DONE\s+cov: (\d+)",
                                  log.read_text(errors="replace"))
    return Round(build, corpus.name, round(usage.ru_utime + usage.ru_stime),
                 int(runs), int(edges))
