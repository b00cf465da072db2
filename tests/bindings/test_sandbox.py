"""C and Python callers, with the program as their worker."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import bmpsan
import pytest
import test_c
from bmpsan import Options
from project import BIN, CODECS_LIBRARY, ROOT, UPLOAD
from test_python import outcome

WORKER = str(BIN / "bmpsan")

# Each prints the verdict on `data`, or the error.
CALLS = {
    "python": """
import bmpsan
try:
    print(bmpsan.check(data, bmpsan.Options(**policy)).accepted)
except RuntimeError as error:
    print(error)
""",
    "c": """
import ctypes, test_c as c
result = c.on_bytes(c.lib.bmpsan_check, data, c.new_options(policy))
c.lib.bmpsan_result_error.restype = ctypes.c_char_p
error = c.lib.bmpsan_result_error(result)
accepted = c.lib.bmpsan_result_accepted(result) & 1 > 0
print(error.decode() if error else accepted)
""",
}
OPT_OUT = {"python": "sandbox=False", "c": "bmpsan_options_no_sandbox"}
TAGGED = ROOT / "seeds/bmp/codecs/profile_on_a_palette.bmp"
HAS_CHILDREN = """
import os
try:
    os.waitpid(-1, os.WNOHANG)
    print("sandbox")
except ChildProcessError:
    print("in process")
"""


without_installed_worker = pytest.mark.skipif(
    any(os.path.exists(f"/usr/{at}/bmpsan") for at in ("bin", "local/bin")),
    reason="a worker is installed")


def run(script, path):
    """What a new process prints, with `path` as its PATH."""
    done = subprocess.run(
        [sys.executable, "-B", "-c", script + HAS_CHILDREN],
        env=os.environ | {"PATH": str(path)}, cwd=ROOT / "tests/bindings",
        capture_output=True, text=True)
    return done.stdout.strip() if done.returncode == 0 else "fails"


def where(language, policy, path, file=UPLOAD):
    """The outcome of a call, and where the file was parsed."""
    return run(f"policy = {policy}\ndata = open({str(file)!r}, 'rb').read()"
               + CALLS[language], path).split("\n")


@pytest.mark.parametrize("language", CALLS)
def test_every_file_is_confined_only_on_request_or_by_a_preset(language):
    assert where(language, {}, BIN) == ["True", "in process"]
    for policy in {"sandbox": True}, {"preset": "upload"}:
        assert where(language, policy, BIN) == ["True", "sandbox"]
    assert where(language, {"sandbox": False, "preset": "upload"}, BIN) == [
        "True", "in process"]


@pytest.mark.skipif(not CODECS_LIBRARY.exists(), reason="needs the codecs")
@pytest.mark.parametrize("language", CALLS)
def test_a_parser_runs_unconfined_only_if_both_are_named(language):
    for policy, expected in [
            ({}, ["True", "sandbox"]),
            ({"apply_profile": True}, ["True", "sandbox"]),
            ({"sandbox": False}, ["False", "in process"]),
            ({"sandbox": False, "apply_profile": True},
             ["True", "in process"])]:
        assert where(language, policy, BIN, TAGGED) == expected


def test_the_python_package_carries_its_worker(tmp_path):
    assert where("python", {"preset": "upload"}, tmp_path) == [
        "True", "sandbox"]


def test_replace_can_add_and_remove_a_preset():
    confined = replace(Options(), preset="documents")
    assert bmpsan.check(UPLOAD, confined).sandboxed
    assert not bmpsan.check(UPLOAD, replace(confined, preset=None)).sandboxed


@without_installed_worker
def test_without_a_worker_c_never_falls_back(tmp_path):
    # A relative folder of PATH is not searched.
    nowhere = os.path.relpath(BIN, ROOT / "tests/bindings")
    assert where("c", {}, nowhere, TAGGED) == ["False", "in process"]
    (tmp_path / "bmpsan").symlink_to("/bin/false")
    for path in tmp_path, nowhere:
        for policy in {"preset": "upload"}, {"sandbox": True}:
            assert OPT_OUT["c"] in where("c", policy, path)[0]


def test_gives_what_the_program_gives(answers):
    policy = {"salvage": True}
    in_python = Options(worker=WORKER, **policy)
    in_c = test_c.new_options(policy | {"worker": WORKER})

    def compare(answer):
        path, *expected = answer
        assert list(outcome(path, in_python)) == expected
        assert list(test_c.take(test_c.on_bytes(
            test_c.lib.bmpsan_sanitize, path.read_bytes(), in_c),
            path)) == expected

    with ThreadPoolExecutor(3) as threads:
        list(threads.map(compare, answers(policy)))
    test_c.lib.bmpsan_options_free(in_c)


def test_a_worker_that_fails_is_an_error():
    with pytest.raises(RuntimeError, match="cannot start the sandbox"):
        bmpsan.sanitize(UPLOAD, Options(worker="/bin/false"))


CHILDREN = """
import bmpsan, glob, os, signal, threading, time
options = bmpsan.Options(sandbox=True)
def children():
    found = {}
    for path in glob.glob("/proc/[0-9]*/stat"):
        try:
            pid, name, state, parent = open(path).read().split()[:4]
        except (OSError, ValueError):
            continue
        if parent == str(os.getpid()):
            found[int(pid)] = name + state
    return found
