"""What the server answers to one request at a time."""

import gzip
import json
import re
import subprocess
import unittest

import jsonschema
import yaml

from harness import (REJECTED, REPAIRABLE, ServerTest, canonical, form, head,
                     read_reply, wait_until)
from project import BIN, ROOT, SEEDS, flat_picture

OPENAPI = yaml.safe_load((ROOT / "docs/schema/openapi.yaml").read_text())


def run(program, *arguments, **named):
    return subprocess.run([BIN / program, *arguments], capture_output=True,
                          check=False, **named)


class SameAsTheProgram(ServerTest):
    def compare(self, server, query, options):
        out = self.folder()
        lines = run("bmpsan", "sanitize", "--json", *options,
                    "--out-dir", out, ".", cwd=SEEDS).stdout.splitlines()
        self.assertGreater(len(lines), 100)
        for line in lines:
            report = json.loads(line)
            name = report["file"]
            upload = form((name.encode(), (SEEDS / name).read_bytes()))
            checked = server.ask("/v1/check" + query, *upload)
            self.assertEqual((checked.status, checked.body),
                             (200, line + b"\n"))

            clean = server.ask("/v1/sanitize" + query, *upload)
            status = {"rejected": 422, "over-limit": 413}.get(
                report["verdict"], 200)
            body = (out / name).read_bytes() if status == 200 else checked.body
            self.assertEqual((clean.status, clean.body), (status, body), name)
            if "members" in report.get("output", ()):
                self.assertEqual(clean.headers["Content-Type"],
                                 "image/vnd.microsoft.icon")
            self.assertEqual(clean.headers["Bmpsan-Verdict"],
                             report["verdict"])
            self.assertEqual(
                clean.headers.get("Bmpsan-Codes", ""),
                ", ".join(each["code"] for each in report["diagnostics"]))

    def test_by_default(self):
        self.compare(self.start(), "", [])

    def test_under_options_of_both_server_and_request(self):
        options = ["--ico", "--salvage", "--allow", "trailing-data"]
        if run("bmpsan", "check", "--apply-profile", "-",
               input="").returncode != 64:
            options += ["--decode-embedded", "--apply-profile"]
        self.compare(
            self.start(*options), "?strict&direct=1&deny=padding-not-zero",
            options + ["--strict", "--direct", "--deny", "padding-not-zero"])

    def test_for_every_kind_of_body(self):
        server = self.start()
        for file in REPAIRABLE, canonical(1000) + b"trailer":
            clean = run("bmpsan", "sanitize", "-", "-", input=file).stdout
            for upload in ((file, {}),
                           (iter([file[:1], file[1:99], file[99:]]), {}),
                           form((None, file)),
                           form((None, b"a field"), (b"a.bmp", file))):
                reply = server.ask("/v1/sanitize", *upload)
                self.assertEqual(reply.headers["Content-Type"], "image/bmp")
                self.assertTrue(reply.body == clean)
        for file in REJECTED, b"":
            self.assertEqual(
                server.ask("/v1/check", file).body,
                run("bmpsan", "check", "--json", "-", input=file).stdout)


class Targets(ServerTest):
    def test_may_be_in_absolute_form(self):
        server = self.start()
        for start in "http://127.0.0.1", "HTTPS://localhost:1":
            for query, status in ("", 200), ("?strict", 422):
                reply = server.ask(f"{start}/v1/sanitize{query}", REPAIRABLE)
                self.assertEqual(reply.status, status)
        self.assertEqual(server.ask("http://localhost").status, 404)


class Policy(ServerTest):
    def test_can_be_tightened(self):
        server = self.start("--salvage")
        for query, file, status in (
                ("salvage", REJECTED, 200), ("salvage=false", REJECTED, 422),
                ("strict", REPAIRABLE, 422), ("max-side=1", REPAIRABLE, 413),
                ("max-input-size=9", REPAIRABLE, 413),
                ("max-input-size=128M", REPAIRABLE, 200)):
            reply = server.ask("/v1/sanitize?" + query, file)
            self.assertEqual(reply.status, status, query)

    def test_takes_any_letter_case_and_lists(self):
        server = self.start()
        for query, status in (("strict=True", 422), ("strict=FALSE", 200),
                              ("deny=mask-empty,file-size-mismatch", 422)):
            reply = server.ask("/v1/sanitize?" + query, REPAIRABLE)
            self.assertEqual(reply.status, status, query)

    def test_a_request_can_defuse_and_its_preset_only_tightens(self):
        server = self.start("--max-pixels=16")
        for query in "defuse", "preset=upload":
            path = "/v1/sanitize?" + query
            self.assertEqual(server.ask(path, flat_picture(4, 0x3C)).body,
                             flat_picture(4, 0x3D))
            self.assertEqual(server.ask(path, flat_picture(8)).status, 413)

    def test_cannot_be_loosened(self):
        server = self.start("--strict", "--scrub", "--direct", "--member=0",
                            "--preset=upload")
        for query in ("defuse=False max-members=65 max-pixels=65M "
                      "strict=0 scrub=0 direct=0 member=1 salvage dib "
                      "spare-alpha allow=trailing-data max-input-size=129M "
                      "max-side=1M max-pixels=1G max-expansion=1001").split():
            self.assert_error(server.ask("/v1/check?" + query, REPAIRABLE),
                              403, "may not loosen")


