"""The one wheel, under the oldest Python that it names and the newest."""

import re
import zipfile

import pytest
from consumer import assert_makes_png_of_png_member, assert_sanitizes, run
from dist import CONDA, released
from project import ROOT, SEEDS, program

SANITIZE = """
import sys, bmpsan
options = bmpsan.Options(preset="upload", sandbox=True)
try:
    clean = bmpsan.sanitize(sys.stdin.buffer, options)
except bmpsan.Refused as refusal:
    print(refusal.report, file=sys.stderr)
    sys.exit(2)
print(clean.report, file=sys.stderr)
sys.stdout.buffer.write(clean.data)
"""

CHECK = """
import sys, bmpsan
options = bmpsan.Options(decode_embedded=True, apply_profile=True,
                         sandbox=False)
for path in sys.argv[1:]:
    print(bmpsan.check(path, options).to_json())
"""


@pytest.fixture(scope="module", params=["oldest", "newest"])
def python(request, tmp_path_factory):
    venv = tmp_path_factory.mktemp(request.param)
    run(
        CONDA / f"python-{request.param}/bin/python",
        "-m",
        "venv",
        "--system-site-packages",
        venv,
    )
    run(venv / "bin/pip", "install", "--no-index", released("*.whl"))
    return venv / "bin/python"


def test_it_loads_nothing_but_glibc(tmp_path):
    wheel = released("*-cp310-abi3-*manylinux_2_28_x86_64*.whl")
    with zipfile.ZipFile(wheel) as archive:
        (module,) = (name for name in archive.namelist() if ".so" in name)
        dynamic = run(
            "readelf", "--dynamic", archive.extract(module, tmp_path)
        )
    assert (
        {"libc"}
        <= set(re.findall(r"NEEDED.*\[([\w-]+)", dynamic))
        <= {"libc", "libm", "libpthread", "librt", "ld-linux-x86-64"}
    )
    assert "PATH" not in dynamic


def test_it_brings_its_own_sandbox(python):
    assert_sanitizes(
        python,
        "-c",
        SANITIZE,
        options=["--preset", "upload"],
        PATH="/nonexistent",
    )


def test_it_has_the_codecs(python):
    assert_makes_png_of_png_member(python)
    seeds = sorted(SEEDS.glob("*/*"))
    expected = program(
        "check", "--json", "--decode-embedded", "--apply-profile", *seeds
    )
    assert (
        run(python, "-c", CHECK, *seeds).split()
        == expected.stdout.decode().split()
    )


def test_it_passes_the_package_tests(python):
    run(
        python,
        "-B",
        "-m",
        "pytest",
        "-q",
        ROOT / "tests/bindings/test_python.py",
    )
