from typing import Optional

from ._options import Options
from ._source import Opened

VERSION: str


def validate(__options: Options) -> None:
    """Raises ValueError for an unknown code, or a codec that is not built."""


def judge(
    __input: Opened, __options: Options, __name: bytes, __sanitize: bool
) -> tuple[str, str, Optional[bytes]]:
    """Gives the report as JSON and as text, and the clean file if any."""
