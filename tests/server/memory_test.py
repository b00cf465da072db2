"""Who gets memory when it runs short, and who keeps a connection."""

import http.client
import struct
import time
import unittest

from harness import Server, ServerTest, canonical, head, read_reply, wait_until

MIB = 1 << 20
NEVER = "--client-timeout=600"


def blank_rle8(output_size: int, size: int = 60) -> bytes:
    """A file of `size` bytes whose rows take `output_size`."""
    return struct.pack("<2sI4xIIiiHHII8xI8x", b"BM", size, 58, 40, 4096,
                       output_size // 4096, 1, 8, 1, 2, 1
                       ) + b"\0\1".ljust(size - 58, b"\0")


def leave_unread(server: Server, file: bytes) -> http.client.HTTPResponse:
    """Posts the file, and reads no more than the answer's headers."""
    answer = http.client.HTTPResponse(server.send(head(len(file)) + file))
    answer.begin()
    return answer


class OutputsThatExpand(ServerTest):
    def fill(self, server: Server,
             ratio: int) -> list[http.client.HTTPResponse]:
        """Takes all the memory that it can with ever smaller outputs."""
        served = []
        for size in 4 * MIB, 2 * MIB, MIB:
            file = blank_rle8(size, max(60, size // ratio))
            while (answer := leave_unread(server, file)).status == 200:
                served.append(answer)
            self.assertEqual(answer.status, 503)
        return served

    def test_leave_room_for_uploads_and_are_sent_in_full(self) -> None:
        for ratio, share, side in (MIB, 8 * MIB, 2500), (24, 32 * MIB, 1600):
            server = self.start("--max-held=64M", NEVER)
            served = self.fill(server, ratio)
            self.assertEqual(
                server.ask("/v1/sanitize", canonical(side)).status, 200)
            wait_until(
                lambda: share - 2 * MIB < server.metric("held_bytes") <= share)
            for answer in served:
                self.assertGreater(len(answer.read()), MIB)

    def test_leave_room_for_those_that_expand_less_or_are_tiny(self) -> None:
        server = self.start("--max-held=64M", NEVER)
        unread = self.fill(server, MIB)
        for file in blank_rle8(6 * MIB, MIB // 4), blank_rle8(60 << 10):
            self.assertEqual(server.ask("/v1/sanitize", file).status, 200)
        self.assertGreater(len(unread[0].read()), MIB)

    def test_beyond_their_share_get_memory_until_it_is_needed(self) -> None:
        server = self.start("--max-held=20M", NEVER)
        large = blank_rle8(14 * MIB)
        answer = leave_unread(server, large)
        # None of these needs its memory: a rival, an upload that fits beside
        # it, and one that is only announced.
        self.assertEqual(server.ask("/v1/sanitize", large).status, 503)
        self.assertEqual(server.ask("/v1/sanitize", canonical(800)).status,
                         200)
        wait_until(lambda: server.metric("held_bytes") == answer.length)
        announced = server.send(head(7 * MIB) + b"BM")
        wait_until(lambda: server.metric("held_bytes") == answer.length + 2)
        self.assertGreater(len(answer.read()), 14 * MIB)
        announced.close()

        wait_until(lambda: server.metric("held_bytes") == 0)
        answer = leave_unread(server, large)
        self.assertEqual(server.ask("/v1/sanitize", canonical(1400)).status,
                         200)
        self.assertRaises(http.client.IncompleteRead, answer.read)


class ClientsThatKeepPace(ServerTest):
    """Each pauses, as a client does that works in blocks."""

    def test_keep_their_memory(self) -> None:
        server = self.start("--max-held=16M", NEVER)
        file = canonical(1400)
        reading = leave_unread(server, file)
        sending = server.send(head(len(file), path="check") + file[:-1])
        wait_until(lambda: server.metric("held_bytes") == 2 * len(file) - 1)
        time.sleep(1.5)
        self.assert_error(server.ask("/v1/check", file), 503, "holds as much")
        sending.sendall(file[-1:])
        self.assertEqual(read_reply(sending).status, 200)
        self.assertEqual(len(reading.read()), len(file))

    def test_have_time_to_empty_a_large_receive_buffer(self) -> None:
        file = canonical(3000)
        answer = leave_unread(self.start("--client-timeout=2"), file)
        start = answer.read(4 * MIB)
        time.sleep(3)
        self.assertEqual(len(start + answer.read()), len(file))


if __name__ == "__main__":
    unittest.main()
