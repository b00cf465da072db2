"""Starts a server, and reads what /proc says of it and its children."""

import contextlib
import os
import signal
import subprocess
from collections.abc import Iterator
from pathlib import Path

WORKER = "bmpsan-worker"


def status(pid: int, name: str) -> str:
    """The first word of a line of /proc/PID/status; "" if there is none."""
    with contextlib.suppress(OSError):
        for line in Path(f"/proc/{pid}/status").read_text().splitlines():
            if line.startswith(name + ":"):
                return "".join(line.split()[1:2])
    return ""


def status_number(pid: int, name: str) -> int:
    return int(status(pid, name) or 0)


def parent_of(pid: str) -> int:
    with contextlib.suppress(OSError), open(f"/proc/{pid}/stat", "rb") as stat:
        return int(stat.read().rpartition(b")")[2].split()[1])
    return 0


def children(pid: int) -> list[int]:
    return [int(name) for name in os.listdir("/proc")
            if name.isdigit() and parent_of(name) == pid]


def is_ending(pid: int) -> bool:
    """On a busy machine, a killed process takes a while to become a zombie."""
    pending = int(status(pid, "ShdPnd") or "0", 16)
    was_killed = pending & (1 << (signal.SIGKILL - 1)) != 0
    return was_killed or status(pid, "State") in ("Z", "X", "")


def living(pid: int, name: str) -> list[int]:
    """Its children of that name, without those that have been killed."""
    return [child for child in children(pid)
            if status(child, "Name") == name and not is_ending(child)]


@contextlib.contextmanager
def serving(programs: Path, options: str,
            log: int = subprocess.DEVNULL) -> Iterator[tuple[int, str]]:
    """Gives the server's process id and its URL."""
    with subprocess.Popen(
            [str(programs / "bmpsan-server"), "--listen=127.0.0.1:0",
             *options.split()], stdout=log,
            stderr=subprocess.PIPE, text=True) as server:
        try:
            assert server.stderr is not None
            yield server.pid, server.stderr.readline().split()[-1]
        finally:
            server.terminate()