class Refusals(ServerTest):
    def test_name_the_mistake(self):
        server = self.start()
        for path, upload, status, words in (
                ("/v1/check?stric", [b""], 400, "did you mean strict?"),
                ("/v1/check?strict=maybe", [b""], 400, "neither true nor"),
                ("/v1/check?deny=not-bm", [b""], 400, "did you mean not-bmp"),
                ("/v1/check?deny=" + "a" * 2049, [b""], 400, "too long"),
                ("/v1/check", form((b"a", b""), (b"b", b"")), 400, "has 2"),
                ("/v1/check", form((None, b""), (None, b"")), 400, "has 0"),
                ("/v1/check", (b"cut", form()[1]), 400, ""),
                ("/v1/check", [], 405, "takes POST"),
                ("/healthz", [b""], 405, "takes GET"),
                ("/", [canonical(1000)], 404, "no such path")):
            self.assert_error(server.ask(path, *upload), status, words)

    def test_of_a_coded_body_names_the_coding(self):
        server = self.start()
        for coding in "gzip", "identity, BR":
            reply = server.ask("/v1/check", gzip.compress(REPAIRABLE),
                               {"Content-Encoding": coding})
            self.assert_error(reply, 415, "Content-Encoding")
            self.assertEqual(reply.headers["Accept-Encoding"], "identity")
        self.assertEqual(server.ask("/v1/check", REPAIRABLE, {
            "Content-Encoding": "Identity"}).status, 200)

    def test_of_a_body_that_could_be_framed_in_two_ways(self):
        server = self.start()
        for extra in "Transfer-Encoding: chunked\r\n", "Content-Length: 9\r\n":
            reply = read_reply(server.send(head(0, extra)))
            self.assertEqual(reply.status, 400)
            # Later versions of libmicrohttpd refuse it first, in their words.
            self.assertIn(b"Content-Length", reply.body)
            self.assertNotIn("Bmpsan-Verdict", reply.headers)

    def test_of_a_body_over_the_cap_is_the_programs_report(self):
        file = canonical(1000)
        cap = "--max-input-size=" + str(len(file) - 1)
        folder = self.folder()
        (folder / "a").write_bytes(file)
        report = json.loads(run("bmpsan", "check", "--json", cap,
                                folder / "a").stdout) | {"file": "-"}
        server = self.start(cap)
        waits = head(len(file), "Expect: 100-continue\r\n")
        for reply in (server.ask("/v1/sanitize", file),
                      server.ask("/v1/check", iter([file])),
                      read_reply(server.send(waits))):
            self.assertEqual((reply.status, json.loads(reply.body)),
                             (413, report))

    def test_spare_a_file_at_the_cap(self):
        server = self.start("--max-input-size", str(len(REPAIRABLE)))
        for upload in [REPAIRABLE], form((b"a.bmp", REPAIRABLE)):
            self.assertEqual(server.ask("/v1/sanitize", *upload).status, 200)

    def test_of_128_mib_and_more_by_default(self):
        server = self.start()
        expect = "Expect: 100-continue\r\n"
        self.assertIn(b" 100 ", server.send(head(128 << 20, expect)).recv(99))
        for request in head((128 << 20) + 1, expect), head(1 << 40):
            self.assertEqual(read_reply(server.send(request)).status, 413)


