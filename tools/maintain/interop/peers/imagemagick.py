from pathlib import Path

from ..pictures import Picture, from_pam
from . import output_of

PACKAGE = "imagemagick"
KINDS = {
    **{name: f"-type {name}" for name in (
        "Bilevel", "Grayscale", "Palette", "PaletteAlpha", "TrueColor",
        "TrueColorAlpha")},
    "16-colours": "-alpha off -colors 16",
    "bmp3-alpha": "-define bmp3:alpha=true",
    **{name: f"-define bmp:subtype={name}" for name in (
        "RGB555", "RGB565", "ARGB1555", "ARGB4444")},
}


def read(path: Path) -> Picture:
    return from_pam(output_of("convert", path, "-colorspace", "sRGB", "-type",
                              "TrueColorAlpha", "-depth", "8", "pam:-"))


def write(picture: Picture, folder: Path) -> None:
    for kind, options in KINDS.items():
        for compression in ("None", "RLE"):
            for header in ("BMP", "BMP2", "BMP3"):
                path = folder / f"{header}-{kind}-{compression}.bmp"
                output_of("convert", "pam:-", *options.split(), "-compress",
                          compression, f"{header}:{path}", given=picture.pam())
