"""PNG output, and the memory that its encoder holds."""

import json
import unittest

from harness import REPAIRABLE, ServerTest, canonical, wait_until
from project import UPLOAD, program


class Png(ServerTest):
    def test_is_the_programs(self) -> None:
        server = self.start()
        png = server.ask("/v1/sanitize?format=png", REPAIRABLE)
        self.assertEqual(png.headers["Content-Type"], "image/png")
        self.assertEqual(
            png.body, program("sanitize", "--format=png", UPLOAD, "-").stdout)
        report = json.loads(
            server.ask("/v1/check?format=png", REPAIRABLE).body)
        self.assertEqual(report["output"]["size"], len(png.body))

    def test_is_not_given_up_for_a_request(self) -> None:
        server = self.start("--format=png", "--defuse=false")
        self.assertEqual(server.ask("/v1/sanitize", REPAIRABLE).body[:4],
                         b"\x89PNG")
        self.assert_error(server.ask("/v1/sanitize?format=bmp", REPAIRABLE),
                          403, "may not loosen")

    def test_counts_the_encoders_memory(self) -> None:
        # A request may hold 12 MiB. This flat picture takes 7.3 MiB, and its
        # PNG next to nothing.
        server = self.start("--max-held=16M")
        large = canonical(1600)
        self.assertEqual(server.ask("/v1/check", large).status, 200)
        for path in "sanitize", "check":
            self.assert_error(server.ask(f"/v1/{path}?format=png", large),
                              413, "more than the server may hold")
            self.assertEqual(
                server.ask(f"/v1/{path}?format=png", canonical(1200)).status,
                200)
            wait_until(lambda: server.metric("held_bytes") == 0)


if __name__ == "__main__":
    unittest.main()
