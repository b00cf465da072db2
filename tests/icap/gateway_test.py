"""The module in a real c-icap: with c-icap-client, and behind a real Squid."""

import contextlib
import email.parser
import gzip
import json
import pathlib
import random
import re
import socket
import struct
import subprocess
import tempfile
import unittest
import zlib

import project
import servers
from project import BUILD, PATIENCE

PROGRAM = project.BIN / "bmpsan"
DIRTY = project.UPLOAD.read_bytes()
BROKEN = project.OVERRUN.read_bytes()
SEEDS = sorted(project.SEEDS.rglob("*.bmp"))
ICON = (project.SEEDS / "forms/ico_several.bmp").read_bytes()
CAP = 1 << 20
NOISE = random.Random(1).randbytes(2 * CAP)


def run(*command, given=b"", check=True):
    return subprocess.run(command, input=given, capture_output=True,
                          check=check, timeout=PATIENCE)


def sanitized(bmp, *options):
    """The program's report and output."""
    done = run(PROGRAM, "sanitize", "--json", *options, "-", "-", given=bmp,
               check=False)
    return json.loads(done.stderr), done.stdout


def big_bmp(rows):
    """More than Squid keeps a copy of, with a trailer to drop."""
    pixels = bytes(byte & 0x1F for byte in range(256)) * 12 * rows
    return struct.pack("<2sIIIIiiHH24x", b"BM", 54 + len(pixels), 0, 54, 40,
                       1024, rows, 1, 24) + pixels + b"trailer"


CODINGS = [
    ("gzip", gzip.compress),
    ("X-Gzip", lambda data: gzip.compress(data[:1]) + gzip.compress(data[1:])),
    ("deflate", zlib.compress),
    ("deflate", lambda data: zlib.compress(data)[2:-4]),
    ("br", lambda data: run("brotli", "-cq", "1", given=data).stdout),
    ("zstd", lambda data: run("zstd", "-c", given=data).stdout),
]


def setUpModule():
    global STACK, FOLDER, ICAP, CLEAN
    STACK = contextlib.ExitStack()
    unittest.addModuleCleanup(STACK.close)
    FOLDER = pathlib.Path(STACK.enter_context(tempfile.TemporaryDirectory()))
    FOLDER.chmod(0o755)  # Started by root, Squid becomes another user.
    ICAP = STACK.enter_context(
        servers.c_icap(BUILD, FOLDER, f"bmpsan.max-body-size {CAP}"))
    CLEAN = sanitized(DIRTY)[1]


class Answer:
    """What c-icap-client says, and the body that it got, if any."""

    def __init__(self, port, body=None, *options):
        given, got = FOLDER / "given", FOLDER / "got"
        got.unlink(missing_ok=True)
        if body is not None:
            given.write_bytes(body)
            options += ("-f", given, "-o", got)
        done = run("c-icap-client", "-i", "127.0.0.1", "-p", str(port), "-s",
                   "bmpsan", "-v", *options, check=False)
        self.text = (done.stdout + done.stderr).decode()
        self.status = int(re.search(r"\tICAP/1.0 (\d+)", self.text)[1])
        self.refused = "\tHTTP/1.1 403 Forbidden" in self.text
        self.headers = dict(re.findall(r"\t([\w-]+): (.*)", self.text))
        self.body = got.read_bytes() if got.exists() else None


