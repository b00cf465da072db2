"""Measures the sandbox and the server, and prints tables for the docs.

    python3 -m bench.services sandbox FOLDER-OF-PROGRAMS
    python3 -m bench.services server FOLDER-OF-PROGRAMS
"""

import contextlib
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tables import print_heading, print_row

from .bmp_files import write_noise
from .server_process import WORKER, living, serving, status_number

SECONDS = 3
ROUNDS = 3
RUNS = 9
WRK_SCRIPT = """
wrk.method = "POST"
wrk.body = io.open("%s", "rb"):read("*a")
function done(summary, latency)
  local e = summary.errors
  print(summary.requests / summary.duration * 1e6,
        latency:percentile(99) / 1e3,
        e.status + e.connect + e.read + e.write + e.timeout, summary.requests)
end
"""


def milliseconds(command: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL,
                   stderr=subprocess.DEVNULL)
    return (time.perf_counter() - start) * 1e3


def sandbox_cost(folder: Path, programs: Path) -> None:
    small = str(write_noise(folder / "small.bmp", 64, 64))
    large = str(write_noise(folder / "large.bmp", 8192, 8192))
    many = ["check", "--jobs=1"] + [small] * 1000
    rows = {"`check`, one file of 12 KiB": ["check", small],
            "`check`, 1,000 such files, in one worker":
                many + ["--worker-files=1000"],
            "the same, `--worker-files 1`": many + ["--worker-files=1"],
            "`check`, one file of 192 MiB": ["check", large],
            "`sanitize`, the same": ["sanitize", large, "/dev/null"]}
    commands = {(title, flag): [str(programs / "bmpsan"), *arguments, flag]
                for title, arguments in rows.items()
                for flag in ("--no-sandbox", "--sandbox")}
    times: dict[tuple[str, str], list[float]] = {key: [] for key in commands}
    for _ in range(RUNS):
        for key, command in commands.items():
            times[key].append(milliseconds(command))

    print_heading("run", "without", "with `--sandbox`", "ratio")
    for title in rows:
        plain, boxed = (statistics.median(times[title, flag])
                        for flag in ("--no-sandbox", "--sandbox"))
        print_row(title, f"{plain:,.1f} ms", f"{boxed:,.1f} ms",
                  f"{boxed / plain:.2f}")


class Load:
    """One row of the table, which is measured in several rounds."""

    def __init__(self, programs: Path, path: str, side: int, options: str = "",
                 kills: bool = False) -> None:
        self.programs, self.path, self.side = programs, path, side
        self.options, self.kills = options, kills
        self.rounds: list[list[float]] = []
        self.killed = self.server_kib = self.worker_kib = 0

    def run(self, folder: Path) -> None:
        script = folder / "post.lua"
        script.write_text(WRK_SCRIPT % write_noise(
            folder / "body.bmp", self.side, self.side))
        with serving(self.programs, self.options) as (server, url):
            with subprocess.Popen(
                    ["wrk", "-t1", "-c16", f"-d{SECONDS}s", "-s", str(script),
                     f"{url}/v1/{self.path}"], stdout=subprocess.PIPE) as wrk:
                for _ in range(SECONDS - 1):
                    time.sleep(1)
                    self.visit_workers(server)
                last_line = wrk.communicate()[0].splitlines()[-1]
            self.server_kib = max(self.server_kib,
                                  status_number(server, "VmHWM"))
        self.rounds.append([float(word) for word in last_line.split()])

    def visit_workers(self, server: int) -> None:
        workers = living(server, WORKER)
        self.worker_kib = max([self.worker_kib] + [
            status_number(worker, "VmHWM") for worker in workers])
        if self.kills and workers:
            with contextlib.suppress(ProcessLookupError):
                os.kill(workers[0], signal.SIGKILL)
                self.killed += 1

    def cells(self) -> list[str]:
        rate, p99, failed, total = zip(*self.rounds)
        return [f"{statistics.median(rate):,.0f}",
                f"{statistics.median(p99):.1f} ms",
                f"{sum(failed):,.0f} of {sum(total):,.0f}"
                + (f", for {self.killed} kills" if self.kills else ""),
                f"{self.server_kib / 1024:.0f} MiB",
                f"{self.worker_kib / 1024:.0f} MiB"]


def load(folder: Path, programs: Path) -> None:
    reused = Load(programs, "sanitize", 64, "--worker-files=1000")
    rows = {"check, 12 KiB": Load(programs, "check", 64),
            "sanitize, 12 KiB": Load(programs, "sanitize", 64),
            "the same, `--worker-files 1000`": reused,
            "that, and a worker killed each second": Load(
                programs, "sanitize", 64, reused.options, kills=True),
            "sanitize, 3 MiB": Load(programs, "sanitize", 1024)}
    for row in list(rows.values()) * ROUNDS:
        row.run(folder)
    print_heading("request", "a second", "p99", "failed", "server", "a worker")
    for title, row in rows.items():
        print_row(title, *row.cells())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        measure = {"sandbox": sandbox_cost, "server": load}[sys.argv[1]]
        measure(Path(scratch), Path(sys.argv[2]))
