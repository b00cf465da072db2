"""Sorts the seeds by verdict, and writes the pixels of the accepted ones.

usage: kit_seeds.py SEEDS KIT
"""

import contextlib
import dataclasses
import shutil
import sys
from pathlib import Path

import bmpsan

# Between them they read every container and encoding. None salvages.
READINGS = [bmpsan.Options(ico=True, decode_embedded=True),
            bmpsan.Options(ico=True), bmpsan.Options(dib=True)]


def decode(seed: Path) -> tuple[str, bmpsan.Picture | None]:
    """Gives the verdict, and the colours as stored: few decoders apply ICC."""
    for options in READINGS:
        with contextlib.suppress(bmpsan.Refused):
            verdict = bmpsan.decode(seed, options).report.verdict.value
            return verdict, bmpsan.decode(seed, dataclasses.replace(
                options, apply_profile=False, salvage=True))
    return "refused", None


def to_pam(picture: bmpsan.Picture) -> bytes:
    header = (f"P7\nWIDTH {picture.width}\nHEIGHT {picture.height}\n"
              "DEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n")
    return header.encode() + picture.rgba


def main(seeds: Path, kit: Path) -> None:
    (kit / "expected").mkdir()
    for seed in seeds.glob("*/*"):
        verdict, picture = decode(seed)
        if picture:
            with open(kit / "expected" / f"{seed.stem}.pam", "xb") as file:
                file.write(to_pam(picture))
        folder = kit / "seeds" / verdict
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copy(seed, folder)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
