"""The image, unpacked and run in a network that has only loopback."""

import contextlib
import json
import os
import signal
import struct
import subprocess
import tarfile
import time
from pathlib import Path

import pytest
from consumer import run
from dist import released
from project import OVERRUN, PATIENCE, SEEDS, UPLOAD, flat_picture, program

ARCHIVE = "*-image.tar"
URL = "http://127.0.0.1:8080/v1/sanitize"


@pytest.fixture(scope="module")
def config():
    with tarfile.open(released(ARCHIVE)) as archive:
        (manifest,) = json.load(archive.extractfile("manifest.json"))
        return json.load(archive.extractfile(manifest["Config"]))["config"]


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    folder = tmp_path_factory.mktemp("image")
    buildah = [
        "buildah",
        "--root",
        folder / "store",
        "--runroot",
        folder / "run",
        "--storage-driver",
        "vfs",
    ]
    image = run(
        *buildah, "pull", "--quiet", f"docker-archive:{released(ARCHIVE)}"
    )
    run(*buildah, "push", image.strip(), f"oci:{folder}/oci:server")
    run(
        "umoci", "unpack", "--image", f"{folder}/oci:server", folder / "bundle"
    )
    return folder / "bundle/rootfs"


class Container:
    """The entry point as process 1, in the image's root and as its user."""

    def __init__(self, root, config):
        self.config = config
        self.enter = ["chroot", f"--userspec={config['User']}", root]
        self.process = subprocess.Popen(
            [
                "unshare",
                "--net",
                "--pid",
                "--kill-child",
                "sh",
                "-c",
                'ip link set lo up && exec "$@"',
                "-",
                *self.enter,
                *config["Entrypoint"],
            ],
            stdout=subprocess.DEVNULL,
        )

    @property
    def pid(self):
        return next(iter(children_of(self.process.pid)), None)

    def in_its_network(self, *command):
        return subprocess.run(
            ["nsenter", f"--target={self.pid}", "--net", *command],
            capture_output=True,
            timeout=PATIENCE,
        )

    def is_healthy(self):
        _, *check = self.config["Healthcheck"]["Test"]
        return self.in_its_network(*self.enter, *check).returncode == 0

    def post(self, path, url=URL):
        return self.in_its_network(
            "curl",
            "--silent",
            "--noproxy",
            "*",
            "--fail-with-body",
            "--data-binary",
            f"@{path}",
            url,
        )


def children_of(pid):
    return [
        int(path.parent.name)
        for path in Path("/proc").glob("[0-9]*/stat")
        if parent_in(path) == pid
    ]


def parent_in(stat):
    with contextlib.suppress(OSError):  # It has ended.
        return int(stat.read_text().rpartition(")")[2].split()[1])


@pytest.fixture
def container(root, config):
    container = Container(root, config)
    try:
        deadline = time.monotonic() + PATIENCE
        while not container.is_healthy():
            assert container.process.poll() is None
            assert time.monotonic() < deadline
            time.sleep(0.1)
        yield container
    finally:
        container.process.kill()
        container.process.wait()


def test_it_is_small():
    assert released(ARCHIVE).stat().st_size < 15_000_000


@pytest.mark.parametrize("form", ["bmp", "png"])
@pytest.mark.parametrize(
    "path", [UPLOAD, SEEDS / "codecs/profile_on_direct_colour.bmp"],
    ids=["upload", "profile"])
def test_it_sanitizes_as_the_program_does(container, path, form):
    done = program("sanitize", f"--format={form}", path, "-", check=True)
    query = "?format=png" if form == "png" else ""
    assert container.post(path, URL + query).stdout == done.stdout


def test_it_refuses_under_the_preset(container, tmp_path):
    # It declares more pixels than the preset allows, but not than the default.
    large = tmp_path / "large.bmp"
    sides = struct.pack("<ii", 10_000, 10_000)
    large.write_bytes(flat_picture(4).replace(struct.pack("<ii", 4, 4), sides))
    assert b"limit-pixels" not in program("check", "--json", large).stdout
    assert b"limit-pixels" in container.post(large).stdout
    assert json.loads(container.post(OVERRUN).stdout)["verdict"] == "rejected"


def test_it_is_not_root(container):
    assert Path(f"/proc/{container.pid}").stat().st_uid == 65532


def test_as_the_first_process_it_leaves_no_zombies(container):
    # Enough to replace the zygotes. curl counts through the brackets.
    assert (
        container.post(UPLOAD, f"{URL}?max-side=[1001-4000]").returncode == 0
    )
    # For each core: a zygote, a spare worker, and one that has just ended.
    assert 0 < len(children_of(container.pid)) <= 4 * os.cpu_count()


def test_it_stops_when_asked(container):
    os.kill(container.pid, signal.SIGTERM)
    assert container.process.wait(PATIENCE) == 0
