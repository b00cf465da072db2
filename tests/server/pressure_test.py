"""The server when workers fail, clients stall, or it is told to stop."""

import contextlib
import fcntl
import json
import os
import re
import select
import shutil
import signal
import socket
import subprocess
import unittest

from harness import (REPAIRABLE, ServerTest, ask, canonical, children_of, head,
                     read_reply, reset, state_of, wait_until)
from project import BIN, PATIENCE

NEVER = "--client-timeout=600"


def is_closed(connection):
    with contextlib.suppress(ConnectionError):
        return connection.recv(1) == b""
    return True


class Workers(ServerTest):
    def test_a_full_queue_answers_503(self):
        server = self.start("--workers=1", "--queue=1")
        worker, connections = server.occupy()
        reply = server.ask("/v1/check", REPAIRABLE)
        self.assert_error(reply, 503, "the queue is full")
        self.assertEqual(reply.headers["Retry-After"], "1")
        os.kill(worker, signal.SIGCONT)
        for connection in connections:
            self.assertEqual(read_reply(connection).status, 200)

    def test_a_killed_worker_fails_one_request(self):
        server = self.start("--workers=1")
        worker, connections = server.occupy()
        os.kill(worker, signal.SIGKILL)
        served, failed = sorted(map(read_reply, connections),
                                key=lambda reply: reply.status)
        self.assertEqual(served.status, 200)
        self.assert_error(failed, 500, "the worker died of SIGKILL")
        wait_until(lambda: server.metric("worker_failures_total") == 1)

    def test_a_worker_that_hangs_is_replaced(self):
        server = self.start("--worker-timeout=2")
        server.freeze_worker()
        self.assert_error(server.ask("/v1/sanitize", REPAIRABLE),
                          500, "the worker took over 2 s")
        self.assertEqual(server.ask("/v1/sanitize", REPAIRABLE).status, 200)

    def test_work_is_dropped_once_its_client_has_gone(self):
        for leave in reset, socket.socket.close:
            server = self.start("--workers=1", "--worker-timeout=600")
            worker = server.freeze_worker()
            running = server.send(head(len(REPAIRABLE)) + REPAIRABLE)
            wait_until(lambda: server.metric("held_bytes"))
            queued = server.send(head(len(REPAIRABLE)) + REPAIRABLE)
            wait_until(lambda: server.metric("queued_requests") == 1)
            leave(queued)
            wait_until(lambda: server.log(status=0, end="broken"))
            leave(running)
            wait_until(lambda: state_of(worker) == "X")
            wait_until(lambda: server.metric("held_bytes") == 0)
            self.assertEqual(server.ask("/v1/check", REPAIRABLE).status, 200)
            self.assertEqual(server.metric("worker_failures_total"), 0)

    def test_a_client_that_has_only_stopped_sending_is_answered(self):
        connection = self.start().send(head(len(REPAIRABLE)) + REPAIRABLE)
        connection.shutdown(socket.SHUT_WR)
        self.assertEqual(read_reply(connection).status, 200)

    def test_a_worker_dies_with_the_server(self):
        server = self.start()
        worker = server.freeze_worker()
        server.process.kill()
        server.process.wait(PATIENCE)
        wait_until(lambda: state_of(worker) in "XZ")

    def test_sigterm_finishes_the_requests_under_way(self):
        server = self.start("--workers=1", NEVER)
        idle = server.send(b"")
        uploading = server.send(head(len(REPAIRABLE),
                                     "Expect: 100-continue\r\n"))
        self.assertIn(b" 100 ", uploading.recv(99))
        worker, connections = server.occupy()

        server.process.terminate()
        self.assertIn("finishing", server.process.stderr.readline())
        self.assertTrue(is_closed(idle))
        os.kill(worker, signal.SIGCONT)
        uploading.sendall(REPAIRABLE)
        for connection in connections + [uploading]:
            reply = read_reply(connection)
            self.assertEqual((reply.status, reply.headers["Connection"]),
                             (200, "close"))
        self.assertEqual(server.process.wait(PATIENCE), 0)


