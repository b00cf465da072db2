import ctypes
from pathlib import Path

from ..pictures import Picture

PACKAGE = "libstb0"
stb = ctypes.CDLL("libstb.so.0")
stb.stbi_load.restype = ctypes.c_void_p


def read(path: Path) -> Picture:
    width, height = ctypes.c_int(), ctypes.c_int()
    pixels = stb.stbi_load(bytes(path), ctypes.byref(width),
                           ctypes.byref(height), None, 4)
    if not pixels:
        raise OSError("stbi_load failed")
    return Picture(width.value, height.value,
                   ctypes.string_at(pixels, width.value * height.value * 4))


def write(picture: Picture, folder: Path) -> None:
    for count in (1, 2, 3, 4):
        stb.stbi_write_bmp(bytes(folder / f"{count}-channels.bmp"),
                           picture.width, picture.height, count,
                           b"".join(each[:count] for each in picture.pixels()))