class WithClient(unittest.TestCase):
    def assert_as_program(self, port, bmp, options=(), client=()):
        report, clean = sanitized(bmp, *options)
        answer = Answer(port, bmp, *client)
        if "X-Bmpsan-Verdict" not in answer.headers:
            # Only what has no picture's header, as it stands, goes unjudged.
            if "text-mode-damage" not in str(report["diagnostics"]):
                self.assertNotIn("image", report)
            self.assertEqual(answer.status, 204)
            return
        self.assertEqual(answer.headers["X-Bmpsan-Verdict"], report["verdict"])
        self.assertCountEqual(
            answer.headers.get("X-Bmpsan-Codes", "").replace(",", "").split(),
            [each["code"] for each in report["diagnostics"]])
        self.assertEqual(answer.refused, not clean)
        self.assertEqual("X-Infection-Found" in answer.headers, not clean)
        self.assertEqual(answer.status, 204 if report["canonical"] else 200)
        if answer.status == 200:
            self.assertEqual(answer.headers["Content-Length"],
                             str(len(answer.body)))
            if clean:
                self.assertEqual(answer.body, clean)

    def test_agrees_with_the_program_on_every_seed(self):
        self.assertGreater(len(SEEDS), 100)
        for index, seed in enumerate(SEEDS):
            method = ("-req", "http://127.0.0.1/") if index % 2 else ()
            with self.subTest(seed.name):
                self.assert_as_program(ICAP, seed.read_bytes(), client=method)

    def test_refusal_is_the_programs_report(self):
        said = run(PROGRAM, "check", "-", given=BROKEN, check=False).stdout
        self.assertEqual(Answer(ICAP, BROKEN).body,
                         re.sub(rb"(?m)^[^:]+", b"body", said))

    def test_any_preview_gives_the_same(self):
        text = b"BMW and ICAP begin with signatures. " * 9999
        for preview in [("-nopreview",), ("-w", "1"), ("-w", "33"), ()]:
            with self.subTest(preview):
                self.assertEqual(Answer(ICAP, DIRTY, *preview).body, CLEAN)
                self.assertTrue(Answer(ICAP, BROKEN, *preview).refused)
                for other in (CLEAN, text, b"BM", NOISE):
                    self.assertEqual(Answer(ICAP, other, *preview).status, 204)

    def test_echoes_where_204_is_not_allowed(self):
        for body in (CLEAN, b"B", b"ICAP" * 9, NOISE):
            answer = Answer(ICAP, body, "-nopreview", "-no204")
            self.assertTrue(answer.body == body)

    def test_policy_changes_the_answers_and_the_tag(self):
        lines = ["salvage on", "direct on", "deny not-bmp trailing-data",
                 "max-side 1000", "pass-unreadable on", "strict off",
                 "worker-timeout 99", "ico on"]
        options = ["--salvage", "--direct", "--deny", "trailing-data",
                   "--max-side", "1000", "--ico"]
        with servers.c_icap(BUILD, FOLDER,
                            *(f"bmpsan.{line}" for line in lines)) as port:
            for bmp in (DIRTY, BROKEN, CLEAN, big_bmp(9), ICON):
                self.assert_as_program(port, bmp, options)
            unknown = Answer(port, b"data", "-rhx", "Content-Encoding: lzma")
            self.assertEqual(unknown.status, 204)
            tags = {Answer(each).headers["ISTag"] for each in (ICAP, port)}
        self.assertEqual(len(tags), 2)
        self.assertIn(run(PROGRAM, "--version").stdout.split()[1].decode(),
                      tags.pop())

    def test_nothing_passes_without_a_worker(self):
        with servers.c_icap(BUILD, FOLDER, "bmpsan.worker /bin/false") as port:
            # c-icap-client can lose an answer that the server closes after.
            with socket.create_connection(("127.0.0.1", port),
                                          PATIENCE) as icap:
                icap.sendall(b"OPTIONS icap://127.0.0.1/bmpsan ICAP/1.0\r\n"
                             b"Host: 127.0.0.1\r\n\r\n")
                with icap.makefile("rb") as answer:
                    self.assertEqual(answer.readline()[:12], b"ICAP/1.0 500")

    def test_bad_line_stops_the_start(self):
        for line in ["strict maybe", "deny no-such-code", "allow limit-side",
                     "allow", "max-body-size 3G", "max-side 1 2", "dib on",
                     "format png"]:
            with self.assertRaisesRegex(RuntimeError, "did not start"):
                with servers.c_icap(BUILD, FOLDER, f"bmpsan.{line}"):
                    pass


def threat_in(port, file, method):
    """Asks as the antivirus apps of Nextcloud and ownCloud do: with no
    preview, and reading no further than the header Encapsulated."""
    request = b"PUT / HTTP/1.0\r\nHost: 127.0.0.1\r\n\r\n"
    heads, parts = request, f"req-hdr=0, req-body={len(request)}"
    if method == "RESPMOD":
        heads += b"HTTP/1.0 OK\r\nContent-Length: %d\r\n\r\n" % len(file)
        parts = f"req-hdr=0, res-hdr={len(request)}, res-body={len(heads)}"
    with socket.create_connection(("127.0.0.1", port), PATIENCE) as icap:
        icap.sendall(
            f"{method} icap://127.0.0.1/bmpsan ICAP/1.0\r\nAllow: 204\r\n"
            "Host: 127.0.0.1\r\nConnection: close\r\n"
            f"Encapsulated: {parts}\r\n\r\n".encode() + heads
            + b"%x\r\n%s\r\n0\r\n\r\n" % (len(file), file))
        with icap.makefile(encoding="latin-1") as answer:
            status = int(answer.readline().split()[1])
            for line in answer:
                name, _, value = line.strip().partition(": ")
                if name == "X-Infection-Found":
                    return status, re.search("Threat=(.*);", value)[1]
                if name in ("Encapsulated", ""):
                    return status, None


