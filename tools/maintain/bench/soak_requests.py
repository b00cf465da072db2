"""Requests whose right answers are known, and fit no other request."""

import http.client
import json
import random
import struct
from collections.abc import Callable
from typing import NamedTuple

# No signature is spelt with these alone, and no CRLF, which with a trailer of
# the right length is the evidence for text-mode-damage.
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


def bmp(width: int, height: int, pixels: bytes) -> bytes:
    return struct.pack("<2sI4xIIiiHHII16x", b"BM", 54 + len(pixels), 54, 40,
                       width, height, 1, 24, 0, len(pixels)) + pixels


class Client:
    """Keeps its connection for as long as the server does."""

    def __init__(self, address: str, seed: int) -> None:
        self.connection = http.client.HTTPConnection(address, timeout=120)
        self.dice = random.Random(seed)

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
        noise = self.dice.randbytes(stride + height).translate(LOW_BITS)
        return [noise[row:row + stride] for row in range(height)]

    def sanitize(self, width: int, height: int) -> None:
        rows = self.rows(width, height)
        order = self.dice.choice([1, -1])
        file = bmp(width, order * height, b"".join(rows[::order])) + b"trailer"
        chunked = self.dice.random() < 0.3
        reply = self.ask("/v1/sanitize",
                         [file[:9], file[9:]] if chunked else file)
        require(reply == (200, bmp(width, height, b"".join(rows))), reply)

    def small(self) -> None:
        self.sanitize(4 * self.dice.randint(4, 32), self.dice.randint(1, 99))

    def large(self) -> None:
        """Too large for the socket, so it crosses in shared memory."""
        self.sanitize(1024, self.dice.randint(350, 600))

    def report(self, path: str, cut: int, status: int, verdict: str) -> None:
        height = self.dice.randint(9, 999)
        file = bmp(16, height, b"".join(self.rows(16, height)))
        file = file[:len(file) - cut]
        name = self.dice.randbytes(8).hex()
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
        file = bmp(64, 64, b"".join(self.rows(64, 64)))
        self.connection.request(
            "POST", "/v1/sanitize", file[:self.dice.choice([99, len(file)])],
            {"Content-Length": str(len(file))})
        self.connection.close()

    def watch(self) -> None:
        reply = self.ask(self.dice.choice(["/healthz", "/metrics"]))
        require(reply.status == 200, reply)

    def any_request(self) -> None:
        shares: dict[Callable[[], None], int] = {
            self.small: 55, self.large: 5, self.valid: 15, self.rejected: 10,
            self.over_limit: 5, self.hang_up: 7, self.watch: 3}
        self.dice.choices(list(shares), list(shares.values()))[0]()
