"""C and Python callers, with the program as their worker."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import bmpsan
import pytest
import test_c
from bmpsan import Options
from project import BIN, CODECS_LIBRARY, ROOT, UPLOAD
from test_python import outcome

WORKER = str(BIN / "bmpsan")

CALLS = {
    "python": "import bmpsan; bmpsan.check(b'', bmpsan.Options(**policy))",
    "c": "import test_c as c; options = c.new_options(policy)\n"
         "assert c.lib.bmpsan_result_status("
         "c.on_bytes(c.lib.bmpsan_check, b'', options)) == 0",
}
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


def where(language, policy, path):
    return run(f"policy = {policy}\n{CALLS[language]}", path)


@pytest.mark.parametrize("language", CALLS)
def test_is_the_default_for_presets_and_parsers(language):
    assert where(language, {}, BIN) == "in process"
    assert where(language, {"sandbox": True}, BIN) == "sandbox"
    policies = [{"preset": "upload"}]
    if CODECS_LIBRARY.exists():
        policies += [{"decode_embedded": True}, {"apply_profile": True}]
    for policy in policies:
        assert where(language, policy, BIN) == "sandbox"
        assert where(language, policy | {"sandbox": False}, BIN) == (
            "in process")


@without_installed_worker
@pytest.mark.parametrize("language", CALLS)
def test_without_a_worker_only_those_who_insist_fail(language, tmp_path):
    (tmp_path / "bmpsan").symlink_to("/bin/false")
    for path in tmp_path, os.path.relpath(BIN, ROOT / "tests/bindings"):
        assert where(language, {"preset": "upload"}, path) == "in process"
        assert where(language, {"sandbox": True}, path) == "fails"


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


# Prints whether a call was sandboxed, and its warnings: first while no
# descriptor is free, and then as usual.
SHORTAGE = """
import os, resource, warnings, bmpsan, test_c as c
options = c.new_options({"preset": "upload"})
def in_python():
    return bmpsan.check(b"", bmpsan.Options(preset="upload")).sandboxed
def in_c():
    result = c.on_bytes(c.lib.bmpsan_check, b"", options)
    return c.lib.bmpsan_result_sandboxed(result) & 0xFF == 1
usual = resource.getrlimit(resource.RLIMIT_NOFILE)
for limit in (3, usual[1]), usual:
    resource.setrlimit(resource.RLIMIT_NOFILE, limit)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        print(in_%s(), *(f"{w.filename}: {w.message}" for w in caught))
"""


@pytest.mark.parametrize("language", CALLS)
def test_a_failure_to_start_a_worker_is_not_remembered(language):
    during, after, place = run(SHORTAGE % language, BIN).split("\n")
    assert (after, place) == ("True", "sandbox")
    if language == "c":
        assert during == "False"
    else:
        assert during.startswith("False <string>: ")
        assert WORKER in during and "Too many open files" in during


@without_installed_worker
def test_python_warns_before_it_parses(tmp_path):
    (tmp_path / "bmpsan").symlink_to("/bin/false")
    script = """
import bmpsan, warnings
warnings.simplefilter("error")
for options in {"preset": "upload"}, {"sandbox": True}:
    try:
        bmpsan.sanitize(b"", bmpsan.Options(**options))
    except (RuntimeWarning, RuntimeError) as error:
        print(type(error).__name__, "/bmpsan: cannot start" in str(error))
"""
    assert run(script, tmp_path).split("\n") == [
        "RuntimeWarning True", "RuntimeError True", "in process"]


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
