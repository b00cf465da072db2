"""Check untrusted BMP files, and rewrite them from the picture alone.

    try:
        store(bmpsan.sanitize(upload).data)
    except bmpsan.Refused as refusal:
        print(refusal.report)

Both calls release the GIL while they work, and are safe in any thread.
"""

import os
from dataclasses import dataclass, field
from typing import Optional

from . import _core
from ._options import Options
from ._report import (Diagnostic, Image, Output, Report, Severity, Verdict,
                      parse_report)
from ._sandbox import sandbox_for
from ._source import Source, default_name, opened

__all__ = [
    "Diagnostic", "Image", "Options", "Output", "Refused", "Report",
    "Sanitized", "Severity", "Source", "Verdict", "check", "sanitize",
]
__version__ = _core.VERSION


@dataclass(frozen=True)
class Sanitized:
    """The canonical file, and what was found in the input."""

    data: bytes = field(repr=False)
    report: Report


class Refused(Exception):
    """The file is rejected or over a limit; `report` says which, and why."""

    def __init__(self, report: Report) -> None:
        super().__init__(report)
        self.report = report

    def __str__(self) -> str:
        reasons = "; ".join(f"{each.message} [{each.code}]"
                            for each in self.report.diagnostics
                            if each.action == "rejected")
        return f"{self.report.verdict}: {reasons}"


def check(source: Source, options: Options = Options(), *,
          name: Optional[str] = None) -> Report:
    """Says what is wrong with `source`. A bad file raises nothing.

    `source` is the bytes of a file, a path, or a binary file object, which is
    read from where it stands. The report calls it `name`: by default the
    path, or else "-". Raises OSError if it cannot be read.
    """
    report, _ = _judge(source, options, name, write=False)
    return report


def sanitize(source: Source, options: Options = Options(), *,
             name: Optional[str] = None) -> Sanitized:
    """Gives the canonical file for `source`, or raises Refused.

    The arguments and the report are those of `check`.
    """
    report, data = _judge(source, options, name, write=True)
    if data is None:
        raise Refused(report)
    return Sanitized(data, report)


def _judge(source: Source, options: Options, name: Optional[str],
           write: bool) -> tuple[Report, Optional[bytes]]:
    if not isinstance(options, Options):
        raise TypeError("options must be a bmpsan.Options, "
                        f"not {type(options).__name__}")
    label = _encode_name(default_name(source) if name is None else name)
    with opened(source, options.max_input_size) as contents:
        json, text, data = _core.judge(contents, options, label, write,
                                       sandbox_for(options))
    return parse_report(json, text), data


def _encode_name(name: str) -> bytes:
    """Takes any name, because an uploader may have chosen it."""
    try:
        return os.fsencode(name)
    except UnicodeEncodeError:
        return name.encode("utf-8", "surrogatepass")
