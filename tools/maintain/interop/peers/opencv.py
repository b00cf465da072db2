import importlib
from pathlib import Path

from ..pictures import Picture

PACKAGE = "python3-opencv"
cv2 = importlib.import_module("cv2")
numpy = importlib.import_module("numpy")


def read(path: Path) -> Picture:
    image = cv2.imread(str(path), cv2.IMREAD_UNCHANGED)
    if image is None:
        raise OSError("imread failed")
    height, width = image.shape[:2]
    conversion = {1: cv2.COLOR_GRAY2RGBA, 3: cv2.COLOR_BGR2RGBA,
                  4: cv2.COLOR_BGRA2RGBA}[image.size // (width * height)]
    return Picture(width, height, cv2.cvtColor(image, conversion).tobytes())


def write(picture: Picture, folder: Path) -> None:
    image = numpy.frombuffer(picture.rgba, numpy.uint8).reshape(
        picture.height, picture.width, 4)
    for name in ("GRAY", "BGR", "BGRA"):
        cv2.imwrite(str(folder / f"{name}.bmp"),
                    cv2.cvtColor(image, getattr(cv2, f"COLOR_RGBA2{name}")))