class Observability(ServerTest):
    def test_each_request_is_logged_and_counted(self):
        server = self.start()
        name = b"\x1b[2J\xff\xe2\x80\xae.bmp"
        body, headers = form((name, REJECTED))
        server.ask("/v1/sanitize", body, headers | {"X-Request-Id": 'a"b'})
        server.ask("/v1/check", canonical(4))
        server.ask("/%0a%22")
        read_reply(server.send(b"GET / HTTP/1.1\r\nno colon\r\n\r\n"))
        self.assertEqual(server.ask("/healthz").body, b"ok\n")
        wait_until(lambda: len(server.log()) == 5)

        (line,) = server.log(id='a"b', status=422, verdict="rejected",
                             end="complete", bytes_in=len(body))
        self.assertEqual(line["file"], name.decode(errors="replace"))
        self.assertEqual(len(server.log(path='/\n"', status=404)), 1)
        self.assertEqual(len(server.log(status=400)), 1)
        for metric, labels, value in (
                ("requests_total", {"status": "422"}, 1),
                ("requests_total", {"endpoint": "other"}, 2),
                ("verdicts_total", {"verdict": "valid"}, 1),
                ("verdicts_total", {}, 2),
                ("diagnostics_total", {"code": line["codes"][0]}, 1),
                ("request_duration_seconds_count", {"endpoint": "check"}, 1),
                ("request_duration_seconds_bucket",
                 {"endpoint": "check", "le": "30"}, 1),
                ("held_bytes", {}, 0)):
            self.assertEqual(server.metric(metric, **labels), value, metric)


class Documents(ServerTest):
    def test_openapi_describes_the_answers(self):
        schema = json.loads(
            (ROOT / "docs/schema/report.schema.json").read_text())
        server = self.start()
        for path, item in OPENAPI["paths"].items():
            if "get" in item:
                self.assertEqual(server.ask(path).status, 200)
                continue
            for query in "", "?salvage", "?max-side=1", "?unknown":
                reply = server.ask(path + query, REJECTED)
                self.assertIn(str(reply.status), item["post"]["responses"])
                jsonschema.validate(json.loads(reply.body), schema)
            for parameter in item["parameters"]:
                if parameter["in"] == "query":
                    reply = server.ask(f"{path}?{parameter['name']}=?", b"")
                    self.assert_error(reply, 400, parameter["name"] + ": ")

    def test_the_manual_has_every_option(self):
        manual = "".join((ROOT / "docs" / page).read_text()
                         for page in ("server.md", "cli.md"))
        options = re.findall(
            r"--[a-z-]+", run("bmpsan-server", "--help", text=True).stdout)
        self.assertIn("--listen", options)
        for option in options:
            self.assertIn(option, manual)


class Manifest(unittest.TestCase):
    """Its numbers must fit each other, and the server's defaults."""

    def setUp(self):
        deployment, _ = yaml.safe_load_all(
            (ROOT / "tools/server/deploy/kubernetes.yaml").read_text())
        self.pod = deployment["spec"]["template"]["spec"]
        (self.container,) = self.pod["containers"]

    def test_its_memory_limit_covers_the_server_and_its_workers(self):
        def mebibytes(text):
            number, unit = re.fullmatch(r"(\d+)([MG])i?", text).groups()
            return int(number) << (10 if unit == "G" else 0)

        words = self.container["args"]
        options = dict(zip(words[::2], words[1::2]))
        workers = (int(options["--workers"])
                   * mebibytes(options["--worker-memory"]))
        self.assertLess(
            1.25 * mebibytes(options["--max-held"]) + workers,
            mebibytes(self.container["resources"]["limits"]["memory"]))

    def test_its_grace_period_outlasts_the_sleep_and_a_worker(self):
        timeout = re.search(r"(?s)--worker-timeout.*?(\d+)",
                            run("bmpsan-server", "--help", text=True).stdout)
        sleep = self.container["lifecycle"]["preStop"]["sleep"]["seconds"]
        self.assertGreater(self.pod["terminationGracePeriodSeconds"],
                           sleep + int(timeout[1]))


class CommandLine(ServerTest):
    def test_mistakes_are_named(self):
        taken = f"127.0.0.1:{self.start().port}"
        for arguments, status, words in (
                (["--listen", "8080"], 64, "not HOST:PORT"),
                (["--listen", ":8080"], 64, "not HOST:PORT"),
                (["--listen", taken], 74, " in use"),
                (["--workers", "0"], 64, "--workers: '0' is not"),
                (["--queue"], 64, "--queue needs a value"),
                (["--stri"], 64, "unexpected argument '--stri'"),
                (["--no-sandbox"], 64, "unexpected argument '--no-sandbox'"),
                (["\x1b"], 64, r"unexpected argument '\x1b'")):
            result = run("bmpsan-server", *arguments, text=True, timeout=60)
            self.assertEqual(result.returncode, status, arguments)
            self.assertIn(words, result.stderr)


if __name__ == "__main__":
    unittest.main()
