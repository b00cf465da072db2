"""Builds and runs programs as a user of bmpsan would."""

import os
import subprocess

from project import OVERRUN, SEEDS, UPLOAD, program


def run(*command, cwd="/", input=None, **environment):
    """Gives the output of a command, which must succeed."""
    environment = {name: str(value) for name, value in environment.items()}
    done = subprocess.run(command, cwd=cwd, env={**os.environ, **environment},
                          input=input, capture_output=True, text=True,
                          timeout=1800)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def cmake_build(source, tree, *options):
    run("cmake", "-S", source, "-B", tree, "-G", "Ninja", *options)
    run("cmake", "--build", tree)


def assert_sanitizes(*command, options=(), **environment):
    """The command cleans standard input, and refuses what the program does."""
    for path, status in (UPLOAD, 0), (OVERRUN, 2):
        with open(path) as file:
            done = subprocess.run(command, stdin=file, capture_output=True,
                                  cwd="/", env=environment, timeout=300)
        expected = program("sanitize", *options, "-", "-",
                           input=path.read_bytes())
        assert done.returncode == status, done.stderr
        assert done.stdout == expected.stdout
        assert done.stderr.splitlines()[0] == expected.stderr.splitlines()[0]


def assert_makes_png_of_png_member(python):
    """That takes the package's own worker, its decoder and its compressor."""
    icon = SEEDS / "codecs/png_in_ico.bmp"
    printed = run(python, "-c", f"""
import bmpsan
options = bmpsan.Options(ico=True, format="png")
print(bmpsan.sanitize({str(icon)!r}, options).data.hex())
""", PATH="/nonexistent")
    assert bytes.fromhex(printed).startswith(b"\x89PNG")
