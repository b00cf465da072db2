"""The nginx configuration that is shipped, in front of two instances."""

import contextlib
import os
import shutil
import signal
import socket
import subprocess
import unittest

from harness import REJECTED, ServerTest, ask, canonical, wait_until
from project import PATIENCE, ROOT

MAIN = """daemon off; master_process off; pid nginx.pid;
events {}
http {
    access_log off;
    client_body_temp_path body; proxy_temp_path proxy;
    fastcgi_temp_path other; uwsgi_temp_path other; scgi_temp_path other;
    include bmpsan.conf;
}
"""


class BehindNginx(ServerTest):
    def setUp(self):
        self.instances = [self.start("--workers=1", "--queue=1")
                          for _ in range(2)]
        # Bound but not listening, it keeps the port from all but nginx.
        reserved = socket.socket()
        self.addCleanup(reserved.close)
        reserved.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        reserved.bind(("127.0.0.1", 0))
        self.port = reserved.getsockname()[1]

        site = (ROOT / "tools/server/deploy/nginx.conf").read_text()
        for number, each in enumerate([self, *self.instances]):
            site = site.replace(f":{8080 + number}", f":{each.port}")
        folder = self.folder()
        (folder / "bmpsan.conf").write_text(site)
        (folder / "nginx.conf").write_text(MAIN)
        nginx = subprocess.Popen([
            shutil.which("nginx") or "/usr/sbin/nginx", "-p", folder,
            "-e", "error.log", "-c", "nginx.conf"])
        self.addCleanup(nginx.wait, PATIENCE)
        self.addCleanup(nginx.terminate)
        wait_until(self.is_healthy)

    def is_healthy(self):
        with contextlib.suppress(ConnectionRefusedError):
            return ask(self.port, "/healthz").status == 200

    def expect_service(self):
        file = canonical(1000)
        for _ in range(4):
            self.assertTrue(ask(self.port, "/v1/sanitize", file).body == file)
            self.assertEqual(ask(self.port, "/v1/sanitize", REJECTED).status,
                             422)

    def test_both_serve_and_one_may_stop(self):
        self.expect_service()
        for instance in self.instances:
            self.assertIn("id", instance.log(path="/v1/sanitize")[0])
        self.assertEqual(ask(self.port, "/metrics").status, 404)
        self.instances[0].stop()
        self.expect_service()

    def test_a_busy_instance_is_passed_over(self):
        busy = self.instances[0]
        worker, _ = busy.occupy()
        self.expect_service()
        wait_until(lambda: busy.log(status=503))
        os.kill(worker, signal.SIGCONT)


if __name__ == "__main__":
    unittest.main()
