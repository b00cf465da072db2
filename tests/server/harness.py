"""Runs the real server on loopback, for the length of one test."""

import collections
import contextlib
import http.client
import json
import os
import pathlib
import signal
import socket
import struct
import subprocess
import tempfile
import time
import unittest

from prometheus_client.parser import text_string_to_metric_families

from project import BIN, OVERRUN, PATIENCE, UPLOAD, flat_picture

REPAIRABLE = UPLOAD.read_bytes()
REJECTED = OVERRUN.read_bytes()

Reply = collections.namedtuple("Reply", "status headers body")


def canonical(side):
    return flat_picture(side, grey=0x80)


def form(*parts):
    """The body and headers of a form of (filename or None, content)."""
    body = b""
    for filename, content in parts:
        body += b'--cut here\r\nContent-Disposition: form-data; name="f"'
        body += b'; filename="%s"' % filename if filename else b""
        body += b"\r\n\r\n" + content + b"\r\n"
    return body + b"--cut here--\r\n", {
        "Content-Type": 'multipart/form-data; boundary="cut here"'}


def head(length, extra="", path="sanitize"):
    return (f"POST /v1/{path} HTTP/1.1\r\nHost: localhost\r\n{extra}"
            f"Content-Length: {length}\r\n\r\n").encode()


def read_reply(connection):
    response = http.client.HTTPResponse(connection)
    response.begin()
    return Reply(response.status, response.headers, response.read())


def ask(port, path, body=None, headers=None, method=None):
    with contextlib.closing(http.client.HTTPConnection(
            "127.0.0.1", port, timeout=PATIENCE)) as connection:
        method = method or ("GET" if body is None else "POST")
        connection.request(method, path, body, headers or {})
        response = connection.getresponse()
        return Reply(response.status, response.headers, response.read())


def reset(connection):
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER,
                          struct.pack("ii", 1, 0))
    connection.close()


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return result


def name_state_and_parent(pid):
    try:
        stat = pathlib.Path(f"/proc/{pid}/stat").read_text()
    except OSError:
        return "", "X", 0
    start, _, rest = stat.rpartition(")")
    state, parent = rest.split()[:2]
    return start.partition("(")[2], state, int(parent)


def state_of(pid):
    return name_state_and_parent(pid)[1]


def children_of(parent):
    return [int(pid) for pid in os.listdir("/proc")
            if pid.isdigit() and name_state_and_parent(pid)[2] == parent]


class Server:
    def __init__(self, folder, options, command):
        self.log_path = folder / "log"
        with open(self.log_path, "wb") as log:
            self.process = subprocess.Popen(
                [*command, "--listen", "127.0.0.1:0", *options],
                stdout=log, stderr=subprocess.PIPE, text=True)
        line = self.process.stderr.readline()
        assert "listening on" in line, line
        self.port = int(line.rpartition(":")[2])
        self.connections = []

    def stop(self):
        for connection in self.connections:
            connection.close()
        if self.process.poll() is None:
            self.process.terminate()
            status = self.process.wait(PATIENCE)
            assert status == 0, self.process.stderr.read()
        self.process.stderr.close()

    def ask(self, *arguments, **named):
        return ask(self.port, *arguments, **named)

    def send(self, data):
        """Opens a connection, sends `data` and leaves it open."""
        connection = socket.create_connection(
            ("127.0.0.1", self.port), PATIENCE)
        self.connections.append(connection)
        connection.sendall(data)
        return connection

    def metric(self, name, **labels):
        text = self.ask("/metrics").body.decode()
        return sum(
            sample.value for family in text_string_to_metric_families(text)
            for sample in family.samples
            if sample.name == "bmpsan_" + name
            and labels.items() <= sample.labels.items())

    def log(self, **fields):
        """The whole lines so far that have these values."""
        lines = self.log_path.read_text("ascii").split("\n")[:-1]
        return [line for line in map(json.loads, lines)
                if fields.items() <= line.items()]

    def freeze_worker(self):
        """Stops the one worker, so that a request stays with it."""
        (worker,) = wait_until(lambda: [
            pid for pid in children_of(self.process.pid)
            if name_state_and_parent(pid)[:2] == ("bmpsan-worker", "S")])
        os.kill(worker, signal.SIGSTOP)
        wait_until(lambda: state_of(worker) == "T")
        return worker

    def occupy(self):
        """Leaves one request with the stopped worker and one in the queue."""
        worker = self.freeze_worker()
        connections = [self.send(head(len(REPAIRABLE)) + REPAIRABLE)
                       for _ in range(2)]
        wait_until(lambda: self.metric("queued_requests") == 1)
        return worker, connections


class ServerTest(unittest.TestCase):
    def folder(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        return pathlib.Path(folder.name)

    def start(self, *options, command=(BIN / "bmpsan-server",)):
        server = Server(self.folder(), options, command)
        self.addCleanup(server.stop)
        return server

    def assert_error(self, reply, status, words):
        self.assertEqual(reply.status, status, reply.body[:300])
        self.assertIn(words, json.loads(reply.body)["error"])
        self.assertNotIn("Bmpsan-Verdict", reply.headers)
