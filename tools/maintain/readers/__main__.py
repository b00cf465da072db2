"""Each stand-in must work as the plain output, and fail as the defused one."""

import argparse
import http.server
import resource
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path

from browser import dom_of
from tables import print_heading, print_row

from . import stand_ins

Reader = Callable[[Path], bool]  # Whether the file made it say 42.

UNZIP_IN_PYTHON = """import sys, zipfile
print(zipfile.ZipFile(sys.argv[1]).read("answer.txt"))"""
RENDER_IN_PYTHON = """import sys, jinja2
print(jinja2.Template(open(sys.argv[1], encoding="latin-1").read()).render())
"""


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
            self.wfile.write(path.read_bytes() if self.path == "/" else b"")

        def log_message(self, format: str, *arguments: object) -> None:
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        dom = dom_of(f"http://127.0.0.1:{server.server_port}/",
                     "--timeout=3000")
        server.shutdown()
    return "<title>42</title>" in dom


def works(bmpsan: str, file: bytes, reader: Reader, *options: str) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "stored.bmp")
        subprocess.run([bmpsan, "sanitize", *options, "-", path], input=file,
                       capture_output=True, check=True, timeout=60)
        return reader(path)


def main() -> int:
    parser = argparse.ArgumentParser(prog="tools/dev readers")
    parser.add_argument("bmpsan", help=argparse.SUPPRESS)
    parser.add_argument("--quick", action="store_true", help="skip Chromium")
    parser.add_argument("--old-php", metavar="PATH", help="a PHP before 7.4")
    given = parser.parse_args()

    zips = stand_ins.ZIP | stand_ins.ODD_ZIP
    trials = [
        ("PHP", command("php", "-n"), stand_ins.PHP),
        ("unzip", command("unzip", "-p"), zips),
        ("zipfile", command(sys.executable, "-c", UNZIP_IN_PYTHON), zips),
        ("7z", command("7z", "e", "-so", "-tzip"), stand_ins.ZIP),
        ("pdftotext", command("pdftotext", after=("-",)), stand_ins.PDF),
        ("Jinja", command(sys.executable, "-c", RENDER_IN_PYTHON),
         stand_ins.TEMPLATE)]
    if given.old_php:
        trials.append(("old PHP", command(given.old_php, "-n", "-d",
                                          "display_errors=stderr"),
                       stand_ins.OLD_PHP))
    if not given.quick:
        trials.append(("Chromium", chromium, stand_ins.HTML))

    print_heading("reader", "stand-in", "plain output", "defused")
    all_well = True
    for name, reader, files in trials:
        for title, file in files.items():
            outcomes = [works(given.bmpsan, file, reader, option) for option in
                        ("--allow=payload-in-output", "--defuse")]
            print_row(name, title,
                      *("works" if each else "fails" for each in outcomes))
            all_well &= outcomes == [True, False]
    return 0 if all_well else 1


sys.exit(main())
