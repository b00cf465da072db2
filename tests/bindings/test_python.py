import dataclasses
import doctest
import gzip
import io
import json
import os
import pickle
import subprocess
import sys
import threading

import bmpsan
import pytest
from bmpsan import Options, Refused, Verdict
from project import OVERRUN, ROOT, SEEDS, UPLOAD, flat_picture, program


def outcome(source, options=Options(), **more):
    try:
        clean = bmpsan.sanitize(source, options, **more)
    except Refused as refusal:
        return refusal.report.to_json(), None
    return clean.report.to_json(), clean.data


def as_json(report):
    def without_absent(pairs):
        return {name: value for name, value in pairs
                if (value not in (None, ()) or name == "diagnostics")
                and not name.startswith("_")}

    fields = dataclasses.asdict(report, dict_factory=without_absent)
    del fields["sandboxed"]
    return json.loads(json.dumps({"schema": 1, **fields}))


def test_gives_what_the_program_gives(answers, policy):
    options = Options(**policy)
    for path, line, output in answers(policy):
        data = path.read_bytes()
        assert outcome(path, options) == (line, output)
        assert outcome(data, options, name=str(path)) == (line, output)
        report = bmpsan.check(bytearray(data), options, name=str(path))
        assert as_json(report) == json.loads(line)
        assert report.accepted == (output is not None)


def test_each_policy_changes_some_result(answers, policy):
    assert (answers(policy) != answers({})) == bool(policy)


def test_the_options_that_cannot_be_compared():
    scrubbed = bmpsan.sanitize(flat_picture(16), Options(scrub=True))
    assert set(scrubbed.data[54:]) == {0, 1}
    report = bmpsan.check(SEEDS / "forms/array_of_bitmaps.bmp",
                          Options(max_members=1))
    assert [each.code for each in report.diagnostics] == ["limit-members"]


def test_replace_applies_a_preset_and_keeps_what_was_given():
    for before in None, "documents", "upload":
        for after in None, "documents", "upload":
            options = Options(preset=before, max_input_size=99, strict=True)
            assert dataclasses.replace(options, preset=after) == Options(
                preset=after, max_input_size=99, strict=True)
    assert dataclasses.replace(Options(), preset="upload",
                               max_pixels=7).max_pixels == 7
    with pytest.raises(ValueError, match="excludes the presets"):
        dataclasses.replace(Options(keep_palette=True), preset="documents")


def test_has_the_programs_text_and_version():
    assert f"{bmpsan.check(OVERRUN)}\n" == program(
        "check", OVERRUN, text=True).stdout
    assert program("--version", text=True).stdout.split() == [
        "bmpsan", bmpsan.__version__]


class Trickle:
    """Has nothing but read(), which gives less than it is asked for."""

    def __init__(self, data):
        self.stream = io.BytesIO(data)

    def read(self, size):
        return self.stream.read(min(size, 70001))


@pytest.mark.parametrize("data", [UPLOAD.read_bytes(), flat_picture(1400)],
                         ids=["small", "spills to disk"])
def test_every_kind_of_source(data, tmp_path):
    run = program("sanitize", "--json", "-", "-", input=data)
    expected = (run.stderr.decode().rstrip(), run.stdout)
    plain, packed = tmp_path / "plain", tmp_path / "packed"
    plain.write_bytes(data)
    packed.write_bytes(gzip.compress(b"skip" + data, 1))
    with open(plain, "rb") as file, gzip.open(packed) as unpacked, \
            subprocess.Popen(["cat", plain], stdout=subprocess.PIPE) as cat:
        unpacked.read(4)
        for source in (data, bytearray(data), memoryview(b"x" + data)[1:],
                       str(plain), file, unpacked, Trickle(data),
                       f"/dev/fd/{cat.stdout.fileno()}"):
            assert outcome(source, name="-") == expected, type(source)
        assert not file.closed


def test_a_stream_is_read_one_byte_past_the_limit():
    stream = io.BytesIO(flat_picture(64))
    report = bmpsan.check(stream, Options(max_input_size=100))
    assert report.verdict is Verdict.OVER_LIMIT
    assert report.size == stream.tell() == 101


def test_a_refusal_says_why_and_crosses_processes():
    with pytest.raises(Refused, match=r"^rejected: .*overrun\]$") as caught:
        bmpsan.sanitize(OVERRUN)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert copy.report == bmpsan.check(OVERRUN)
    assert f"{copy.report.verdict}" == copy.report.verdict == "rejected"


def test_a_report_is_not_a_truth_value():
    with pytest.raises(TypeError, match="accepted"):
        bool(bmpsan.check(OVERRUN))


