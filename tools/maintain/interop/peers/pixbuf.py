import ctypes
from ctypes import c_void_p
from pathlib import Path

from ..pictures import Picture

PACKAGE = "libgdk-pixbuf-2.0-0"
gdk = ctypes.CDLL("libgdk_pixbuf-2.0.so.0")


class Pixbuf(c_void_p):
    """A subclass, so that ctypes keeps it a pointer."""


for function in (gdk.gdk_pixbuf_new_from_file, gdk.gdk_pixbuf_new_from_data,
                 gdk.gdk_pixbuf_add_alpha, gdk.gdk_pixbuf_get_pixels):
    function.restype = Pixbuf


def read(path: Path) -> Picture:
    loaded = gdk.gdk_pixbuf_new_from_file(bytes(path), None)
    if not loaded:
        raise OSError("gdk_pixbuf_new_from_file failed")
    rgba = gdk.gdk_pixbuf_add_alpha(loaded, 0, 0, 0, 0)
    width = gdk.gdk_pixbuf_get_width(rgba)
    height = gdk.gdk_pixbuf_get_height(rgba)
    return Picture(width, height, ctypes.string_at(
        gdk.gdk_pixbuf_get_pixels(rgba), width * height * 4))


def write(picture: Picture, folder: Path) -> None:
    for count in (3, 4):
        pixels = b"".join(each[:count] for each in picture.pixels())
        pixbuf = gdk.gdk_pixbuf_new_from_data(
            pixels, 0, count == 4, 8, picture.width, picture.height,
            picture.width * count, None, None)
        gdk.gdk_pixbuf_savev(pixbuf, bytes(folder / f"{count}-channels.bmp"),
                             b"bmp", None, None, None)
