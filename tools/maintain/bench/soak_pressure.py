"""What the server must withstand with the options of the Kubernetes manifest.

Each case prints what it saw, and says whether that is within the bounds of
docs/server.md. The quick form has a quarter of the memory and of each size.
"""

import contextlib
import http.client
import os
import re
import signal
import socket
import struct
import subprocess
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .bmp_files import black_rle8, header
from .server_process import (WORKER, children, living, serving, status,
                             status_number)
from .soak_requests import Client, require

MANIFEST = Path(__file__).parents[2] / "server/deploy/kubernetes.yaml"
MIB = 1 << 20
MAX_IDLE_MIB = 32
PATIENCE = 20  # Seconds, and less than a worker's timeout.


def manifest_options() -> dict[str, str]:
    (words,) = re.findall(r"args: \[(.*)\]", MANIFEST.read_text())
    return dict(re.findall(r'(--[a-z-]+), "?(\w+)', words))


def soon(condition: Callable[[], object]) -> bool:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.02)
    return True


def black(size: int) -> bytes:
    """A canonical file of about `size` bytes."""
    height = size // (3 * 4096)
    return header(4096, height) + bytes(3 * 4096 * height)


class Server:
    def __init__(self, pid: int, url: str, max_held: int) -> None:
        self.pid, self.max_held = pid, max_held
        self.address = url.removeprefix("http://")

    @contextlib.contextmanager
    def connect(self) -> Iterator[Client]:
        client = Client(self.address, 0)
        client.connection.timeout = PATIENCE
        with contextlib.closing(client.connection):
            yield client

    def echo(self, file: bytes) -> int:
        """The status for a canonical file, which must come back as it is.

        It is 0 if the server drops us, as it may on a machine so busy that we
        stall for a second.
        """
        with self.connect() as client:
            try:
                reply = client.ask("/v1/sanitize", file)
            except (ConnectionError, http.client.IncompleteRead):
                return 0
        require(reply.status == 503 or reply == (200, file), reply)
        return reply.status

    def metric(self, name: str) -> int:
        with self.connect() as client:
            found = re.search(rf"(?m)^bmpsan_{name} (\d+)",
                              client.ask("/metrics").body.decode())
        return int(found[1]) if found else 0

    def mebibytes(self, field: str) -> int:
        return status_number(self.pid, field) >> 10


def many_large_uploads(server: Server, scale: float) -> bool:
    children_kib = 0
    sound = True
    for clients, size in (100, 12e6), (6, 130e6):
        file = black(int(size * scale))
        with ThreadPoolExecutor(clients) as threads:
            posts = [threads.submit(server.echo, file)
                     for _ in range(3 * clients)]
            while not all(post.done() for post in posts):
                children_kib = max(children_kib, sum(
                    status_number(child, "VmHWM")
                    for child in children(server.pid)))
                time.sleep(0.2)
        statuses = Counter(post.result() for post in posts)
        print(f"{clients} clients post {len(file) / 1e6:.0f} MB three times: "
              f"{statuses[200]} served, {statuses[503]} told to retry, "
              f"{statuses[0]} dropped")
        sound &= statuses[200] > 0
    peak = server.mebibytes("VmHWM")
    time.sleep(1.5)
    sound &= soon(lambda: server.mebibytes("VmRSS") <= MAX_IDLE_MIB)
    print(f"--max-held {server.max_held // MIB}M: {peak} MiB at the peak, "
          f"{server.mebibytes('VmRSS')} MiB when idle; "
          f"its children took {children_kib >> 10} MiB")
    sound &= server.echo(black(MIB)) == 200
    return sound and peak * MIB <= 1.25 * server.max_held


def slow_readers_of_large_answers(server: Server, scale: float) -> bool:
    """Three would fill the memory, and smaller ones try for what is left."""
    done = threading.Event()

    def read_slowly(answer: http.client.HTTPResponse) -> None:
        while not done.wait(0.1):
            answer.read(30_000)

    with contextlib.ExitStack() as stack:
        threads = stack.enter_context(ThreadPoolExecutor(8))
        for share in 3.02, 3.02, 3.02, 4, 8, 16, 32:
            connection = stack.enter_context(server.connect()).connection
            height = int(server.max_held / share) // (3 * 7680)
            connection.request("POST", "/v1/sanitize",
                               black_rle8(7680, height))
            threads.submit(read_slowly, connection.getresponse())
        stack.callback(done.set)
        held = server.metric("held_bytes")
        file = black(int(4e6 * scale))
        served = sum(server.echo(file) == 200 for _ in range(155))
    print(f"slow readers hold {held // MIB} MiB: {served} of 155 uploads "
          f"of {len(file) / 1e6:.0f} MB are served")
    return held > server.max_held // 2 and served == 155


def clients_that_have_gone(server: Server, scale: float) -> bool:
    """A stopped worker stands for a file that takes long."""
    file = black(100_000)
    soon(lambda: living(server.pid, WORKER))
    (worker,) = living(server.pid, WORKER)
    os.kill(worker, signal.SIGSTOP)
    with contextlib.ExitStack() as stack:
        for _ in range(4):
            connection = stack.enter_context(server.connect()).connection
            connection.request("POST", "/v1/sanitize", file)
            connection.sock.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER,
                                       struct.pack("ii", 1, 0))
        queued = soon(lambda: server.metric("queued_requests") == 3)
    dropped = soon(lambda: server.metric("held_bytes") == 0)
    print("four clients reset their connections: their work is",
          "dropped" if dropped else "STILL HELD")
    return queued and dropped and server.echo(file) == 200


def an_unread_log(server: Server, scale: float) -> bool:
    with server.connect() as client:
        for _ in range(1000):
            client.ask("/" + "%01" * 256)
    dropped = server.metric("dropped_log_lines_total")
    served = server.echo(black(100_000)) == 200
    os.kill(server.pid, signal.SIGTERM)
    ended = soon(lambda: status(server.pid, "State") == "Z")
    print(f"nobody reads the log: {dropped} lines are dropped, and SIGTERM",
          "ends the server" if ended else "IS IGNORED")
    return dropped > 0 and served and ended


def withstands_pressure(programs: Path, quick: bool) -> bool:
    scale = 0.25 if quick else 1
    options = manifest_options() | {"--preset": "upload"}
    max_held = int(int(options["--max-held"].removesuffix("M")) * MIB * scale)
    options["--max-held"] = str(max_held)
    words = " ".join(map("=".join, options.items()))
    sound = True
    for case, more, log in (
            (many_large_uploads, "", subprocess.DEVNULL),
            (slow_readers_of_large_answers, "", subprocess.DEVNULL),
            (clients_that_have_gone, " --workers=1", subprocess.DEVNULL),
            (an_unread_log, "", subprocess.PIPE)):
        with serving(programs, words + more, log) as (pid, url):
            try:
                passed = case(Server(pid, url, max_held), scale)
            except (TimeoutError, ConnectionError) as error:
                print(repr(error))
                passed = False
        if not passed:
            print(f"FAILED: {case.__name__}")
        sound &= passed
    return sound