class WithAntivirusClient(unittest.TestCase):
    def test_keeps_only_valid_files_under_verdict_only(self):
        with servers.c_icap(BUILD, FOLDER, "bmpsan.verdict-only on") as port:
            for method in "REQMOD", "RESPMOD":
                for file in CLEAN, big_bmp(9)[:-7], NOISE, DIRTY, BROKEN:
                    report = sanitized(file)[0]
                    codes = {each["code"] for each in report["diagnostics"]}
                    status, threat = threat_in(port, file, method)
                    if report["verdict"] == "valid" or file == NOISE:
                        self.assertEqual((status, threat), (204, None))
                    else:
                        self.assertEqual((status, set(threat.split(","))),
                                         (200, codes))
            coded = Answer(port, gzip.compress(CLEAN), "-rhx",
                           "Content-Encoding: gzip")
            self.assertIn("not-judged", coded.headers["X-Infection-Found"])

    def test_hears_of_refusals_alone_in_the_rewriting_mode(self):
        for method in "REQMOD", "RESPMOD":
            self.assertEqual(threat_in(ICAP, DIRTY, method), (200, None))
            self.assertIn("rle-run-overrun",
                          threat_in(ICAP, BROKEN, method)[1])
            self.assertEqual(threat_in(ICAP, big_bmp(400), method),
                             (200, "not-judged"))


