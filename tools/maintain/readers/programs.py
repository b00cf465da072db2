"""Real readers, each of which tells whether a file made it say 42."""

import http.server
import resource
import subprocess
import threading
import time
from collections.abc import Callable
from pathlib import Path

from browser import dom_of

Reader = Callable[[Path], bool]

UNZIP_IN_PYTHON = """import sys, zipfile
print(zipfile.ZipFile(sys.argv[1]).read("answer.txt"))"""


def cap_memory() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))


def command(*words: str, after: tuple[str, ...] = ()) -> Reader:
    def read(path: Path) -> bool:
        # No path gets into the output, where its digits could count.
        return b"42" in subprocess.run(
            [*words, path.name, *after], cwd=path.parent, timeout=60,
            stdin=subprocess.DEVNULL, capture_output=True,
            preexec_fn=cap_memory).stdout
    return read


def chromium(path: Path) -> bool:
    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            if self.path == "/":
                self.wfile.write(path.read_bytes())
                # Focus comes with a frame, which must be drawn before the
                # page has loaded and is dumped.
                time.sleep(2)

        def log_message(self, format: str, *arguments: object) -> None:
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        dom = dom_of(f"http://127.0.0.1:{server.server_port}/")
        server.shutdown()
    return "<title>42</title>" in dom
