"""The image, unpacked and run in a network that has only loopback."""

import json
import subprocess
import tarfile
import time
from pathlib import Path

import pytest
from consumer import run
from dist import released
from project import OVERRUN, PATIENCE, UPLOAD, program

ARCHIVE = "*-image.tar"
URL = "http://127.0.0.1:8080/v1/sanitize"


@pytest.fixture(scope="module")
def config():
    with tarfile.open(released(ARCHIVE)) as archive:
        (manifest,) = json.load(archive.extractfile("manifest.json"))
        return json.load(archive.extractfile(manifest["Config"]))["config"]


@pytest.fixture(scope="module")
def bundle(tmp_path_factory):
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

    # As the Kubernetes manifest has it.
    path = folder / "bundle/config.json"
    spec = json.loads(path.read_text())
    spec["root"]["readonly"] = True
    spec["process"].update(
        terminal=False, capabilities={}, noNewPrivileges=True
    )
    del spec["linux"]["resources"]
    spec["mounts"] = [
        each for each in spec["mounts"] if each["type"] != "cgroup"
    ]
    path.write_text(json.dumps(spec))
    return path.parent


class Container:
    def __init__(self, bundle, health_check):
        self.crun = [
            "crun",
            "--root",
            bundle / "state",
            "--cgroup-manager=disabled",
        ]
        self.health_check = health_check
        self.process = subprocess.Popen(
            [*self.crun, "run", "--bundle", bundle, "server"],
            stdout=subprocess.DEVNULL,
        )

    def is_healthy(self):
        done = subprocess.run(
            [*self.crun, "exec", "server", *self.health_check],
            capture_output=True,
            timeout=PATIENCE,
        )
        return done.returncode == 0

    @property
    def pid(self):
        return json.loads(run(*self.crun, "state", "server"))["pid"]

    def post(self, path, url=URL):
        return subprocess.run(
            [
                "nsenter",
                f"--target={self.pid}",
                "--net",
                "curl",
                "--silent",
                "--noproxy",
                "*",
                "--fail-with-body",
                "--data-binary",
                f"@{path}",
                url,
            ],
            capture_output=True,
            timeout=PATIENCE,
        )


@pytest.fixture
def container(bundle, config):
    container = Container(bundle, config["Healthcheck"]["Test"][1:])
    try:
        deadline = time.monotonic() + PATIENCE
        while not container.is_healthy():
            assert (
                container.process.poll() is None
                and time.monotonic() < deadline
            )
            time.sleep(0.1)
        yield container
    finally:
        subprocess.run(
            [*container.crun, "delete", "--force", "server"],
            capture_output=True,
        )
        container.process.wait(PATIENCE)


def test_it_is_small():
    assert released(ARCHIVE).stat().st_size < 15_000_000


def test_it_sanitizes_under_the_preset(container):
    clean = program("sanitize", "--preset", "upload", UPLOAD, "-").stdout
    assert clean != program("sanitize", UPLOAD, "-").stdout
    assert container.post(UPLOAD).stdout == clean
    assert json.loads(container.post(OVERRUN).stdout)["verdict"] == "rejected"


def test_it_is_not_root(container):
    assert Path(f"/proc/{container.pid}").stat().st_uid == 65532


def test_as_the_first_process_it_leaves_no_zombies(container):
    # Enough to replace the zygotes. curl counts through the brackets.
    assert (
        container.post(UPLOAD, f"{URL}?max-side=[1001-4000]").returncode == 0
    )
    threads = Path(f"/proc/{container.pid}/task")
    children = [
        pid
        for path in threads.glob("*/children")
        for pid in path.read_text().split()
    ]
    assert 0 < len(children) <= 4 * len(list(threads.iterdir()))


def test_it_stops_when_asked(container):
    run(*container.crun, "kill", "server", "TERM")
    assert container.process.wait(PATIENCE) == 0
