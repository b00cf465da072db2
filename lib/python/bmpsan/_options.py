"""What to accept, how to read the picture, and the limits."""

from collections.abc import Collection, Iterator
from dataclasses import InitVar, dataclass, fields
from functools import cached_property
from typing import Any, Optional

from . import _core

# BEGIN presets, made by `tools/dev generate manuals`
_PRESETS = {
    "documents": {
        "max_input_size": 402653184,
        "max_pixels": 83886080,
    },
    "upload": {
        "keep_indexed": False,
        "max_input_size": 134217728,
        "max_pixels": 67108864,
    },
}
# END


class _WithPresets(type):
    """Fills in a preset's values for the fields that the caller left out.

    dataclasses.replace passes on every field as if it were given, and
    `_left_out` with them, which tells those that never were.
    """

    def __call__(cls, **given: Any) -> Any:
        left_out = given.pop("_left_out", None) or {}
        given = {name: value for name, value in given.items()
                 if name not in left_out or left_out[name] != value}
        preset = _PRESETS.get(str(given.get("preset")), {})
        options = super().__call__(**{**preset, **given})
        object.__setattr__(options, "_left_out", {
            each.name: getattr(options, each.name)
            for each in fields(options) if each.name not in given})
        return options


@dataclass(frozen=True, kw_only=True)
class Options(metaclass=_WithPresets):
    """The program's options, by the same names.

    A mistake raises TypeError or ValueError here, before any file is read.

    A file that needs a third-party parser is parsed in a sandbox. So is every
    file with sandbox=True or a worker's path, and on Linux with a preset. If
    the sandbox cannot start, the call raises RuntimeError. sandbox=False
    always parses in this process, where a third-party parser runs only if
    decode_embedded or apply_profile is True.
    """

    # BEGIN fields, made by `tools/dev generate manuals`
    preset: Optional[str] = None
    strict: bool = False
    salvage: bool = False
    deny: Collection[str] = frozenset()
    allow: Collection[str] = frozenset()
    format: str = "bmp"
    defuse: bool = True
    keep_indexed: bool = True
    keep_palette: bool = False
    direct: bool = False
    scrub: bool = False
    spare_alpha: bool = False
    dib: bool = False
    ico: bool = False
    member: Optional[int] = None
    decode_embedded: Optional[bool] = None
    apply_profile: Optional[bool] = None
    max_input_size: int = 2147483648
    max_side: int = 262144
    max_pixels: int = 268435456
    max_expansion: int = 1000
    max_members: int = 64
    max_output_size: int = 4294967295
    # END
    sandbox: Optional[bool] = None
    worker: Optional[str] = None
    _left_out: InitVar[Optional[dict[str, Any]]] = None

    def __post_init__(self, _left_out: None) -> None:
        for each in fields(self):
            name, value = each.name, getattr(self, each.name)
            if value is None and each.default is None:
                continue
            if each.type in (bool, Optional[bool]):
                _require_type(name, value, bool)
            elif each.type is int:
                _require_unsigned(name, value, bits=64)
            elif each.type == Optional[int]:
                _require_unsigned(name, value, bits=32)
            elif each.type in (str, Optional[str]):
                _require_type(name, value, str)
            else:
                object.__setattr__(self, name, _freeze(name, value))
        _core.validate(self._texts)

    @cached_property
    def _texts(self) -> tuple[tuple[str, bytes], ...]:
        """Names and values, as the library reads them for every call.

        A default needs saying only where a preset could replace it.
        """
        values = {each.name: getattr(self, each.name) for each in fields(self)
                  if self.preset or getattr(self, each.name) != each.default}
        if values.pop("worker", None) is not None and self.sandbox is None:
            values["sandbox"] = True
        return tuple((name.replace("_", "-"),
                      text.encode(errors="backslashreplace"))
                     for name, value in values.items()
                     for text in _as_texts(value))


def _as_texts(value: object) -> Iterator[str]:
    if isinstance(value, frozenset):
        yield from value
    elif value is not None:
        yield str(int(value) if isinstance(value, int) else value)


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
