"""Check untrusted BMP files, and rewrite them from the picture alone.

    try:
        store(bmpsan.sanitize(upload).data)
    except bmpsan.Refused as refusal:
        print(refusal.report)

All calls release the GIL while they work, and are safe in any thread.
"""

import importlib
import os
import threading
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, Optional

from . import _core
from ._options import Options
from ._picture import Picture
from ._report import (Diagnostic, Headers, Image, Inspection, Output, Payload,
                      Range, Report, Severity, Verdict, parse_headers,
                      parse_inspection, parse_report)
from ._source import Source, default_name, first_bytes, opened, rewound

__all__ = [
    "Diagnostic", "Headers", "Image", "Inspection", "Options", "Output",
    "Payload", "Picture", "Range", "Refused", "Report", "Sanitized",
    "Severity", "Source", "Verdict", "check", "decode", "inspect", "is_bmp",
    "probe", "sanitize",
]
__version__ = _core.version().decode()

_SNIFF_BYTES = 256  # As in bmpsan/sniff.h.

# A report as JSON and as text, and 1 if the file was parsed in the sandbox.
_Printed = tuple[str, str, int]


def __getattr__(name: str) -> Any:
    if name != "pillow":
        raise AttributeError(f"module 'bmpsan' has no attribute {name!r}")
    return importlib.import_module(".pillow", __name__)


@dataclass(frozen=True)
class Sanitized:
    """The canonical file or the PNG, and what was found in the input."""

    data: bytes
    _printed: _Printed

    @cached_property
    def report(self) -> Report:
        """Is built when first read, as that takes longer than a small file."""
        return parse_report(*self._printed)

    def __repr__(self) -> str:
        return f"Sanitized(report={self.report!r})"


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
    return parse_report(*_run("check", source, options, name)[:3])


def sanitize(source: Source, options: Options = Options(), *,
             name: Optional[str] = None) -> Sanitized:
    """Gives the canonical file for `source`, or raises Refused.

    The arguments and the report are those of `check`.
    """
    return Sanitized(*_accepted(*_run("sanitize", source, options, name)))


def decode(source: Source, options: Options = Options(), *,
           name: Optional[str] = None) -> Picture:
    """Gives the exact pixels, which are not defused, or raises Refused."""
    pixels, printed = _accepted(*_run("decode", source, options, name))
    report = parse_report(*printed)
    assert report.image is not None
    return Picture(report.image.width, report.image.height,
                   memoryview(pixels), report)


def inspect(source: Source, options: Options = Options(), *,
            name: Optional[str] = None) -> Inspection:
    """Says where every byte of `source` goes. A bad file raises nothing."""
    return parse_inspection(*_run("inspect", source, options, name)[:3])


def probe(source: Source, options: Options = Options()) -> Headers:
    """Reads the headers alone, and never in the sandbox.

    A seekable file object is left where it stood.
    """
    _require_options(options)
    with rewound(source) as file:
        if file is None:
            return parse_headers(_run("probe", source, options, None)[0])
        return parse_headers(_core.probe_through(
            file.read_at, file.size(options.max_input_size),
            options._texts).decode())


def is_bmp(source: Source, *, icons: bool = False) -> bool:
    """Whether a decoder might open `source` as a BMP, however broken it is.

    With `icons`, a Windows icon counts too. It reads the first 256 bytes. A
    seekable file object is left where it stood; any other loses those bytes.
    """
    with rewound(source):
        return _core.is_bmp(first_bytes(source, _SNIFF_BYTES), icons)


def _require_options(options: Options) -> None:
    if not isinstance(options, Options):
        raise TypeError("options must be a bmpsan.Options, "
                        f"not {type(options).__name__}")


def _accepted(json: str, text: str, sandboxed: int,
              made: Any) -> tuple[Any, _Printed]:
    if made is None:
        raise Refused(parse_report(json, text, sandboxed))
    return made, (json, text, sandboxed)


def _run(task: str, source: Source, options: Options,
         name: Optional[str]) -> tuple[str, str, int, Any]:
    _require_options(options)
    label = _encode_name(default_name(source) if name is None else name)
    in_main_thread = threading.get_ident() == threading.main_thread().ident
    with opened(source, options.max_input_size) as contents:
        return _core.run(task, contents, options._texts, label,
                         _selector(options.worker or ""), in_main_thread)


@cache
def _selector(worker: str) -> "_core.Selector":
    """All calls share their workers. On Linux the package has one in bin."""
    package = os.path.dirname(os.path.abspath(__file__))
    return _core.new_selector(os.fsencode(worker),
                              os.fsencode(package + "/bin"))


def _encode_name(name: str) -> bytes:
    """Takes any name, because an uploader may have chosen it."""
    try:
        return os.fsencode(name)
    except UnicodeEncodeError:
        return name.encode("utf-8", "surrogatepass")
