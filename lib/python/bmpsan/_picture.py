"""Decoded pixels, which NumPy and Pillow take without a copy."""

import importlib
from dataclasses import dataclass, field
from typing import Any

from ._report import Report


@dataclass(frozen=True)
class Picture:
    """numpy.asarray(picture) has the shape (height, width, 4)."""

    width: int
    height: int
    # Red, green, blue and straight alpha, top row first, with no padding.
    rgba: memoryview = field(repr=False)
    report: Report = field(repr=False)

    @property
    def __array_interface__(self) -> dict[str, Any]:
        return {"version": 3, "typestr": "|u1", "data": self.rgba,
                "shape": (self.height, self.width, 4)}

    def to_pillow(self) -> Any:
        """An RGBA image on the same memory. It needs Pillow."""
        return importlib.import_module("PIL.Image").frombuffer(
            "RGBA", (self.width, self.height), self.rgba, "raw", "RGBA", 0, 1)
