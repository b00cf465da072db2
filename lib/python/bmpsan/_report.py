"""The JSON report, as typed values."""

import json
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, Optional


class _StrEnum(str, Enum):
    """Compares and prints as its string in the JSON report."""

    __str__ = str.__str__


class Verdict(_StrEnum):
    VALID = "valid"  # Notes at most.
    REPAIRABLE = "repairable"  # Warnings, and no error.
    SALVAGED = "salvaged"  # Errors, repaired on request.
    REJECTED = "rejected"  # An error stands.
    OVER_LIMIT = "over-limit"  # Too large to judge.


class Severity(_StrEnum):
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
    # What was done that no diagnostic reports, such as "depth-raised".
    changes: tuple[str, ...] = ()
    format: Optional[str] = None  # "png", or None for a BMP or an icon.


@dataclass(frozen=True)
class Payload:
    """The signature of a script, an archive, a document or a program."""

    kind: str  # Such as "php" or "zip".
    offset: int  # In the input.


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
    # Whether the file was parsed in the sandbox. The JSON does not have this.
    sandboxed: bool = field(default=False, compare=False)
    payloads: tuple[Payload, ...] = ()  # The first 16.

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
        # Otherwise `if check(upload):` would let every file through.
        raise TypeError("a Report is neither true nor false; "
                        "test its .accepted or its .verdict")


@dataclass(frozen=True)
class Headers:
    """What the headers alone say. There is no verdict without the pixels."""

    image: Optional[Image]
    members: tuple[Image, ...]
    diagnostics: tuple[Diagnostic, ...]


@dataclass(frozen=True)
class Range:
    """One header field, or a whole part that has no fields."""

    offset: int
    length: int
    part: str
    name: str
    member: Optional[int] = None
    value: Optional[int] = None
    meaning: Optional[str] = None


@dataclass(frozen=True)
class Inspection:
    """A report, and ranges that hold every byte of the file once."""

    report: Report
    ranges: tuple[Range, ...]


def _headers_in(fields: dict[str, Any]) -> Headers:
    return Headers(
        image=Image(**fields["image"]) if "image" in fields else None,
        members=tuple(Image(**each) for each in fields.get("members", ())),
        diagnostics=tuple(
            Diagnostic(**each | {"severity": Severity(each["severity"])})
            for each in fields["diagnostics"]))


def parse_headers(line: str) -> Headers:
    return _headers_in(json.loads(line))


def parse_report(line: str, text: str, sandboxed: int) -> Report:
    report = json.loads(line)
    for key in {"members", "changes"}.intersection(report.get("output", ())):
        report["output"][key] = tuple(report["output"][key])
    return Report(
        file=report["file"],
        size=report["size"],
        verdict=Verdict(report["verdict"]),
        canonical=report["canonical"],
        member=report.get("member"),
        output=Output(**report["output"]) if "output" in report else None,
        _json=line,
        _text=text,
        sandboxed=bool(sandboxed),
        payloads=tuple(Payload(**each) for each in report.get("payloads", ())),
        **vars(_headers_in(report)))


def parse_inspection(line: str, text: str, sandboxed: int) -> Inspection:
    return Inspection(
        parse_report(line, text, sandboxed),
        tuple(Range(**each) for each in json.loads(line)["ranges"]))
