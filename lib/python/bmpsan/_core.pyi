from collections.abc import Callable
from typing import Any

from ._source import Opened

Texts = tuple[tuple[str, bytes], ...]  # Each option's name and value.


class Selector:
    ...


def version() -> bytes:
    ...


def is_bmp(__start: bytes, __icons: bool) -> bool:
    ...


def probe_through(__read_at: Callable[[int, int], bytes], __size: int,
                  __options: Texts) -> bytes:
    """Gives JSON. `read_at` takes an offset and a length."""


def validate(__options: Texts) -> None:
    """Raises ValueError for an unknown code, or options that conflict."""


def new_selector(__worker: bytes, __first_folder: bytes) -> Selector:
    """See Selector in bmpsan/sandbox.h."""


def run(__task: str, __input: Opened, __options: Texts, __name: bytes,
        __selector: Selector,
        __in_main_thread: bool) -> tuple[str, str, int, Any]:
    """Gives JSON, text, 1 if it was sandboxed, and the file or the pixels."""
