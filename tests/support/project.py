"""The project's files, and the program that other interfaces must match."""

import os
import struct
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("BMPSAN_BUILD", ROOT / "build/release"))
BIN = BUILD / "bin"
LIBRARY = BUILD / "lib/libbmpsan.so"
CODECS_LIBRARY = BUILD / "lib/src/codecs/libbmpsan_codecs.so"
PNG_LIBRARY = BUILD / "lib/src/compressor/libbmpsan_png.so"
SEEDS = ROOT / "seeds/bmp"
UPLOAD = ROOT / "samples/upload.bmp"
OVERRUN = ROOT / "samples/overrun.bmp"
PATIENCE = 60  # Seconds. Only a test that fails waits so long.

# Each is named as in Python, and changes some seed's result.
POLICIES = [
    {},
    {"strict": True},
    {"salvage": True},
    {"deny": ["padding-not-zero", "trailing-data"]},
    {"allow": ["trailing-data", "pixels-truncated"]},
    {"direct": True},
    {"defuse": False},
    {"spare_alpha": True},
    {"dib": True},
    {"ico": True},
    {"member": 0},
    {"max_input_size": 200},
    {"max_side": 8},
    {"max_pixels": 50},
    {"max_expansion": 1 << 40},
    {"max_members": 1},
    {"max_output_size": 200},
    {"keep_indexed": False},
    {"keep_palette": True},
    {"preset": "documents"},
    {"max_pixels": 1 << 30, "preset": "upload"},
]
if CODECS_LIBRARY.exists():
    POLICIES += [{"decode_embedded": True}, {"apply_profile": False}]


def program(*arguments, **how):
    return subprocess.run([BIN / "bmpsan", *arguments],
                          capture_output=True, timeout=300, **how)


def flags(policy):
    for name, value in policy.items():
        flag = "--" + name.replace("_", "-")
        for each in value if isinstance(value, list) else [value]:
            yield flag if each is True else f"{flag}={each}"


def flat_picture(side, grey=0):
    """A canonical 24-bit file. `side` is a multiple of 4."""
    size = 3 * side * side
    return struct.pack("<2sI4xIIiiHHII16x", b"BM", 54 + size, 54, 40, side,
                       side, 1, 24, 0, size) + bytes([grey]) * size
