"""The JSON report, as typed values."""

import json
from dataclasses import dataclass, field
from enum import Enum
from typing import Optional


class _Word(str, Enum):
    """Equal to its word in the JSON report, and printed as that."""

    __str__ = str.__str__


class Verdict(_Word):
    VALID = "valid"  # Notes at most.
    REPAIRABLE = "repairable"  # Warnings; the picture is certain.
    SALVAGED = "salvaged"  # Errors, repaired on request.
    REJECTED = "rejected"  # An error stands.
    OVER_LIMIT = "over-limit"  # Too large to judge.


class Severity(_Word):
    NOTE = "note"
    WARNING = "warning"
    ERROR = "error"


@dataclass(frozen=True)
class Diagnostic:
    """One code, at the first place where it applies."""

    code: str
    severity: Severity
    offset: int
    length: int
    count: int
    message: str
    action: str
    field: Optional[str] = None
    found: Optional[int] = None
    expected: Optional[int] = None


@dataclass(frozen=True)
class Image:
    """A picture as it is stored."""

    container: str
    header_size: int
    width: int
    height: int
    bits_per_pixel: int
    compression: str
    top_down: bool


@dataclass(frozen=True)
class Output:
    """The clean file that is, or would be, written."""

    size: int
    bits_per_pixel: int
    # If it is an icon, which of the report's members it has, in its order.
    members: Optional[tuple[int, ...]] = None


@dataclass(frozen=True)
class Report:
    """What bmpsan found. `str()` gives the program's text."""

    file: str
    size: int
    verdict: Verdict
    canonical: bool
    image: Optional[Image]
    members: tuple[Image, ...]
    member: Optional[int]
    diagnostics: tuple[Diagnostic, ...]
    output: Optional[Output]
    _json: str = field(repr=False)
    _text: str = field(repr=False)

    @property
    def accepted(self) -> bool:
        """Whether there is a clean file to be had."""
        return self.verdict not in (Verdict.REJECTED, Verdict.OVER_LIMIT)

    def to_json(self) -> str:
        """The line that the program prints under --json."""
        return self._json

    def __str__(self) -> str:
        return self._text.rstrip("\n")

    def __bool__(self) -> bool:
        # Or `if check(upload):` would let every file through.
        raise TypeError("a Report is neither true nor false; "
                        "test its .accepted or its .verdict")


def parse_report(line: str, text: str) -> Report:
    report = json.loads(line)
    for each in report["diagnostics"]:
        each["severity"] = Severity(each["severity"])
    if "members" in report.get("output", ()):
        report["output"]["members"] = tuple(report["output"]["members"])
    return Report(
        file=report["file"],
        size=report["size"],
        verdict=Verdict(report["verdict"]),
        canonical=report["canonical"],
        image=Image(**report["image"]) if "image" in report else None,
        members=tuple(Image(**e) for e in report.get("members", ())),
        member=report.get("member"),
        diagnostics=tuple(Diagnostic(**e) for e in report["diagnostics"]),
        output=Output(**report["output"]) if "output" in report else None,
        _json=line,
        _text=text)