class SecondSignal(ServerTest):
    def signal_twice(self, server, pid):
        uploading = server.send(head(9, "Expect: 100-continue\r\n"))
        self.assertIn(b" 100 ", uploading.recv(99))
        os.kill(pid, signal.SIGTERM)
        self.assertIn("finishing", server.process.stderr.readline())
        os.kill(pid, signal.SIGINT)
        return server.process.wait(PATIENCE)

    def test_ends_the_server(self):
        server = self.start(NEVER)
        self.assertEqual(self.signal_twice(server, server.process.pid),
                         -signal.SIGINT)

    def test_ends_process_1(self):
        enter = ["unshare", "--map-root-user", "--pid", "--fork"]
        if subprocess.call([*enter, "true"]) != 0:
            self.skipTest("it takes user namespaces")
        server = self.start(NEVER, command=[*enter, BIN / "bmpsan-server"])
        (pid,) = children_of(server.process.pid)
        self.assertEqual(self.signal_twice(server, pid), 128 + signal.SIGINT)


class AnUnreadLog(ServerTest):
    """Both streams go to one pipe, which is read only for the port."""

    def test_loses_whole_lines_and_holds_up_nothing(self):
        with subprocess.Popen(
                [BIN / "bmpsan-server", "--listen=127.0.0.1:0"],
                stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as server:
            try:
                port = int(server.stdout.readline().rpartition(b":")[2])
                fcntl.fcntl(server.stdout, fcntl.F_SETPIPE_SZ, 4096)
                for _ in range(400):  # Each takes over 3 kB to log.
                    reply = ask(port, "/" + "%01" * 256, None,
                                {"X-Request-Id": "\xff" * 256})
                    self.assertEqual(reply.status, 404)
                self.assertRegex(ask(port, "/metrics").body,
                                 rb"\nbmpsan_dropped_log_lines_total [1-9]")
                server.terminate()
                self.assertEqual(server.wait(PATIENCE), 0)
            finally:
                server.kill()
            self.assertEqual(json.loads(server.stdout.readline())["status"],
                             404)


class AClosedLog(ServerTest):
    def test_is_not_replaced_by_a_socket(self):
        server = self.start(command=[
            "sh", "-c", 'exec "$@" <&- >&-', "sh", BIN / "bmpsan-server"])
        self.assertEqual(server.ask("/v1/sanitize", REPAIRABLE).status, 200)
        for stream in 0, 1:
            self.assertEqual(
                os.readlink(f"/proc/{server.process.pid}/fd/{stream}"),
                os.devnull)


class InABareRoot(ServerTest):
    """It has the server and its libraries: no /proc, /dev or /tmp."""

    def setUp(self):
        self.root = self.folder()
        program = shutil.copy(BIN / "bmpsan-server", self.root)
        # It fails for a static program, which needs none.
        libraries = subprocess.run(["ldd", program], capture_output=True,
                                   text=True).stdout
        if b"__asan_init" in (self.root / program).read_bytes():
            self.skipTest("AddressSanitizer needs /proc")
        for library in re.findall(r"/\S+", libraries):
            subprocess.check_call(["cp", "--parents", library, self.root])
        self.enter = ["unshare", "--map-root-user", f"--root={self.root}"]
        if os.geteuid() == 0:
            self.enter = ["chroot", self.root]
        elif subprocess.call([*self.enter[:2], "true"]) != 0:
            self.skipTest("it takes root, or user namespaces")

    def test_serves_and_tells_when_no_worker_can_start(self):
        server = self.start(command=[*self.enter, "/bmpsan-server"])
        self.assertEqual(server.ask("/v1/sanitize", REPAIRABLE).status, 200)
        self.assertEqual(server.ask("/healthz").status, 200)
        (self.root / "bmpsan-server").rename(self.root / "away")
        self.assert_error(server.ask("/healthz"), 503, "cannot start")
        check = [BIN / "bmpsan-server", "--check-health",
                 f"--listen=127.0.0.1:{server.port}"]
        self.assertEqual(subprocess.run(check).returncode, 1)
        (self.root / "away").rename(self.root / "bmpsan-server")
        self.assertEqual(subprocess.run(check).returncode, 0)


class Clients(ServerTest):
    def test_that_stall_or_trickle_time_out(self):
        server = self.start("--client-timeout=1")
        silent = [server.send(start)
                  for start in (b"", b"POST /v1/ch", head(99) + b"BM")]
        trickling = [server.send(b"POST /v1/check HTTP/1.1\r\nX: "),
                     server.send(head(9999))]

        def all_are_cut_off():
            for connection in trickling:
                with contextlib.suppress(ConnectionError):
                    connection.send(b"a")
            return len(select.select(trickling, [], [], 0)[0]) == 2

        wait_until(all_are_cut_off)
        self.assertTrue(all(map(is_closed, silent + trickling)))
        wait_until(lambda: len(server.log(end="dropped", status=0)) == 3)

    def test_that_do_not_read_time_out(self):
        server = self.start("--client-timeout=2")
        file = canonical(2000)
        server.send(head(len(file)) + file)
        wait_until(lambda: server.log(end="dropped", status=200))
        self.assertEqual(server.metric("held_bytes"), 0)

    def test_that_stall_hold_no_worker_and_lose_their_connection(self):
        server = self.start("--workers=1", "--queue=0", "--max-connections=8",
                            NEVER)
        stalled = []
        for _ in range(20):
            stalled.append(
                server.send(head(100 << 20, "Expect: 100-continue\r\n")))
            self.assertIn(b" 100 ", stalled[-1].recv(99))
        self.assertEqual(server.ask("/v1/sanitize", REPAIRABLE).status, 200)
        self.assertTrue(all(map(is_closed, stalled[:13])))
        wait_until(lambda: server.metric("held_bytes") == 0)

    def test_that_stall_lose_their_memory(self):
        server = self.start("--max-held=1M", NEVER)
        stalled = server.send(head(750_000) + bytes(700_000))
        wait_until(lambda: server.metric("held_bytes") == 700_000)
        file = canonical(400)
        wait_until(lambda: server.ask("/v1/check", file).status == 200)
        self.assertTrue(is_closed(stalled))

    def test_that_are_large_leave_room_for_small_ones(self):
        server = self.start("--max-held=16M", "--workers=1", NEVER)
        worker = server.freeze_worker()
        held, waiting = 0, []
        for mebibytes in 8, 4:
            body = bytes(mebibytes << 20)
            held += len(body)
            waiting.append(server.send(head(len(body), path="check") + body))
            wait_until(lambda: server.metric("held_bytes") == held)
        self.assert_error(server.ask("/v1/check", bytes(1 << 20)),
                          503, "holds as much")
        small = server.send(head(len(canonical(360))) + canonical(360))
        wait_until(lambda: server.metric("queued_requests") == 2)
        os.kill(worker, signal.SIGCONT)
        self.assertEqual([read_reply(each).status
                          for each in waiting + [small]], [200] * 3)
        self.assert_error(server.ask("/v1/check", bytes((12 << 20) + 1)),
                          413, "the body")

    def test_together_hold_no_more_than_the_bound(self):
        server = self.start("--max-held=1M", "--workers=1")
        file = canonical(500)
        worker = server.freeze_worker()
        first = server.send(head(len(file), path="check") + file)
        wait_until(lambda: server.metric("held_bytes") == len(file))
        self.assert_error(server.ask("/v1/check", file), 503, "holds as much")
        os.kill(worker, signal.SIGCONT)
        self.assertEqual(read_reply(first).status, 200)

        self.assert_error(server.ask("/v1/sanitize", file), 413, "the picture")
        self.assert_error(server.ask("/v1/check", file * 2), 413, "the body")
        self.assertEqual(server.metric("held_bytes"), 0)


if __name__ == "__main__":
    unittest.main()
