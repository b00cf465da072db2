"""Makes Pillow read every bitmap through bmpsan.

    import bmpsan.pillow
    bmpsan.pillow.register()

This protects Pillow's decoder. It does not clean the file that the application
stores; that takes bmpsan.sanitize.

Pillow's plugins for BMP, DIB, ICO and CUR all set up their decoder in one
method, BmpImageFile._bitmap. After `register`, that method leaves the decoder
only a `_Checked` stream to read.
"""

import functools
import importlib
import inspect
import io
import struct
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from . import Options, Refused, Verdict, check, sanitize

_ICON_MAGIC, _CURSOR_MAGIC = b"\0\0\1\0", b"\0\0\2\0"


class _Checked(io.BytesIO):
    """A private copy of bytes that bmpsan wrote or accepted."""


def register(options: Options = Options()) -> None:
    """Puts bmpsan in front of Pillow's bitmap decoder, for this process.

    A BMP or DIB is rewritten before Pillow reads it, and under `options.ico`
    so is an icon. Any other icon, and a cursor, is checked and then read as it
    is. For a file that is refused, Pillow raises UnidentifiedImageError, whose
    __cause__ is the bmpsan.Refused. A second call replaces the first.

    Pixels are not defused, since no file is written. They keep their palette
    indexes, unless `options` have a preset, scrub or ask for direct colour.
    """
    exact = replace(
        options, defuse=False, allow={*options.allow, "payload-in-output"},
        keep_palette=not (options.preset or options.direct or options.scrub))
    bmp = _pillow("BmpImagePlugin").BmpImageFile
    ico = _pillow("IcoImagePlugin").IcoImageFile
    bmp_options = replace(exact, dib=False)
    dib_options = replace(exact, dib=True)
    icon_options = replace(exact, dib=False, member=None)

    def open_bmp(original: Any, image: Any) -> None:
        _replace_stream(image, _sanitize_bitmap(image.fp, bmp_options))
        original(image)

    def open_icon(original: Any, image: Any) -> None:
        if options.ico:
            _replace_stream(image, sanitize(image.fp, icon_options).data)
        original(image)

    def read_bitmap(original: Any, image: Any, header: int = 0,
                    offset: int = 0) -> None:
        if isinstance(image.fp, _Checked):
            original(image, header, offset)
            return
        start = header or image.fp.tell()
        image.fp.seek(0)
        is_member = image.fp.read(4) in (_ICON_MAGIC, _CURSOR_MAGIC)
        image.fp.seek(start)
        if is_member:
            # This reads only the header. A TGA file begins as a cursor does,
            # and its failure here sends Pillow on to the next plugin.
            original(image, header, offset)
            _replace_stream(image, _check_member(image.fp, start, options))
            image.fp.seek(start)
            original(image, header, offset)
        else:
            _replace_stream(image, _sanitize_bitmap(image.fp, dib_options))
            bmp._open.__wrapped__(image)

    _wrap(bmp, "_bitmap", read_bitmap)
    _wrap(bmp, "_open", open_bmp)
    _wrap(ico, "_open", open_icon)
    # Without this method, Pillow would decode the original bytes: it would map
    # the file by its name, and ImageFile.Parser would use what it was fed.
    bmp.load_seek = lambda image, position: image.fp.seek(position)


def _pillow(module: str) -> Any:
    return importlib.import_module("PIL." + module)


def _wrap(reader: type, name: str, wrapper: Callable[..., None]) -> None:
    """Replaces a method by `wrapper`, which is given Pillow's own first."""
    original = inspect.unwrap(getattr(reader, name))

    @functools.wraps(original)
    def method(*arguments: Any, **keywords: Any) -> None:
        try:
            wrapper(original, *arguments, **keywords)
        except Refused as refusal:
            raise _pillow("Image").UnidentifiedImageError(
                str(refusal)) from refusal

    setattr(reader, name, method)


def _replace_stream(image: Any, data: bytes) -> None:
    if image.filename:  # Then Pillow has opened the file.
        image.fp.close()
    image.fp = _Checked(data)


def _sanitize_bitmap(stream: Any, options: Options) -> bytes:
    """Lets Pillow's bomb check raise or warn before any pixel is expanded."""
    image = _pillow("Image")
    limit = image.MAX_IMAGE_PIXELS
    if limit is not None and limit < options.max_pixels:
        start = stream.tell()
        try:
            return sanitize(stream,
                            replace(options, max_pixels=int(limit))).data
        except Refused as refusal:
            found = refusal.report.image
            codes = [each.code for each in refusal.report.diagnostics]
            if found is None or "limit-pixels" not in codes:
                raise
        if found.width * found.height <= options.max_pixels:
            image._decompression_bomb_check((found.width, found.height))
        stream.seek(start)
    return sanitize(stream, options).data


def _check_member(stream: Any, start: int, options: Options) -> bytes:
    """Gives a whole icon or cursor, if its member at `start` is sound."""
    stream.seek(0, io.SEEK_END)
    size = min(stream.tell(), options.max_input_size + 1)
    stream.seek(0)
    data: bytes = stream.read(size)
    entries = data[6:6 + 16 * int.from_bytes(data[4:6], "little")]
    offsets = [struct.unpack_from("<I", entries, at + 12)[0]
               for at in range(0, len(entries) - 15, 16)]
    # A bitmap that no entry points to is refused as `member-not-found`.
    member = offsets.index(start) if start in offsets else len(offsets)
    # A cursor differs from an icon only in its magic number and its hotspot.
    report = check(_ICON_MAGIC + data[4:], replace(
        options, ico=True, dib=False, member=member, salvage=False))
    # Pillow reads the original, so a salvage would not reach it.
    if report.verdict not in (Verdict.VALID, Verdict.REPAIRABLE):
        raise Refused(report)
    return data
