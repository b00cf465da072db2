"""Requests whose right answers are known, and fit no other request."""

import http.client
import json
import random
import re
from collections.abc import Callable
from typing import NamedTuple

from .bmp_files import header

# Pixel values from 0 to 7 cannot spell a signature, nor a CRLF, which could be
# taken for text-mode-damage.
LOW_BITS = bytes(byte & 0x07 for byte in range(256))


class Reply(NamedTuple):
    status: int
    body: bytes


class WorkerLost(Exception):
    """The server says that it lost a worker, and gives no verdict."""


class WrongAnswer(Exception):
    pass


def require(condition: bool, reply: Reply) -> None:
    if not condition:
        raise WrongAnswer(f"{reply.status} {reply.body[:300]!r}")


class Client:
    """Keeps its connection for as long as the server does."""

    def __init__(self, address: str, seed: int) -> None:
        self.connection = http.client.HTTPConnection(address, timeout=120)
        self.rng = random.Random(seed)

    def ask(self, path: str, body: bytes | list[bytes] | None = None,
            content_type: str = "image/bmp") -> Reply:
        self.connection.request("GET" if body is None else "POST", path, body,
                                {"Content-Type": content_type})
        response = self.connection.getresponse()
        reply = Reply(response.status, response.read())
        if reply.status in (500, 503) and b"the worker " in reply.body:
            require("Bmpsan-Verdict" not in response.headers, reply)
            raise WorkerLost
        return reply

    def rows(self, width: int, height: int) -> list[bytes]:
        """All differ, from each other and from any other request's."""
        stride = 3 * width
        noise = self.rng.randbytes(stride + height).translate(LOW_BITS)
        return [noise[row:row + stride] for row in range(height)]

    def sanitize(self, width: int, height: int) -> None:
        # Defusing would change or refuse a header that spells an opener.
        while re.search(rb"<[^\0]|\{", header(width, height)):
            height += 1
        rows = self.rows(width, height)
        order = self.rng.choice([1, -1])
        file = header(width, order * height) + b"".join(rows[::order])
        file += b"trailer"
        chunked = self.rng.random() < 0.3
        reply = self.ask("/v1/sanitize",
                         [file[:9], file[9:]] if chunked else file)
        require(reply == (200, header(width, height) + b"".join(rows)), reply)

    def small(self) -> None:
        self.sanitize(4 * self.rng.randint(4, 32), self.rng.randint(1, 99))

    def large(self) -> None:
        """Too large for the socket, so it crosses in shared memory."""
        self.sanitize(1024, self.rng.randint(350, 600))

    def report(self, path: str, cut: int, status: int, verdict: str) -> None:
        height = self.rng.randint(9, 999)
        file = header(16, height) + b"".join(self.rows(16, height))
        file = file[:len(file) - cut]
        name = self.rng.randbytes(8).hex()
        reply = self.ask(
            path, b'--cut\r\nContent-Disposition: form-data; name="f"; '
            b'filename="%s"\r\n\r\n%s\r\n--cut--\r\n' % (name.encode(), file),
            "multipart/form-data; boundary=cut")
        require(reply.status == status, reply)
        said = json.loads(reply.body)
        require((said["file"], said["size"], said["verdict"])
                == (name, len(file), verdict), reply)

    def valid(self) -> None:
        self.report("/v1/check", 0, 200, "valid")

    def rejected(self) -> None:
        self.report("/v1/sanitize", 99, 422, "rejected")

    def over_limit(self) -> None:
        self.report("/v1/sanitize?max-side=8", 0, 413, "over-limit")

    def hang_up(self) -> None:
        """Leaves in mid-upload, or before the answer."""
        file = header(64, 64) + b"".join(self.rows(64, 64))
        self.connection.request(
            "POST", "/v1/sanitize", file[:self.rng.choice([99, len(file)])],
            {"Content-Length": str(len(file))})
        self.connection.close()

    def watch(self) -> None:
        reply = self.ask(self.rng.choice(["/healthz", "/metrics"]))
        require(reply.status == 200, reply)

    def any_request(self) -> None:
        shares: dict[Callable[[], None], int] = {
            self.small: 55, self.large: 5, self.valid: 15, self.rejected: 10,
            self.over_limit: 5, self.hang_up: 7, self.watch: 3}
        self.rng.choices(list(shares), list(shares.values()))[0]()
