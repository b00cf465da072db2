from typing import Any, Optional

from ._source import Opened

Texts = tuple[tuple[str, bytes], ...]  # Each option's name and value.


class Sandbox:
    ...


def version() -> bytes:
    ...


def validate(__options: Texts) -> None:
    """Raises ValueError for an unknown code, or a codec that is not built."""


def new_sandbox(__program: bytes) -> Sandbox:
    """Each call in it gets a fresh worker."""


def find_worker(__options: Texts, __first_folder: bytes) -> bytes:
    """The path of an installed program that serves as one, or nothing."""


def run(__task: str, __input: Opened, __options: Texts, __name: bytes,
        __sandbox: Optional[Sandbox]) -> tuple[str, str, Any]:
    """Gives JSON, the report as text, and the clean file or the pixels."""
