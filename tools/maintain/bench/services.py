"""Measures the sandbox and the server, and prints tables for the docs.

    python3 -m bench.services sandbox-cost|load FOLDER-OF-PROGRAMS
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

from .noise import write_noise

SECONDS = 6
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


def sandbox_cost(programs: Path, folder: Path) -> None:
    small = str(write_noise(folder / "small.bmp", 64, 64))
    large = str(write_noise(folder / "large.bmp", 8192, 8192))
    in_turn = ["check", "--jobs=1"]
    print_heading("run", "without", "with `--sandbox`")
    for title, arguments in (
            ("`check`, one file of 12 KiB", ["check", small]),
            ("`check`, 1,000 such files", in_turn + [small] * 1000),
            ("`check --worker-files 1`, 100 such files",
             in_turn + ["--worker-files=1"] + [small] * 100),
            ("`check`, one file of 192 MiB", ["check", large]),
            ("`sanitize`, the same", ["sanitize", large, "/dev/null"])):
        command = [str(programs / "bmpsan"), *arguments]
        times: dict[str, list[float]] = {"--no-sandbox": [], "--sandbox": []}
        for flag in list(times) * RUNS:
            times[flag].append(milliseconds(command + [flag]))
        print_row(title, *[f"{statistics.median(each):,.1f} ms"
                           for each in times.values()])


def status_number(pid: int, name: str) -> int:
    """A line of /proc/PID/status; 0 if the process has gone."""
    with contextlib.suppress(OSError):
        for line in Path(f"/proc/{pid}/status").read_text().splitlines():
            if line.startswith(name + ":"):
                return int(line.split()[1])
    return 0


def children(pid: int) -> list[int]:
    return [int(name) for name in os.listdir("/proc")
            if name.isdigit() and status_number(int(name), "PPid") == pid]


def load_row(server: int, wrk_command: list[str], kills: bool) -> list[str]:
    killed = worker_kib = 0
    with subprocess.Popen(wrk_command, stdout=subprocess.PIPE) as wrk:
        for _ in range(SECONDS - 1):
            time.sleep(1)
            workers = children(server)
            worker_kib = max([worker_kib] + [
                status_number(worker, "VmHWM") for worker in workers])
            if kills and workers:
                with contextlib.suppress(ProcessLookupError):
                    os.kill(workers[0], signal.SIGKILL)
                    killed += 1
        last_line = wrk.communicate()[0].splitlines()[-1]
    rate, p99, failed, total = map(float, last_line.split())
    return [f"{rate:,.0f}", f"{p99:.1f} ms",
            f"{failed:,.0f} of {total:,.0f}"
            + (f", for {killed} kills" if kills else ""),
            f"{status_number(server, 'VmHWM') / 1024:.0f} MiB",
            f"{worker_kib / 1024:.0f} MiB"]


def load(programs: Path, folder: Path) -> None:
    print_heading("request", "a second", "p99", "failed", "server", "a worker")
    for title, path, side, options, kills in (
            ("check, 12 KiB", "check", 64, "", False),
            ("sanitize, 12 KiB", "sanitize", 64, "", False),
            ("the same, a worker killed each second", "sanitize", 64,
             "", True),
            ("the same, `--worker-files 1`", "sanitize", 64,
             "--worker-files=1", False),
            ("sanitize, 3 MiB", "sanitize", 1024, "", False)):
        script = folder / "post.lua"
        body = write_noise(folder / "body.bmp", side, side)
        script.write_text(WRK_SCRIPT % body)
        with subprocess.Popen(
                [str(programs / "bmpsan-server"), "--listen=127.0.0.1:0",
                 *options.split()], stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE, text=True) as server:
            try:
                assert server.stderr is not None
                url = server.stderr.readline().split()[-1]
                print_row(title, *load_row(
                    server.pid, ["wrk", "-t1", "-c16", f"-d{SECONDS}s", "-s",
                                 str(script), f"{url}/v1/{path}"], kills))
            finally:
                server.terminate()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        {"sandbox-cost": sandbox_cost, "load": load}[sys.argv[1]](
            Path(sys.argv[2]), Path(scratch))
