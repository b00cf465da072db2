"""c-icap, Squid and an origin server, each on a free port of loopback."""

import contextlib
import http.server
import os
import shutil
import signal
import socket
import subprocess
import threading
import time

from project import PATIENCE, ROOT

ICAP_TOOLS = ROOT / "tools/icap"

# Nothing but the origin may be reached, and addresses need no look-up.
SQUID = """
http_port 127.0.0.1:{port}
acl origin_host dstdomain -n 127.0.0.1
acl origin_port port {origin}
http_access allow origin_host origin_port
http_access deny all
visible_hostname localhost
dns_nameservers 127.0.0.1
udp_incoming_address 127.0.0.1
pinger_enable off
digest_generation off
cache deny all
pid_filename none
access_log none
cache_log /dev/null
netdb_filename none
shutdown_lifetime 0 seconds
"""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextlib.contextmanager
def running(command, port, log):
    """Waits until it listens, and ends it with its children."""
    with log.open("ab") as out:
        process = subprocess.Popen(command, stdout=out, stderr=out,
                                   start_new_session=True)
    try:
        deadline = time.monotonic() + PATIENCE
        while not listens(port):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"it did not start:\n{log.read_text()}")
            time.sleep(0.02)
        yield
    finally:
        # SIGTERM first, so that it removes its shared memory.
        process.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(PATIENCE)
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@contextlib.contextmanager
def c_icap(build, folder, *lines):
    port = free_port()
    command = [ICAP_TOOLS / "serve.sh", build, folder / f"icap-{port}",
               str(port), *lines]
    with running(command, port, folder / f"icap-{port}.log"):
        yield port


@contextlib.contextmanager
def squid(folder, icap_port, origin_port):
    port = free_port()
    shipped = (ICAP_TOOLS / "squid.conf").read_text()
    conf = folder / "squid.conf"
    conf.write_text(SQUID.format(port=port, origin=origin_port)
                    + shipped.replace(":1344/", f":{icap_port}/"))
    program = shutil.which("squid") or "/usr/sbin/squid"
    command = [program, "-N", "-d1", "-n", f"bmpsan{port}", "-f", conf]
    with running(command, port, folder / "squid.log"):
        yield port


class Handler(http.server.BaseHTTPRequestHandler):
    """GET gives the server's `reply`; POST adds to its `uploads`."""

    protocol_version = "HTTP/1.1"

    def do_GET(self):
        self.answer(*self.server.reply)

    def do_POST(self):
        if "Content-Length" in self.headers:
            body = self.rfile.read(int(self.headers["Content-Length"]))
        else:
            body = b"".join(iter(self.read_chunk, b""))
        self.server.uploads.append((self.headers, body))
        self.answer(200, {}, b"stored")

    def read_chunk(self):
        return self.rfile.read(int(self.rfile.readline(), 16) + 2)[:-2]

    def answer(self, status, headers, body):
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def origin():
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.uploads = []
        threading.Thread(target=server.serve_forever, args=(0.02,)).start()
        try:
            yield server
        finally:
            server.shutdown()
