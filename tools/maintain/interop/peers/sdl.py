import ctypes
from ctypes import c_int, c_uint32, c_void_p
from pathlib import Path

from ..pictures import Picture

PACKAGE = "libsdl2-image-2.0-0"

# Values of SDL_PixelFormatEnum.
RGBA_BYTES = 0x16762004
FORMATS = {"RGB332": 0x14110801, "RGB565": 0x15151002, "RGB24": 0x17101803,
           "ARGB4444": 0x15321002, "ARGB8888": 0x16362004,
           "INDEX8": 0x13000801}


class Surface(ctypes.Structure):
    _fields_ = [("flags", c_uint32), ("format", c_void_p), ("width", c_int),
                ("height", c_int), ("pitch", c_int), ("pixels", c_void_p)]


# SDL's own functions are found through the library that depends on it.
sdl = ctypes.CDLL("libSDL2_image-2.0.so.0")
for function in (sdl.IMG_Load, sdl.SDL_ConvertSurfaceFormat,
                 sdl.SDL_CreateRGBSurfaceWithFormatFrom):
    function.restype = ctypes.POINTER(Surface)
sdl.SDL_RWFromFile.restype = c_void_p


def read(path: Path) -> Picture:
    loaded = sdl.IMG_Load(bytes(path))
    if not loaded:
        raise OSError("IMG_Load failed")
    rgba = sdl.SDL_ConvertSurfaceFormat(loaded, RGBA_BYTES, 0).contents
    return Picture(rgba.width, rgba.height,
                   ctypes.string_at(rgba.pixels, rgba.pitch * rgba.height))


def write(picture: Picture, folder: Path) -> None:
    source = sdl.SDL_CreateRGBSurfaceWithFormatFrom(
        picture.rgba, picture.width, picture.height, 32, picture.width * 4,
        RGBA_BYTES)
    for legacy in ("0", "1"):
        sdl.SDL_SetHint(b"SDL_BMP_SAVE_LEGACY_FORMAT", legacy.encode())
        for name, value in FORMATS.items():
            surface = sdl.SDL_ConvertSurfaceFormat(source, value, 0)
            if surface:
                path = folder / f"{name}-legacy{legacy}.bmp"
                file = c_void_p(sdl.SDL_RWFromFile(bytes(path), b"wb"))
                sdl.SDL_SaveBMP_RW(surface, file, 1)
