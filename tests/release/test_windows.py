"""bmpsan.exe under Wine, beside the program for Linux."""

import json
import os
import re
import shutil
import signal
import struct
import subprocess
import zipfile
from pathlib import Path

import pytest
from consumer import run
from dist import released, tree
from project import ROOT, SEEDS, UPLOAD, program

ANSWERS = ROOT.parent / "shared/acceptance"
GROUPS = (ROOT / "tests/acceptance_groups.txt").read_text().split()
WINE = "/usr/lib/wine/wine64"
DIRTY = UPLOAD.read_bytes()
CLEAN = program("sanitize", UPLOAD, "-").stdout
BROKEN = DIRTY[:200]


@pytest.fixture(scope="module")
def exe(tmp_path_factory):
    folder = tmp_path_factory.mktemp("windows")
    zipfile.ZipFile(released("*-windows-x86_64.zip")).extractall(folder)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("WINEPREFIX", str(ROOT / "build/system-windows/wine"))
        patch.setenv("WINEDEBUG", "fixme-all")
        patch.setenv("LC_ALL", "C.UTF-8")
        # Otherwise each run would start Wine's services, and wait for them.
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with subprocess.Popen([WINE, "cmd"], stdin=subprocess.PIPE,
                              **quiet) as shell:
            subprocess.run([WINE, "cmd", "/c", "exit"], **quiet, check=True)
            yield next(folder.glob("*/bmpsan.exe"))
            shell.stdin.close()


