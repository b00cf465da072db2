"""Makes PIL.Image.open read BMPs through bmpsan.

    import bmpsan.pillow
    bmpsan.pillow.register()

Pillow then sees only canonical files, so its modes and methods stay the same.
"""

import dataclasses
import importlib
import io
from typing import Any

from . import Options, Refused, sanitize


def register(options: Options = Options()) -> None:
    """Takes over BMP and DIB, and under `options.ico` ICO too.

    For a file that is refused, Image.open raises UnidentifiedImageError,
    whose __cause__ is the bmpsan.Refused.
    """
    pil = importlib.import_module("PIL")
    image = importlib.import_module("PIL.Image")
    # Loading a plugin registers it, so that must not come later.
    bmp = importlib.import_module("PIL.BmpImagePlugin").BmpImageFile
    ico = importlib.import_module("PIL.IcoImagePlugin").IcoImageFile

    def take_over(name: str, reader: Any, **changes: Any) -> None:
        policy = dataclasses.replace(options, **changes)

        def open_clean(self: Any) -> None:
            try:
                clean = sanitize(self.fp, policy).data
            except Refused as refusal:
                raise pil.UnidentifiedImageError(str(refusal)) from refusal
            if self.filename:  # Then Pillow has opened it.
                self.fp.close()
            self.fp = io.BytesIO(clean)
            reader._open(self)

        def load_clean(self: Any) -> Any:
            # Pillow would map the original by its name.
            filename, self.filename = self.filename, ""
            try:
                return reader.load(self)
            finally:
                self.filename = filename

        image.OPEN[name] = (
            type(reader.__name__, (reader,),
                 {"format": name, "_open": open_clean, "load": load_clean,
                  "__reduce__": _as_plain_image}),
            image.OPEN[name][1])

    take_over("BMP", bmp, dib=False)
    take_over("DIB", bmp, dib=True)
    if options.ico:
        take_over("ICO", ico, dib=False, member=None)


def _as_plain_image(self: Any) -> Any:
    """The classes above have no name that pickle could find."""
    return _itself, (self.copy(),)


def _itself(image: Any) -> Any:
    return image
