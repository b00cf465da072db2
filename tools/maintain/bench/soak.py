"""Loads two servers on loopback while their workers are killed at random.

    python3 -m bench.soak FOLDER-OF-PROGRAMS [SECONDS|--quick]

Fails on a wrong answer, on more lost requests than kills, and on growth.
The cases of soak_pressure.py come first.
"""

import contextlib
import os
import random
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tables import print_heading, print_row

from .server_process import children, serving, status, status_number
from .soak_pressure import withstands_pressure
from .soak_requests import Client, WorkerLost

WORKERS = 2
CLIENTS = 4
REQUESTS_A_ROUND = 25  # Of each client.
KILLS_A_ROUND = 3
SECONDS_A_ROUND = 5  # Most of it is rest.
LEAST_ROUNDS = 6

# How far each may vary in a server that leaks nothing: by the allocator's
# slack, and by how many zygotes, workers and closing connections it has.
TOLERANCES = {"memory, KiB": 16 << 10, "descriptors": 6 * WORKERS + CLIENTS,
              "threads": CLIENTS, "child processes": 3 * WORKERS}


def kill_child(parent: int, child: int) -> bool:
    """A pidfd makes sure that no other process has reused the id."""
    with contextlib.suppress(OSError), contextlib.ExitStack() as stack:
        process = os.pidfd_open(child)
        stack.callback(os.close, process)
        if (status_number(child, "PPid") == parent
                and status(child, "State") != "Z"):
            signal.pidfd_send_signal(process, signal.SIGKILL)
            return True
    return False


class ServerUnderLoad:
    def __init__(self, pid: int, url: str) -> None:
        self.pid = pid
        self.clients = [Client(url.removeprefix("http://"),
                               random.getrandbits(64)) for _ in range(CLIENTS)]
        self.requests = self.lost = self.kills = 0
        self.samples: dict[str, list[int]] = {name: [] for name in TOLERANCES}

    def warm_up(self, threads: ThreadPoolExecutor) -> None:
        for _ in range(3):
            list(threads.map(Client.large, self.clients))

    @staticmethod
    def send_round(client: Client) -> int:
        lost = 0
        for _ in range(REQUESTS_A_ROUND):
            try:
                client.any_request()
            except WorkerLost:
                lost += 1
        return lost

    def run_round(self, threads: ThreadPoolExecutor) -> None:
        losses = threads.map(self.send_round, self.clients)
        for _ in range(KILLS_A_ROUND):
            time.sleep(random.uniform(0, 0.03))
            victims = children(self.pid)
            random.shuffle(victims)
            self.kills += any(kill_child(self.pid, each) for each in victims)
        self.lost += sum(losses)
        self.requests += CLIENTS * REQUESTS_A_ROUND
        for samples, value in zip(self.samples.values(), (
                status_number(self.pid, "VmRSS"),
                len(os.listdir(f"/proc/{self.pid}/fd")),
                status_number(self.pid, "Threads"), len(children(self.pid)))):
            samples.append(value)

    def print_results(self) -> bool:
        print(f"{self.requests:,} requests, none with a wrong answer; "
              f"{self.lost:,} lost to {self.kills:,} kills\n")
        sound = self.lost <= self.kills and self.kills > 0
        print_heading("", "first third", "second", "last", "")
        for name, samples in self.samples.items():
            count = len(samples) // 3
            thirds = samples[:count], samples[count:-count], samples[-count:]
            flat = min(thirds[2]) <= max(thirds[0]) + TOLERANCES[name]
            sound &= flat
            print_row(name, *(f"{min(each):,} to {max(each):,}"
                              for each in thirds), "flat" if flat else "GROWS")
        return sound


def soak(programs: Path, seconds: int) -> bool:
    with contextlib.ExitStack() as stack:
        servers = {
            option: ServerUnderLoad(*stack.enter_context(
                serving(programs, f"--workers={WORKERS} {option}")))
            for option in ("--worker-files=1", "--worker-files=20")}
        threads = stack.enter_context(ThreadPoolExecutor(CLIENTS))
        for server in servers.values():
            server.warm_up(threads)
        end = time.monotonic() + seconds
        rounds = 0
        while rounds < LEAST_ROUNDS or time.monotonic() < end:
            rest_until = min(time.monotonic() + SECONDS_A_ROUND, end)
            for server in servers.values():
                server.run_round(threads)
            rounds += 1
            time.sleep(max(0, rest_until - time.monotonic()))
        sound = True
        for option, server in servers.items():
            print(f"\n{option}: ", end="")
            sound &= server.print_results()
    return sound


if __name__ == "__main__":
    length = sys.argv[2] if len(sys.argv) > 2 else "3600"
    folder, quick = Path(sys.argv[1]), length == "--quick"
    withstood = withstands_pressure(folder, quick)
    sys.exit(not (soak(folder, 0 if quick else int(length)) and withstood))
