"""Bytes that a proxy takes for a body must never run as a request."""

import contextlib
import re
import socket
import unittest

from harness import REPAIRABLE, ServerTest, head, read_reply

START = b"POST /v1/check HTTP/1.1\r\nHost: localhost\r\n"
BODY = b"GET /metrics HTTP/1.1\r\nHost: localhost\r\n\r\n"
LENGTH = b"Content-Length: %d\r\n" % len(BODY)
CHUNKED = b"Transfer-Encoding: chunked\r\n\r\n"

# What lies between START and BODY. Some parser takes BODY as part of each.
UNCLEAR = {
    "a space before the colon": LENGTH.replace(b":", b" :") + b"\r\n",
    "a tab before the colon": LENGTH.replace(b":", b"\t:") + b"\r\n",
    "a control character in the name": b"\v" + LENGTH + b"\r\n",
    "a folded length": LENGTH + b" x\r\n\r\n",
    "a length on the next line": LENGTH.replace(b" ", b"\r\n ") + b"\r\n",
    "a folded coding": b"Transfer-Encoding: chunked\r\n x\r\n\r\n",
    "a CR that ends a line": b"X: y\r" + LENGTH + b"\r\n",
    "a NUL in the length": LENGTH.replace(b" ", b" 0\0") + b"\r\n",
    "a line that starts with NUL": b"\0\r\n",
    "a line that starts with a colon": b":\r\n",
    "a trailer that starts with NUL": CHUNKED + b"0\r\n\0\r\n",
    "an LF in a chunk's extension": CHUNKED + b"0;\n\r\n",
    "two lengths": b"Content-Length: 0\r\n" + LENGTH + b"\r\n",
    "a length and a coding": LENGTH + CHUNKED + b"0\r\n\r\n",
}


def statuses(connection: socket.socket) -> list[bytes]:
    """Of all answers, up to the end of the connection or one to BODY."""
    text = b""
    with contextlib.suppress(ConnectionError):
        while b"# HELP" not in text and (more := connection.recv(1 << 16)):
            text += more
    return re.findall(rb"HTTP/1\.1 (\d+)", text)


class Framing(ServerTest):
    def test_that_is_unclear_ends_the_connection(self) -> None:
        server = self.start("--client-timeout=2")
        for name, lines in UNCLEAR.items():
            with self.subTest(name):
                answers = statuses(server.send(START + lines + BODY))
                self.assertEqual(len(answers), 1)
        self.assertEqual(server.log(path="/metrics"), [])

    def test_with_a_malformed_name_is_refused(self) -> None:
        server = self.start()
        for name in "Content-Length ", "Transfer-Encoding\t", "X Y", "X\v":
            reply = read_reply(server.send(head(0, f"{name}: 0\r\n")))
            self.assertEqual(reply.status, 400, name)

    def test_takes_every_character_that_a_name_may_have(self) -> None:
        reply = self.start().ask("/v1/check", REPAIRABLE,
                                 {"aZ09!#$%&'*+-.^_`|~": "x"})
        self.assertEqual(reply.status, 200)

    def test_an_answer_says_whether_the_connection_ends(self) -> None:
        connection = self.start().send(head(len(REPAIRABLE)) + REPAIRABLE)
        if read_reply(connection).headers["Connection"] == "close":
            self.assertEqual(connection.recv(1), b"")
        else:
            connection.sendall(BODY)
            self.assertEqual(read_reply(connection).status, 200)


if __name__ == "__main__":
    unittest.main()
