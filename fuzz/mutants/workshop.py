"""A copy of the tree in which the library is mutated, built and judged."""

import os
import pathlib
import re
import shutil
import subprocess
import sys

ROOT = pathlib.Path(__file__).resolve().parents[2]

# The targets whose oracles look at what is parsed and decoded.
FUZZERS = ["any_bytes", "rle", "round_trip", "no_leak", "faulty_io"]

# A mutant may have lost the limit that kept its memory small.
CAPPED = os.environ | {"ASAN_OPTIONS": "symbolize=0:hard_rss_limit_mb=2048"}


def require(*command: object) -> str:
    done = subprocess.run([str(word) for word in command], text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode != 0:
        sys.exit(done.stdout)
    return done.stdout


class Workshop:
    def __init__(self, name: str) -> None:
        self.copy = ROOT / "build" / name
        self.build = self.copy / "build" / "asan"
        self.seeds = str(self.copy / "seeds" / "bmp")

    def set_up(self, rewritten: dict[pathlib.Path, str],
               *options: str) -> None:
        """Copies the tree, with these files rewritten, and configures it."""
        def copy(source: str, target: str) -> None:
            text = rewritten.get(pathlib.Path(source))
            data = text.encode() if text else pathlib.Path(source).read_bytes()
            path = pathlib.Path(target)
            # An equal file keeps its time, so that it is not rebuilt.
            if not path.exists() or path.read_bytes() != data:
                path.write_bytes(data)

        shutil.rmtree(self.copy / "seeds", ignore_errors=True)
        shutil.copytree(ROOT, self.copy, copy_function=copy,
                        ignore=shutil.ignore_patterns("build", ".git",
                                                      "node_modules"),
                        dirs_exist_ok=True)
        require("cmake", "-S", self.copy, "--preset", "asan",
                "-DBMPSAN_WERROR=OFF",
                *(f"-DBMPSAN_BUILD_{part}=OFF"
                  for part in ("TOOLS", "SHARED", "PYTHON")), *options)

    def make(self, program: str) -> None:
        require("cmake", "--build", self.build,
                "--target", pathlib.Path(program).name)

    def failure_of(self, command: list[str], seconds: float,
                   **variables: str) -> str | None:
        """Runs a program of the build, and says why it failed, if it did."""
        done = subprocess.run(
            ["timeout", "--verbose", str(seconds), *command], cwd=self.build,
            env=CAPPED | variables, text=True, errors="replace",
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        if done.returncode == 0:
            return None
        cause = re.search(
            r"(broken promise|runtime error|AddressSanitizer|Assertion"
            r"|FAILED  \]|timeout:).*", done.stdout)
        name = pathlib.Path(command[0]).name
        return f"{name}: {cause[0][:90] if cause else 'failed'}"