class BehindSquid(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.origin = STACK.enter_context(servers.origin())
        cls.proxy = STACK.enter_context(
            servers.squid(FOLDER, ICAP, cls.origin.server_port))

    def curl(self, *options, given=b""):
        """The status, headers and body of the last response."""
        dump = FOLDER / "headers"
        body = run("curl", "-qsS", "--noproxy", "", "-D", dump, "-x",
                   f"127.0.0.1:{self.proxy}", *options,
                   f"http://127.0.0.1:{self.origin.server_port}/",
                   given=given).stdout
        status, lines = dump.read_text().split("\n\n")[-2].split("\n", 1)
        return int(status.split()[1]), email.message_from_string(lines), body

    def download(self, body, headers={}, status=200):
        self.origin.reply = (status, headers, body)
        return self.curl()

    def upload(self, body, *options):
        """The headers and body that the origin got, or the refusal's text."""
        self.origin.uploads.clear()
        if "-F" not in options:
            options += ("--data-binary", "@-")
        status, _, text = self.curl(*options, given=body)
        self.assertEqual((status, len(self.origin.uploads)),
                         (200, 1) if text == b"stored" else (403, 0))
        return self.origin.uploads[0] if status == 200 else text

    def assert_refused(self, response, reason):
        self.assertEqual(response[0], 403)
        self.assertIn(reason, response[2])

    def test_download_is_rewritten_with_headers_to_match(self):
        stale = {"ETag": '"a"', "Accept-Ranges": "bytes", "Content-MD5": "a"}
        for bmp in (DIRTY, big_bmp(300)):
            status, headers, body = self.download(
                bmp, {"Content-Type": "text/plain", **stale})
            self.assertTrue(status == 200 and body == sanitized(bmp)[1])
            self.assertEqual(headers["Content-Length"], str(len(body)))
            self.assertEqual(headers["Content-Type"], "text/plain")
            self.assertEqual([name for name in stale if name in headers], [])

    def test_upload_is_rewritten(self):
        for bmp in (DIRTY, big_bmp(300)):
            for framing in [(), ("-H", "Transfer-Encoding: chunked")]:
                self.assertTrue(
                    self.upload(bmp, *framing)[1] == sanitized(bmp)[1])

    def test_all_else_is_untouched(self):
        for body in (b"", b"BMW", CLEAN, sanitized(big_bmp(300))[1], NOISE):
            _, headers, got = self.download(body, {"ETag": '"a"'})
            self.assertTrue(got == body and headers["ETag"] == '"a"')
            self.assertTrue(self.upload(body)[1] == body)

    def test_refusal_is_a_403(self):
        self.assert_refused(self.download(BROKEN), b"[rle-run-overrun]")
        self.assertIn(b"[rle-run-overrun]", self.upload(BROKEN))
        self.assert_refused(self.download(big_bmp(400)), b"over the limit")
        self.assertIn(b"over the limit", self.upload(big_bmp(400)))

    def test_form_keeps_its_other_parts(self):
        for given, expected in [(DIRTY, CLEAN), (NOISE[:CAP // 2],) * 2]:
            headers, body = self.upload(given, "-F", "note=BMW", "-F",
                                        "file=@-;type=image/png")
            form = email.parser.BytesParser().parsebytes(
                f"Content-Type: {headers['Content-Type']}\r\n\r\n".encode()
                + body)
            note, file = form.get_payload()
            self.assertEqual(note.get_payload(), "BMW")
            self.assertTrue(file.get_payload(decode=True) == expected)

    def test_form_is_refused(self):
        self.assertIn(b"\\u{202e}.bmp: rejected",
                      self.upload(BROKEN, "-F", "f=@-;filename=\u202e.bmp"))
        self.assertIn(b"over the limit", self.upload(NOISE, "-F", "f=@-"))
        self.assertIn(b"Content-Transfer-Encoding",
                      self.upload(DIRTY, "-F", "f=@-;encoder=base64"))
        self.assertIn(b"holds a BMP", self.upload(
            b"--a\n\n" + DIRTY + b"\n--a--", "-H",
            "Content-Type: multipart/form-data; boundary=a"))

    def test_sees_through_codings(self):
        bomb = big_bmp(400)
        for name, encode in CODINGS:
            with self.subTest(name):
                coded = {"Content-Encoding": name}
                for bmp in (DIRTY, CLEAN):
                    _, headers, body = self.download(encode(bmp), coded)
                    self.assertEqual(body, CLEAN)
                    self.assertNotIn("Content-Encoding", headers)
                other = encode(NOISE[:CAP + 999])
                self.assertTrue(self.download(other, coded)[2] == other)
                self.assert_refused(self.download(encode(bomb), coded),
                                    b"over the limit")
                for damaged in (encode(DIRTY)[:-9], encode(DIRTY) + b"<?php",
                                DIRTY):
                    self.assert_refused(self.download(damaged, coded),
                                        b"Content-Encoding is damaged")

    def test_refuses_codings_that_it_cannot_undo(self):
        for name in ("compress", "gzip, gzip"):
            self.assert_refused(
                self.download(gzip.compress(gzip.compress(DIRTY)),
                              {"Content-Encoding": name}), b"is not one of")

    def test_coded_form(self):
        def form(content):
            return (b"--a\r\nContent-Disposition: form-data; name=f\r\n\r\n"
                    + content + b"\r\n--a--\r\n")

        def upload(body):
            return self.upload(body, "-H", "Content-Encoding: gzip", "-H",
                               "Content-Type: multipart/form-data; boundary=a")

        self.assertEqual(upload(gzip.compress(form(DIRTY)))[1], form(CLEAN))
        other = gzip.compress(form(b"text"), mtime=0)
        self.assertEqual(upload(other)[1], other)
        extra = struct.pack("<H", len(form(DIRTY))) + form(DIRTY)
        self.assertIn(b"outside its Content-Encoding",
                      upload(other[:3] + b"\4" + other[4:10] + extra
                             + other[10:]))

    def test_partial_content(self):
        def ranged(body, total):
            value = f"bytes 0-{len(body) - 1}/{total}"
            return self.download(body, {"Content-Range": value}, 206)

        status, headers, body = ranged(DIRTY, len(DIRTY))
        self.assertEqual((status, body), (206, CLEAN))
        self.assertEqual(headers["Content-Range"],
                         f"bytes 0-{len(CLEAN) - 1}/{len(CLEAN)}")
        self.assert_refused(ranged(DIRTY[:99], 999), b"a range of a BMP")
        self.assertEqual(ranged(NOISE[:99], 999)[::2], (206, NOISE[:99]))


if __name__ == "__main__":
    unittest.main()
