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


def where(language, policy, path):
    """Where a call of a new process runs, with `path` as its PATH."""
    done = subprocess.run(
        [sys.executable, "-B", "-c",
         f"policy = {policy}\n{CALLS[language]}{HAS_CHILDREN}"],
        env=os.environ | {"PATH": str(path)}, cwd=ROOT / "tests/bindings",
        capture_output=True, text=True)
    return done.stdout.strip() if done.returncode == 0 else "fails"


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


@pytest.mark.skipif(
    any(os.path.exists(f"/usr/{at}/bmpsan") for at in ("bin", "local/bin")),
    reason="a worker is installed")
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
