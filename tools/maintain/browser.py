"""Runs Chromium without a window, and with no network but loopback."""

import os
import subprocess
import tempfile

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
         "--disable-background-networking", "--disable-component-update",
         "--disable-sync", "--force-color-profile=srgb",
         "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


def dom_of(url: str, *flags: str) -> str:
    """The page as it stands once it has loaded."""
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
    with tempfile.TemporaryDirectory() as home:
        return subprocess.run(
            ["chromium", *FLAGS, *flags, *as_root, f"--user-data-dir={home}",
             "--dump-dom", url], capture_output=True, check=True,
            timeout=300).stdout.decode(errors="replace")
