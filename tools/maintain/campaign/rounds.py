"""Runs a fuzzer for one round."""

import dataclasses
import os
import re
import subprocess
from pathlib import Path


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
              log: Path) -> Round:
    options = Path(f"{fuzzer}.options").read_text()
    flags = [f"-{name}={value}"
             for name, value in re.findall(r"(\w+) = (.*)", options)]
    if Path(f"{fuzzer}.dict").exists():
        flags.append(f"-dict={fuzzer}.dict")
    with log.open("w") as output:
        process = subprocess.Popen(
            [fuzzer, *flags, "-entropic=0", f"-max_total_time={seconds}",
             f"-artifact_prefix={fuzzer}-", corpus], stderr=output)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise Finding(f"{fuzzer.name} failed; see {log}")
    ((runs, edges),) = re.findall(r"#(\d+)\s+DONE\s+cov: (\d+)",
                                  log.read_text(errors="replace"))
    return Round(build, corpus.name, round(usage.ru_utime + usage.ru_stime),
                 int(runs), int(edges))
