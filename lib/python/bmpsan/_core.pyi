from typing import Optional

from ._options import Options
from ._source import Opened

VERSION: str


def validate(__options: Options) -> None:
    """Raises ValueError for an unknown code, or a codec that is not built."""


class Sandbox:
    def __init__(self, __program: bytes) -> None:
        """Each call gets a fresh worker."""


def find_worker(__options: Options) -> bytes:
    """The path of an installed program that serves as one, or nothing."""


def judge(
    __input: Opened, __options: Options, __name: bytes, __sanitize: bool,
    __sandbox: Optional[Sandbox]
) -> tuple[str, str, Optional[bytes]]:
    """Gives the report as JSON and as text, and the clean file if any."""
