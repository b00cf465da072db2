"""The static programs, unpacked where nothing else is."""

import shutil
import subprocess

import pytest
from consumer import assert_sanitizes, run
from dist import released, tree
from project import ROOT, SEEDS, program

ANSWERS = ROOT.parent / "shared/acceptance"
GROUPS = (ROOT / "tests/acceptance_groups.txt").read_text().split()


@pytest.fixture(scope="module", params=["x86_64", "aarch64"])
def folder(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    run(
        "tar",
        "-xf",
        released(f"*-linux-{request.param}.tar.gz"),
        "-C",
        folder,
        "--strip-components=1",
    )
    return folder


@pytest.fixture(scope="module")
def bmpsan(folder):
    """Runs it in an empty chroot, or under qemu, which has no seccomp."""
    if folder.name.startswith("x86_64"):
        # So a path into the folder means the same inside it.
        inner = folder / folder.relative_to("/")
        inner.parent.mkdir(parents=True)
        inner.symlink_to("/")
        line = f'unshare --map-root-user --root {folder} /bmpsan "$@"'
    else:
        line = (
            f'qemu-aarch64 -cpu cortex-a72 {folder}/bmpsan "$@" --no-sandbox'
        )
    script = folder / "start"
    script.write_text(f"#!/bin/sh\nexec /usr/bin/{line}\n")
    script.chmod(0o755)
    return script


@pytest.mark.parametrize("name", ["bmpsan", "bmpsan-server"])
def test_it_needs_no_loader_and_has_no_fixed_address(folder, name):
    headers = run(
        "readelf", "--file-header", "--segments", "--dynamic", folder / name
    )
    assert "Position-Independent Executable" in headers
    assert "INTERP" not in headers and "NEEDED" not in headers
    assert str(ROOT).encode() not in (folder / name).read_bytes()


def test_it_brings_the_licences_of_what_is_linked_in(folder):
    assert {path.parent.name for path in folder.glob("licences/*/*")} == {
        "abseil-cpp",
        "gcc",
        "glibc",
        "highway",
        "json",
        "lcms2",
        "libdeflate",
        "libjpeg-turbo",
        "libmicrohttpd",
        "libseccomp",
        "libspng",
        "zlib",
    }


def test_it_sanitizes_an_upload(bmpsan):
    options = ["--preset", "upload"]
    assert_sanitizes(bmpsan, "sanitize", *options, "-", "-", options=options)


@pytest.mark.parametrize("form", ["bmp", "png"])
def test_the_seeds_give_the_same_bytes_and_reports(folder, bmpsan, form):
    seeds = shutil.copytree(SEEDS, folder / form / "seeds")
    ours, usual = folder / form / "ours", folder / form / "usual"
    words = ["sanitize", "--json", f"--format={form}", "--ico",
             "--decode-embedded", "--apply-profile",
             *sorted(seeds.glob("*/*")), "--out-dir"]
    done = subprocess.run(
        [bmpsan, *words, ours], capture_output=True, timeout=300
    )
    assert len(done.stdout.splitlines()) == len(list(seeds.glob("*/*")))
    assert done.stdout == program(*words, usual).stdout
    assert len(tree(usual)) > 100 and tree(ours) == tree(usual)


@pytest.mark.skipif(
    not ANSWERS.exists(), reason="there are no acceptance files"
)
def test_it_passes_the_acceptance_files(folder, bmpsan):
    answers = shutil.copytree(ANSWERS, folder / "answers")
    # Under qemu there is no sandbox, which that group needs.
    skipped = set() if folder.name.startswith("x86_64") else {"keeps"}
    run(answers / "run", bmpsan, *set(GROUPS) - skipped, TMPDIR=folder)