@pytest.fixture
def bmpsan(exe, tmp_path, monkeypatch):
    """Runs it in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return lambda *words, input=b"": subprocess.run(
        [WINE, exe, *words], input=input, capture_output=True, timeout=600)


def put(files):
    for name, contents in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(contents)


def large_file(side):
    size = 3 * side * side
    return struct.pack("<2sI4xIIiiHHII16x", b"BM", 54 + size, 54, 40, side,
                       side, 1, 24, 0, size) + b"\r\n\x1a" * (side * side)


def test_it_is_hardened_and_needs_only_the_systems_libraries(exe):
    headers = run("x86_64-w64-mingw32-objdump", "-p", exe)
    assert set(re.findall(r"DLL Name: (\w+)", headers.replace(".dll", ""))) \
        == {"ADVAPI32", "KERNEL32", "bcrypt", "msvcrt", "ntdll"}
    for flag in "HIGH_ENTROPY_VA", "DYNAMIC_BASE", "NX_COMPAT":
        assert flag in headers
    image = exe.read_bytes()
    assert b"stack smashing detected" in image
    assert b"buffer overflow detected" in image
    assert str(ROOT).encode() not in image
    assert len(list(exe.parent.glob("licences/*/"))) == 10


@pytest.mark.parametrize("options", [
    "--salvage", "--preset upload --ico",
    "--ico --decode-embedded --apply-profile", "--format png --ico"])
def test_the_seeds_give_the_same_bytes_and_reports(bmpsan, options):
    shutil.copytree(SEEDS, "seeds")
    words = ["sanitize", "--json", "--no-sandbox", *options.split(), "seeds",
             "--out-dir"]
    windows, linux = bmpsan(*words, "windows"), program(*words, "linux")
    reports = re.sub(rb'"file":"[^"]*"', lambda name: name[0].replace(
        b"\\\\", b"/"), windows.stdout)
    assert (windows.returncode, reports) == (linux.returncode, linux.stdout)
    assert len(tree("linux")) > 100 and tree("windows") == tree("linux")


@pytest.mark.parametrize("side", [4, 1200])
def test_the_standard_streams_are_binary(bmpsan, side):
    picture = large_file(side)
    assert bmpsan("sanitize", "-", "-", input=picture).stdout == picture


def test_scrubbing_draws_new_bits(bmpsan):
    one, other = (bmpsan("sanitize", "--scrub", "-", "-",
                         input=large_file(16)).stdout for _ in range(2))
    assert len(one) == len(other) == len(large_file(16)) and one != other


def test_names_may_be_any_unicode_and_paths_long(bmpsan):
    name = "/".join(["é" * 100] * 3) + "/画像 ＂😀.bmp"
    put({f"ввод/{name}": DIRTY})
    done = bmpsan("sanitize", "--json", "--out-dir", "出力\\a", "ввод")
    assert json.loads(done.stdout)["file"].endswith("\\画像 ＂😀.bmp")
    assert bmpsan("sanitize", f"ввод/{name}", "😀.bmp").returncode == 0
    assert tree("出力/a") == {name: CLEAN} and tree()["😀.bmp"] == CLEAN


def test_wildcards_work_in_cmd(exe, bmpsan):
    put({"in/a.bmp": DIRTY, "in/ü.bmp": DIRTY, "in/c.dib": DIRTY})
    shutil.copy(exe, ".")
    run(WINE, "cmd", "/c", r"bmpsan sanitize --out-dir out in\*.bmp",
        cwd=".")
    assert tree("out") == {"a.bmp": CLEAN, "ü.bmp": CLEAN}


def test_in_place_is_all_or_nothing(bmpsan):
    put({"a.bmp": DIRTY, "b.bmp": BROKEN, "old.bmp": b"old"})
    assert bmpsan("sanitize", "a.bmp", "a.bmp").returncode == 0
    for output in "b.bmp", "old.bmp", "new.bmp":
        assert bmpsan("sanitize", "b.bmp", output).returncode == 2
    assert tree() == {"a.bmp": CLEAN, "b.bmp": BROKEN, "old.bmp": b"old"}


def start_in_place(exe):
    """Returns once the program is writing the clean copy of s/a.bmp."""
    put({"s/a.bmp": large_file(6000)})
    process = subprocess.Popen(
        [WINE, exe, "sanitize", "--scrub", "--out-dir=s", "s"],
        stderr=subprocess.PIPE)
    while not any(path.stat().st_size for path in Path("s").glob(".*")):
        assert process.poll() is None
    return process


def test_a_run_that_is_interrupted_leaves_nothing(exe, bmpsan):
    with start_in_place(exe) as process:
        process.send_signal(signal.SIGINT)
        process.communicate()
    assert tree("s") == {"a.bmp": large_file(6000)}


def test_a_file_that_is_stored_meanwhile_is_kept(exe, bmpsan):
    put({"new": CLEAN})
    with start_in_place(exe) as process:
        os.rename("new", "s/a.bmp")
        assert b"changed it meanwhile" in process.communicate()[1]
    assert process.returncode == 74 and tree("s") == {"a.bmp": CLEAN}


# Wine has no network shares, where a mark for deletion stops all writes, and a
# rename may not be relative to a handle.
def test_files_are_put_in_place_by_the_calls_that_work_on_shares(exe):
    imports = run("x86_64-w64-mingw32-objdump", "-p", exe)
    assert "ReplaceFileW" in imports and "MoveFileExW" in imports
    assert "SetFileInformationByHandle" not in imports
    assert "NtSetInformationFile" not in imports


# Wine shows an access list as permission bits.
def test_a_backup_is_private(bmpsan):
    put({"s/a.bmp": DIRTY})
    os.chmod("s/a.bmp", 0o644)
    done = bmpsan("sanitize", "--out-dir=s", "--backup-dir=old", "s")
    assert done.returncode == 0
    assert os.stat("old/a.bmp").st_mode & 0o007 == 0
    assert os.stat("s/a.bmp").st_mode & 0o004


def test_a_read_only_file_gets_its_verdict(bmpsan):
    for contents, status in (CLEAN, 0), (BROKEN, 2), (DIRTY, 74):
        name = f"{status}.bmp"
        put({name: contents})
        os.chmod(name, 0o444)
        assert bmpsan("sanitize", name, name).returncode == status
        assert tree()[name] == contents


def test_an_empty_write_does_not_end_a_pipe(exe, bmpsan):
    run("x86_64-w64-mingw32-gcc-posix", "-o", Path("feed.exe").absolute(),
        Path(__file__).with_name("feed_in_pieces.c"))
    shutil.copy(exe, "bmpsan.exe")
    done = subprocess.run([WINE, "feed.exe", "bmpsan.exe sanitize - a.bmp"],
                          input=DIRTY, timeout=600)
    assert done.returncode == 0 and tree()["a.bmp"] == CLEAN


def test_a_store_is_cleaned_in_place_with_backups(bmpsan):
    for _ in range(2):
        put({"s/x/a.bmp": DIRTY})
        os.utime("s/x/a.bmp", (10**9, 10**9))
        assert bmpsan("sanitize", "--out-dir=s", "--backup-dir=s\\old\\",
                      "--keep-times", "s").returncode == 0
    assert tree("s") == {"x/a.bmp": CLEAN, "old/x/a.bmp": DIRTY,
                         "old/x/a.bmp.~1~": DIRTY}
    assert os.stat("s/x/a.bmp").st_mtime == 10**9


def test_names_that_differ_in_case_do_not_share_an_output(bmpsan):
    put({"a/é.bmp": DIRTY, "b/É.BMP": DIRTY})
    done = bmpsan("sanitize", "--out-dir=out", "a", "b")
    assert done.returncode == 64 and b"would both be written" in done.stderr


# Wine has no junctions, but lists a link to a folder as a reparse point.
def test_a_search_does_not_follow_a_reparse_point(bmpsan):
    put({"in/a.bmp": DIRTY, "elsewhere/b.bmp": DIRTY})
    Path("in/link").symlink_to("../elsewhere")
    assert bmpsan("sanitize", "--out-dir=out", "in").returncode == 0
    assert tree("out") == {"a.bmp": CLEAN}


@pytest.mark.parametrize("name, why", [
    ("CON", b"names a device"), ("com1.bmp", b"names a device"),
    (r".\nul", b"names a device"), (r"\\.\pipe\a", b"names a device"),
    ("a.bmp.", b"alters a name"), ("a.bmp:stream", b"alters a name")])
def test_a_device_or_an_altered_name_is_not_a_file(bmpsan, name, why):
    put({"a.bmp": DIRTY})
    for words in (["check", name], ["sanitize", "a.bmp", name],
                  ["sanitize", "--out-dir", name, "a.bmp"]):
        done = bmpsan(*words)
        assert done.returncode == 74 and why in done.stderr, words
    assert os.listdir() == ["a.bmp"] and tree() == {"a.bmp": DIRTY}


def test_nul_discards_the_output(bmpsan):
    assert bmpsan("sanitize", "-", "NUL", input=DIRTY).returncode == 0
    assert not os.listdir()


@pytest.mark.parametrize("option", ["--sandbox", "--decode-embedded"])
def test_it_says_that_it_has_no_sandbox(bmpsan, option):
    done = bmpsan("check", option, "-")
    assert done.returncode == 64 and b"has no sandbox" in done.stderr


@pytest.mark.skipif(
    not ANSWERS.exists(), reason="there are no acceptance files"
)
def test_it_passes_the_acceptance_files(exe, tmp_path):
    script = tmp_path / "start"
    script.write_text(f'#!/bin/sh\nexec {WINE} {exe} "$@" --no-sandbox\n')
    script.chmod(0o755)
    # That group needs the sandbox.
    run(ANSWERS / "run", script, *set(GROUPS) - {"keeps"})
