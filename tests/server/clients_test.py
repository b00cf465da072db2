"""Forms as real clients send them, and the examples in other languages."""

import json
import os
import subprocess
import unittest

import requests

import browser
import servers
from harness import REJECTED, REPAIRABLE, ServerTest, wait_until
from project import BIN, PATIENCE, ROOT, UPLOAD, program

NAMES = ["Gr\u00f6\u00dfe; 5%.bmp", "\u5199\u771f \U0001f5bc.bmp"]

FILL_FORM = """
const form = new FormData();
form.append("note", "a field");
form.append("file", new Blob([new Uint8Array(%s)]), %s);
"""


def form_script(name):
    return FILL_FORM % (list(REPAIRABLE), json.dumps(name))


class Forms(ServerTest):
    def assert_understood(self, send):
        server = self.start()
        for name in NAMES:
            send(f"http://127.0.0.1:{server.port}/v1/sanitize", name)
        wait_until(lambda: len(server.log()) == len(NAMES))
        self.assertEqual(
            [(line["status"], line["verdict"], line["file"])
             for line in server.log()],
            [(200, "repairable", name) for name in NAMES])

    def test_from_curl(self):
        self.assert_understood(lambda url, name: subprocess.run(
            ["curl", "-qsS", "--noproxy", "*", "-o", os.devnull, "-F", "a=b",
             "-F", f'file=@-;filename="{name}"', url],
            input=REPAIRABLE, check=True, timeout=PATIENCE))

    def test_from_requests(self):
        with requests.Session() as session:
            session.trust_env = False
            self.assert_understood(lambda url, name: session.post(
                url, params={"strict": False, "deny": ["not-bmp"]},
                data={"a": "b"}, files={"file": (name, REPAIRABLE)},
                timeout=PATIENCE))

    def test_from_nodes_fetch(self):
        self.assert_understood(lambda url, name: subprocess.run(
            ["node", "-"], check=True, timeout=PATIENCE, text=True,
            input=form_script(name) + f"""
                fetch("{url}", {{method: "POST", body: form}})
                    .then((answer) => answer.arrayBuffer());"""))

    def test_from_chromium(self):
        def send(url, name):
            # It waits for the answer, which another origin may not read.
            page = f"""<script>{form_script(name)}
                const request = new XMLHttpRequest();
                request.open("POST", "{url}", false);
                request.send(form);</script>"""
            origin.reply = (200, {"Content-Type": "text/html"}, page.encode())
            browser.dom_of(f"http://127.0.0.1:{origin.server_port}/")

        with servers.origin() as origin:
            self.assert_understood(send)


class Examples(ServerTest):
    def assert_sanitizes(self, *command, **how):
        good, bad = (
            subprocess.run(command, input=upload, capture_output=True,
                           timeout=PATIENCE, **how)
            for upload in (REPAIRABLE, REJECTED))
        self.assertEqual(good.returncode, 0, good.stderr)
        self.assertEqual(good.stdout, program(
            "sanitize", "--preset=documents", UPLOAD, "-").stdout)
        self.assertNotEqual(bad.returncode, 0)
        self.assertIn(b"rle-run-overrun", bad.stderr)
        self.assertEqual(bad.stdout, b"")

    def url(self):
        return f"http://127.0.0.1:{self.start('--preset=documents').port}"

    def test_go(self):
        built = self.folder() / "sanitize"
        subprocess.run(["go", "build", "-o", built,
                        ROOT / "examples/go/sanitize.go"], check=True)
        self.assert_sanitizes(built, self.url())

    def test_java(self):
        self.assert_sanitizes("java", ROOT / "examples/java/Sanitize.java",
                              self.url())

    def test_php(self):
        self.assert_sanitizes(
            "sh", "-c", 'cat > "$1" && php "$0" "$1" clean && cat clean',
            ROOT / "examples/php/sanitize.php", "-a name.bmp",
            cwd=self.folder(),
            env={**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}"})


if __name__ == "__main__":
    unittest.main()