@pytest.mark.parametrize(
    "name", ["\x1b[2J\n", "\u202e", "a\0b", "\ud800", os.fsdecode(b"\xff")],
    ids=ascii)
def test_any_name_stays_text(name):
    report = bmpsan.check(flat_picture(4), name=name)
    assert str(report).isprintable() and str(report).endswith(": valid")
    assert report.to_json().isascii()


@pytest.mark.parametrize("source, error, message", [
    (ROOT / "missing.bmp", FileNotFoundError, "missing.bmp"),
    (ROOT, IsADirectoryError, "directory"),
    (0, TypeError, "not int"),
    (io.StringIO("BM"), TypeError, "must be binary"),
    (memoryview(b"BMBM")[::2], BufferError, "contiguous"),
])
def test_a_source_that_cannot_be_read(source, error, message):
    with pytest.raises(error, match=message):
        bmpsan.check(source)


def test_a_stream_that_would_block_is_not_taken_as_ended():
    read, write = os.pipe2(os.O_NONBLOCK)
    with open(read, "rb") as stream, open(write), \
            pytest.raises(BlockingIOError):
        bmpsan.check(stream)


@pytest.mark.parametrize("fields, error, message", [
    ({"deny": ["trailing"]}, ValueError, "no code is named 'trailing'"),
    ({"allow": ["limit-side"]}, ValueError, "is a limit"),
    ({"deny": "trailing-data"}, TypeError, "takes a collection"),
    ({"preset": "uplod"}, ValueError, "no preset is named"),
    ({"deny": [1]}, TypeError, "deny takes str"),
    ({"salvage": "false"}, TypeError, "salvage takes bool"),
    ({"max_pixels": 1e6}, TypeError, "max_pixels takes int"),
    ({"max_side": -1}, ValueError, "max_side must be from 0"),
    ({"member": 1 << 32}, ValueError, "member must be from 0"),
])
def test_a_mistake_in_the_options(fields, error, message):
    with pytest.raises(error, match=message):
        Options(**fields)


@pytest.mark.parametrize("call", [bmpsan.check, bmpsan.sanitize])
def test_other_threads_run_during_a_call(call):
    # With no forced switches, the main thread runs only if the call lets it.
    data = flat_picture(2048)
    seen = []

    def work():
        for _ in range(200):
            call(data)
            if seen:
                return
        seen.append("the worker never let go")

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        worker = threading.Thread(target=work)
        worker.start()
        seen.append("the main thread ran")
        worker.join()
    finally:
        sys.setswitchinterval(interval)
    assert seen == ["the main thread ran"]


def run_python(script):
    return subprocess.run(
        [sys.executable, "-B", "-c", "import bmpsan, project\n" + script],
        cwd=ROOT / "tests/support", capture_output=True, text=True,
        timeout=300)


def test_exit_is_clean_while_a_daemon_thread_works():
    run = run_python("""
import threading, time
data = project.flat_picture(512)
def work():
    while True:
        bmpsan.sanitize(data)
class SlowExit:
    def __del__(self, sleep=time.sleep):
        sleep(0.2)
threading.Thread(target=work, daemon=True).start()
time.sleep(0.1)
project.slow = SlowExit()
""")
    assert (run.returncode, run.stderr) == (0, "")


def test_ctrl_c_ends_a_call_before_the_file_is_read(tmp_path):
    side, path = 32768, tmp_path / "sparse.bmp"
    header = bytearray(flat_picture(4)[:54])
    header[18:26] = side.to_bytes(4, "little") * 2
    path.write_bytes(header)
    os.truncate(path, 54 + 3 * side * side)
    run = run_python(f"""
import signal
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.setitimer(signal.ITIMER_REAL, 0.05)
try:
    bmpsan.check("{path}", bmpsan.Options(max_pixels=1 << 30,
                                          max_input_size=1 << 32))
except KeyboardInterrupt:
    print(open("/proc/self/io").read().split()[1])
""")
    assert int(run.stdout) < path.stat().st_size, run.stderr


def test_running_out_of_memory_is_an_exception():
    run = run_python("""
import resource
data = project.flat_picture(4096)
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (24 << 20),) * 2)
bmpsan.sanitize(data)
""")
    assert run.stderr.splitlines()[-1].startswith("MemoryError")


def test_the_manual_shows_real_output(monkeypatch):
    monkeypatch.chdir(ROOT)
    results = doctest.testfile("docs/python.md", module_relative=False)
    assert results.attempted > 0 and results.failed == 0
