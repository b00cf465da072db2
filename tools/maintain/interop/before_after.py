"""Each reader must show the default output as it showed the input.

This does not ask what bmpsan takes the picture to be, so it finds what bmpsan
and the tests' own model would both lose.
"""

import collections
import importlib
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import peers, trial
from .pictures import Picture

numpy = importlib.import_module("numpy")

SAME = "same"
UNREAD = "input unreadable"


@dataclass(frozen=True)
class Pair:
    source: Path
    before: Path
    after: Path
    traits: str  # Such as "BM 16-bit bitfields header-40 spare-bits-set".


def traits_of(report: Any) -> str:
    image = report["image"]
    return " ".join([
        image["container"], f"{image['bits_per_pixel']}-bit",
        image["compression"], f"header-{image['header_size']}",
        *["top-down"] * image["top_down"],
        f"to-{report['output']['bits_per_pixel']}",
        *(each["code"] for each in report["diagnostics"])])


def make_pairs(program: Path, sources: Sequence[Path],
               folder: Path) -> list[Pair]:
    """Sanitizes the BMPs in `sources`. A refused file gives no pair."""
    files = sorted(path for source in sources for path in source.rglob("*")
                   if path.suffix.lower() == ".bmp")
    before, after = folder / "before", folder / "after"
    before.mkdir(parents=True)
    copies = [Path(shutil.copyfile(path, before / f"{number}.bmp"))
              for number, path in enumerate(files)]
    reports = trial.sanitize(program, copies, after)
    return [Pair(path, copy, after / copy.name, traits_of(report))
            for path, copy, report in zip(files, copies, reports, strict=True)
            if "output" in report]


def shown(picture: Picture) -> Any:
    """Colours count as much as they are opaque, as on a screen."""
    pixels = numpy.frombuffer(picture.rgba, numpy.uint8).reshape(-1, 4)
    alpha = pixels[:, 3:].astype(numpy.float32)
    return numpy.hstack([pixels[:, :3] * alpha / 255, alpha])


def outcome_of(peer: Any, pair: Pair) -> str:
    try:
        before = peer.read(pair.before)
    except peers.REFUSALS:
        return UNREAD
    try:
        after = peer.read(pair.after)
    except peers.REFUSALS:
        return "output unreadable"
    if before == after:
        return SAME
    if (before.width, before.height) != (after.width, after.height):
        return "different"
    old, new = shown(before), shown(after)
    distance = abs(old - new)
    # A colour and its alpha can each move by 1, and a canvas rounds.
    room = numpy.where(old[:, 3:] == 255, 1, [2.5, 2.5, 2.5, 1])
    if (distance <= room).all():
        return SAME
    return "rounded" if distance.max() <= 15 else "different"


def run(name: str, pairs: Sequence[Pair]) -> dict[str, list[Pair]]:
    """The pairs with each outcome."""
    peer = trial.load_capped(name)
    outcomes = collections.defaultdict(list)
    for pair in pairs:
        outcomes[outcome_of(peer, pair)].append(pair)
    return outcomes
