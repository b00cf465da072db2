"""Runs a fuzzer for one round."""

import dataclasses
import os
import re
import subprocess
from pathlib import Path

RUN = Path(__file__).parents[1] / "run_libfuzzer.sh"


@dataclasses.dataclass(frozen=True)
class Round:
    target: str
    cpu_seconds: int
    runs: int
    edges: int


class Finding(Exception):
    pass


def run_round(fuzzer: Path, corpus: Path, seconds: int, log: Path) -> Round:
    with log.open("w") as output:
        process = subprocess.Popen([RUN, fuzzer, corpus, str(seconds)],
                                   stderr=output)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise Finding(f"{fuzzer.name} failed; see {log}")
    ((runs, edges),) = re.findall(r"#(\d+)\s+DONE\s+cov: (\d+)",
                                  log.read_text(errors="replace"))
    return Round(corpus.name, round(usage.ru_utime + usage.ru_stime),
                 int(runs), int(edges))
