"""Puts one peer through both directions. It runs in a process of its own."""

import importlib
import json
import resource
import subprocess
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import peers
from .pictures import FORMS, WIDTHS, Picture, from_canonical

EXACT = "exact"
MEMORY = 6 << 30
CPU_SECONDS = 300

# What a peer is given to write: with alpha, with few colours, and in grey.
WRITTEN = [(form, width) for name, width in (
    ("32-bit", 1), ("32-bit", 17), ("4-bit colour", 7), ("8-bit grey", 257))
    for form in FORMS if form.name == name]


@dataclass
class Result:
    version: str
    # The outcome for each canonical file, and each file that the peer wrote.
    read: dict[str, str] = field(default_factory=dict)
    written: dict[str, str] = field(default_factory=dict)
    warnings: set[str] = field(default_factory=set)


def sanitize(program: Path, files: Iterable[Path], folder: Path,
             *options: str) -> list[Any]:
    """The reports, in order."""
    done = subprocess.run(
        [program, "sanitize", "--json", *options, "--out-dir", folder, *files],
        capture_output=True)
    return [json.loads(line) for line in done.stdout.splitlines()]


def compare(peer: Any, path: Path, truth: Picture) -> str:
    """How the peer's reading of a file differs from `truth`."""
    try:
        seen = peer.read(path).visible()
    except peers.REFUSALS:
        return "unreadable"
    if seen == truth:
        return EXACT
    if seen.premultiplied() == truth.premultiplied():
        return "premultiplied"
    # Four bits reach 255 when they are scaled, and 240 when they are shifted.
    return "rounded" if seen.distance(truth) <= 15 else "different"


def try_writer(peer: Any, program: Path, folder: Path, result: Result) -> None:
    for form, width in WRITTEN:
        source = folder / f"{form.bits}-bit-{width}"
        source.mkdir(parents=True)
        peer.write(form.picture(width), source)
        files = sorted(source.iterdir())
        plain, spare = source / "clean", source / "clean-spare-alpha"
        options = ("--direct", "--decode-embedded", "--defuse=false")
        reports = sanitize(program, files, plain, *options)
        sanitize(program, files, spare, *options, "--spare-alpha")
        for path, report in zip(files, reports, strict=True):
            outcome = report["verdict"]
            if "output" in report:
                result.warnings.update(
                    each["code"] for each in report["diagnostics"]
                    if each["severity"] == "warning")
                meant = getattr(peer, "same_picture", Path)(path)
                outcome, with_option = (
                    compare(peer, meant,
                            from_canonical((clean / path.name).read_bytes()))
                    for clean in (plain, spare))
                if outcome != EXACT and with_option == EXACT:
                    outcome = "spare alpha"
            result.written[f"{source.name}/{path.stem}"] = outcome


def load_capped(name: str) -> Any:
    """The peer's module, with caps on this process."""
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
    return importlib.import_module(f"{peers.__name__}.{name}")


def run(name: str, program: Path, folder: Path) -> Result:
    peer = load_capped(name)
    result = Result(peers.package_version(peer.PACKAGE))
    for form in FORMS:
        for width in WIDTHS:
            path = folder / "canonical" / form.file_name(width)
            result.read[path.stem] = compare(peer, path, form.picture(width))
    if hasattr(peer, "write"):
        try_writer(peer, program, folder / name, result)
    return result
