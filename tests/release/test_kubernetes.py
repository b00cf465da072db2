"""The manifest, judged by a real API server on loopback."""

import socket
import subprocess
import time

import pytest
from consumer import run
from dist import CONDA, released
from project import PATIENCE

TOOLS = CONDA / "kubernetes/bin"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@pytest.fixture(scope="module")
def kubectl(tmp_path_factory):
    folder = tmp_path_factory.mktemp("kubernetes")
    store, peer = (f"http://127.0.0.1:{free_port()}" for _ in range(2))
    port = free_port()
    (folder / "tokens").write_text("token,test,test,system:masters\n")
    run("openssl", "genrsa", "-out", folder / "key")

    def call(*arguments, manifest=None):
        return subprocess.run(
            [
                TOOLS / "kubectl",
                f"--server=https://127.0.0.1:{port}",
                "--token=token",
                "--certificate-authority=apiserver.crt",
                "--warnings-as-errors",
                *arguments,
            ],
            input=manifest,
            text=True,
            capture_output=True,
            cwd=folder,
            env={"HOME": str(folder)},
            timeout=PATIENCE,
        )

    commands = [
        [
            TOOLS / "etcd",
            f"--listen-client-urls={store}",
            f"--advertise-client-urls={store}",
            f"--listen-peer-urls={peer}",
        ],
        [
            TOOLS / "kube-apiserver",
            f"--etcd-servers={store}",
            f"--secure-port={port}",
            "--bind-address=127.0.0.1",
            "--advertise-address=127.0.0.1",
            "--cert-dir=.",
            "--endpoint-reconciler-type=none",
            "--token-auth-file=tokens",
            "--service-account-issuer=test",
            "--service-account-key-file=key",
            "--service-account-signing-key-file=key",
        ],
    ]
    servers = [subprocess.Popen(each, cwd=folder, env={}) for each in commands]
    try:
        deadline = time.monotonic() + PATIENCE
        while call(
            "label",
            "namespace",
            "default",
            "pod-security.kubernetes.io/warn=restricted",
        ).returncode:
            assert time.monotonic() < deadline
            time.sleep(0.5)
        yield call
    finally:
        for server in servers:
            server.kill()
            server.wait()


@pytest.mark.parametrize(
    "old, new, complaint",
    [
        ("", "", None),
        ("replicas", "replicass", "unknown field"),
        (
            "runAsNonRoot: true",
            "runAsNonRoot: false",
            "would violate PodSecurity",
        ),
    ],
    ids=["as it is", "misspelt", "as root"],
)
def test_it_fits_the_schema_and_the_restricted_policy(
    kubectl, old, new, complaint
):
    manifest = released("*-kubernetes.yaml").read_text().replace(old, new)
    done = kubectl(
        "apply",
        "--dry-run=server",
        "--validate=strict",
        "-f",
        "-",
        manifest=manifest,
    )
    assert (done.returncode == 0) == (complaint is None), done.stderr
    assert (complaint or "") in done.stderr
