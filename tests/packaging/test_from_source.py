"""The ways in that compile bmpsan themselves, from the last commit."""

import sys

import pytest
from consumer import (assert_makes_png_of_png_member, assert_sanitizes,
                      cmake_build, run)
from project import ROOT

URL = ROOT.as_uri()
COMMIT = run("git", "rev-parse", "HEAD", cwd=ROOT).strip()

# Where Debian keeps setuptools as a wheel, so that pip needs no network.
OFFLINE = ["--no-index", "--find-links", "/usr/share/python-wheels"]

SCRIPT = """
import sys, bmpsan
from pathlib import Path
package = Path(bmpsan.__file__).parent
assert package.is_relative_to(sys.prefix) and (package / "py.typed").exists()
assert (package / "bin/bmpsan").exists()
assert bmpsan.check(b"", bmpsan.Options(preset="upload")).sandboxed
try:
    clean = bmpsan.sanitize(sys.stdin.buffer)
except bmpsan.Refused as refusal:
    print(refusal.report, file=sys.stderr)
    sys.exit(2)
print(clean.report, file=sys.stderr)
sys.stdout.buffer.write(clean.data)
"""


@pytest.fixture
def python(tmp_path):
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    return tmp_path / "venv/bin/python"


@pytest.fixture
def clone(tmp_path):
    run("git", "clone", URL, tmp_path / "bmpsan")
    return tmp_path / "bmpsan"


def test_pip_installs_from_a_git_url(python):
    run(python, "-m", "pip", "install", *OFFLINE, f"git+{URL}@{COMMIT}")
    assert_sanitizes(python, "-c", SCRIPT)
    assert_makes_png_of_png_member(python)


def test_pip_installs_the_wheel(python, clone):
    wheel = run(clone / "tools/dev", "package", "wheel").strip()
    run(python, "-m", "pip", "install", "--no-index", wheel)
    clone.rename(clone.with_name("gone"))
    assert_sanitizes(python, "-c", SCRIPT)
    assert_makes_png_of_png_member(python)


@pytest.mark.parametrize("include_bmpsan", [
    "add_subdirectory(bmpsan)",
    f"""include(FetchContent)
        FetchContent_Declare(bmpsan GIT_REPOSITORY "{URL}" GIT_TAG {COMMIT})
        FetchContent_MakeAvailable(bmpsan)""",
], ids=["add_subdirectory", "FetchContent"])
def test_a_project_gets_the_library_alone(tmp_path, clone, include_bmpsan):
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.25)
        project(user LANGUAGES C CXX)
        {include_bmpsan}
        add_executable(in_c "{ROOT}/examples/c/sanitize.c")
        add_executable(in_cpp "{ROOT}/examples/cpp/sanitize.cc")
        target_link_libraries(in_c PRIVATE bmpsan::bmpsan)
        target_link_libraries(in_cpp PRIVATE bmpsan::bmpsan)""")
    tree = tmp_path / "out"
    cmake_build(tmp_path, tree, "-DCMAKE_UNITY_BUILD=ON",
                "-DCMAKE_UNITY_BUILD_BATCH_SIZE=20")
    assert_sanitizes(tree / "in_c")
    assert_sanitizes(tree / "in_cpp")

    assert {path.name for path in tree.rglob("bmpsan*.dir")} <= {
        "bmpsan.dir", "bmpsan_codecs.dir", "bmpsan_parent.dir",
        "bmpsan_png.dir", "bmpsan_protocol.dir", "bmpsan_sandbox.dir",
        "bmpsan-populate.dir"}
    run("cmake", "--install", tree, "--prefix", tmp_path / "prefix")
    assert not (tmp_path / "prefix").exists()
