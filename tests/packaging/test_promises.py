"""What was written against a release works with this one.

The release's own headers, examples and documents come from git's history.
"""

import json
import os
import re
import subprocess
import sys

import pytest
import yaml
from consumer import assert_sanitizes, cmake_build, run
from project import BUILD, ROOT, UPLOAD, program

RELEASES = {"1.0.0": "af024a26d5053aee7d731064b03afb34eb6b494a",
            "1.1.0": "2c359d6d354de3f4e4eb0a5523dc94a4beaa52b5",
            "1.2.0": "f759c98fdc04434c7b98cfd1d1bf346b258fb562"}

# These two of a release's tests also insist that nothing has been added.
ADDITIONS = "gives_what_the_program_gives or exports_only_what"

# It can be 0 for a member of an icon, which takes an option that 1.0.0 lacks.
WIDENED = {("$defs", "image", "properties", "header_size", "$ref",
            "#/$defs/positive")}

UPLOAD_TO_FLASK = """
import runpy, sys
client = runpy.run_path(sys.argv[1])["app"].test_client()
stored = client.post("/pictures", data={"file": open(sys.argv[2], "rb")})
print(client.get(stored.location).data.hex())
"""


@pytest.fixture(scope="module", params=RELEASES)
def release(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    archive = subprocess.run(["git", "archive", RELEASES[request.param]],
                             cwd=ROOT, capture_output=True)
    if archive.returncode:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"this copy has no history: {archive.stderr.decode()}")
    subprocess.run(["tar", "-xC", folder], input=archive.stdout, check=True)
    return folder


def words(pattern, path):
    found = set(re.findall(pattern, path.read_text()))
    assert found
    return found


def paths_in(tree, above=()):
    """Each key and list element of a document, but for its prose."""
    if isinstance(tree, dict):
        for key in tree.keys() - {"description", "summary", "info"}:
            yield from paths_in(tree[key], (*above, key))
    elif isinstance(tree, list):
        for each in tree:
            yield from paths_in(each, above)
    else:
        yield (*above, tree)


def test_its_examples_build_and_run(release, prefix, tmp_path):
    sources = list(release.glob("examples/*/sanitize.c*"))
    assert sources
    for source in sources:
        tree = tmp_path / source.parent.name
        cmake_build(source.parent, tree, f"-DCMAKE_PREFIX_PATH={prefix}")
        presets = re.findall(r"bmpsan::(\w+)Preset\(\)", source.read_text())
        assert_sanitizes(tree / "sanitize", options=[
            f"--preset={name.lower()}" for name in presets])


def test_its_own_tests_of_python_and_c_pass(release):
    tests = [path for name in ("python", "pictures", "sandbox", "c")
             for path in release.glob(f"tests/bindings/test_{name}.py")]
    run(sys.executable, "-B", "-m", "pytest", "-q", "-k", f"not ({ADDITIONS})",
        *tests, cwd=release, BMPSAN_BUILD=BUILD,
        PYTHONPATH=f"{release}/tests/support:{BUILD}/python")


def test_its_flask_example_runs(release, tmp_path):
    app = release / "examples/flask/app.py"
    presets = re.findall(r'preset="(\w+)"', app.read_text())
    stored = run(sys.executable, "-c", UPLOAD_TO_FLASK, app, UPLOAD,
                 cwd=tmp_path, PYTHONPATH=BUILD / "python")
    assert bytes.fromhex(stored) == program(
        "sanitize", *(f"--preset={name}" for name in presets), UPLOAD,
        "-").stdout


def test_its_c_symbols_are_exported(release, prefix):
    declared = words(r"\b(bmpsan_\w+)\(",
                     release / "lib/include/bmpsan/c_api.h")
    libraries = prefix.rglob("libbmpsan*.so.1")
    assert declared <= set(run("nm", "-D", "--defined-only",
                               *libraries).split())


def test_its_c_constants_and_fields_keep_their_numbers(release, tmp_path):
    header = (release / "lib/include/bmpsan/c_api.h").read_text()
    numbers = re.findall(r"(?m)^  (BMPSAN_\w+)", header)
    for body, name in re.findall(r"(?s)struct \{(.*?)\} (\w+);", header):
        numbers += [f"offsetof({name}, {field})"
                    for field in re.findall(r"(?m)^  [^/\n]*?(\w+);", body)]
    assert len(numbers) > 30
    source = "#include <bmpsan/c_api.h>\nlong numbers[] = {%s};" % (
        ", ".join(numbers))
    then, now = (run("cc", "-S", "-xc", "-", "-o", "-",
                     f"-I{root}/lib/include", input=source)
                 for root in (release, ROOT))
    assert then == now


@pytest.mark.parametrize("name, commands", [
    ("bmpsan", [[], ["check"], ["sanitize"], ["inspect"], ["explain"]]),
    ("bmpsan-server", [[]])])
def test_its_flags_are_there(release, prefix, name, commands):
    page = next(release.rglob(f"{name}.1.in")).read_text().replace("\\", "")
    flags = set(re.findall(r"(?m)^\.TP\n.*?(--[a-z-]+)", page))
    helps = "".join(run(prefix / "bin" / name, *each, "--help")
                    for each in commands)
    assert len(flags) > 10 and flags <= set(re.findall(r"--[a-z-]+", helps))


def test_its_codes_keep_their_names_and_numbers(release):
    then, now = (re.search(r"(?s)enum class Code .*?\n\}", (
        root / "lib/include/bmpsan/codes.h").read_text())[0].split()[:-1]
        for root in (release, ROOT))
    assert then and now[:len(then)] == then
    for code in words(r"(?m)^\| `([a-z0-9-]+)`", release / "docs/codes.md"):
        assert program("explain", code).returncode == 0


@pytest.mark.parametrize("name, parse", [
    ("report.schema.json", json.loads), ("openapi.yaml", yaml.safe_load)])
def test_its_report_fields_and_routes_are_there(release, name, parse):
    then, now = (set(paths_in(parse(path.read_text()))) for path in (
        next(release.rglob(name)), ROOT / "docs/schema" / name))
    assert then - now <= WIDENED