"""


def test_ctrl_c_ends_a_call_whose_worker_hangs():
    script = CHILDREN + """
bmpsan.check(b"", options)
while "(bmpsan-worker)S" not in children().values():
    time.sleep(0.01)
(worker,) = (pid for pid, what in children().items()
             if what == "(bmpsan-worker)S")
os.kill(worker, signal.SIGSTOP)
def interrupt(*_):
    print(children().get(worker))
    raise KeyboardInterrupt
signal.signal(signal.SIGALRM, interrupt)
signal.setitimer(signal.ITIMER_REAL, 0.3)
try:
    bmpsan.check(b"", options)
except KeyboardInterrupt:
    print(children().get(worker), bmpsan.check(b"", options).verdict)
"""
    assert run(script, BIN).split() == [
        "(bmpsan-worker)T", "None", "rejected", "sandbox"]


def test_a_burst_of_threads_leaves_few_processes():
    script = CHILDREN + """
def work():
    start.wait()
    for _ in range(3):
        bmpsan.check(b"", options)
bmpsan.check(b"", options)
start = threading.Barrier(64)
threads = [threading.Thread(target=work) for _ in range(64)]
for step in threading.Thread.start, threading.Thread.join:
    list(map(step, threads))
print(len(children()))
"""
    assert int(run(script, BIN).split()[0]) <= 12


def test_a_burst_of_first_calls_takes_turns():
    script = """
import bmpsan, resource, threading
resource.setrlimit(resource.RLIMIT_NOFILE, (1024, 1024))
options = bmpsan.Options(preset="upload")
sandboxed = []
def work():
    start.wait()
    for _ in range(2):
        sandboxed.append(bmpsan.check(b"", options).sandboxed)
start = threading.Barrier(256)
threads = [threading.Thread(target=work) for _ in range(256)]
for step in threading.Thread.start, threading.Thread.join:
    list(map(step, threads))
print(sum(sandboxed))
"""
    assert run(script, BIN).split() == ["512", "sandbox"]


# Makes a call while no descriptor is free, and then as usual.
SHORTAGE = """
import resource, bmpsan, test_c
policy, data = {"preset": "upload"}, b""
usual = resource.getrlimit(resource.RLIMIT_NOFILE)
for limit in (3, usual[1]), usual:
    resource.setrlimit(resource.RLIMIT_NOFILE, limit)
    exec(%r)
"""


@pytest.mark.parametrize("language", CALLS)
def test_a_shortage_fails_one_call_and_says_how_to_do_without(language):
    during, *after = run(SHORTAGE % CALLS[language], BIN).split("\n")
    assert "Too many open files" in during and OPT_OUT[language] in during
    assert after == ["False", "sandbox"]


@pytest.mark.parametrize("policy", [{}, {"worker": WORKER}])
def test_every_result_says_where_it_was_made(policy):
    options = Options(**policy)
    with pytest.raises(bmpsan.Refused) as caught:
        bmpsan.sanitize(b"", options)
    reports = [bmpsan.check(UPLOAD, options), caught.value.report] + [
        call(UPLOAD, options).report
        for call in (bmpsan.sanitize, bmpsan.decode, bmpsan.inspect)]
    assert [each.sandboxed for each in reports] == [bool(policy)] * 5
    assert reports[0] == bmpsan.check(UPLOAD)
