"""Forms as real clients send them, with names that are not ASCII."""

import json
import os
import subprocess
import unittest

import requests

import browser
import servers
from harness import REPAIRABLE, ServerTest, wait_until
from project import PATIENCE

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


if __name__ == "__main__":
    unittest.main()
