"""What to accept, how to read the picture, and the limits."""

from collections.abc import Collection
from dataclasses import dataclass, fields
from typing import Optional

from . import _core


@dataclass(frozen=True, kw_only=True)
class Options:
    """The program's options, by the same names.

    A mistake raises TypeError or ValueError here, before any file is read.
    """

    strict: bool = False
    salvage: bool = False
    deny: Collection[str] = frozenset()
    allow: Collection[str] = frozenset()

    direct: bool = False
    spare_alpha: bool = False
    scrub: bool = False
    dib: bool = False
    member: Optional[int] = None
    # These two run other projects' parsers, in this process.
    decode_embedded: bool = False
    apply_profile: bool = False

    max_input_size: int = _core.MAX_INPUT_SIZE
    max_side: int = _core.MAX_SIDE
    max_pixels: int = _core.MAX_PIXELS
    max_expansion: int = _core.MAX_EXPANSION
    max_members: int = _core.MAX_MEMBERS

    def __post_init__(self) -> None:
        for each in fields(self):
            name, value = each.name, getattr(self, each.name)
            if each.type is bool:
                _require_type(name, value, bool)
            elif each.type is int:
                _require_unsigned(name, value, bits=64)
        if self.member is not None:
            _require_unsigned("member", self.member, bits=32)
        object.__setattr__(self, "deny", _freeze("deny", self.deny))
        object.__setattr__(self, "allow", _freeze("allow", self.allow))
        _core.validate(self)


def _require_type(name: str, value: object, kind: type) -> None:
    if not isinstance(value, kind):
        raise TypeError(f"{name} takes {kind.__name__}, not {value!r}")


def _require_unsigned(name: str, value: int, bits: int) -> None:
    _require_type(name, value, int)
    if not 0 <= value < 1 << bits:
        raise ValueError(f"{name} must be from 0 to 2**{bits} - 1: {value}")


def _freeze(name: str, codes: Collection[str]) -> frozenset[str]:
    if isinstance(codes, str):
        raise TypeError(f"{name} takes a collection, such as [{codes!r}]")
    frozen = frozenset(codes)
    for code in frozen:
        _require_type(name, code, str)
    return frozen
