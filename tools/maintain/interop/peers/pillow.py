import importlib
from pathlib import Path

from ..pictures import Picture

PACKAGE = "python3-pil"
Image = importlib.import_module("PIL.Image")


def read(path: Path) -> Picture:
    with Image.open(path) as image:
        return Picture(image.width, image.height,
                       image.convert("RGBA").tobytes())


def write(picture: Picture, folder: Path) -> None:
    image = Image.frombytes("RGBA", (picture.width, picture.height),
                            picture.rgba)
    image.save(folder / "RGBA.bmp")
    for mode in ("1", "L", "P", "RGB"):
        image.convert("RGB").convert(mode).save(folder / f"{mode}.bmp")
    image.convert("RGB").quantize(5).save(folder / "P-short.bmp")
