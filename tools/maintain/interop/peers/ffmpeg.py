from pathlib import Path

from ..pictures import Picture, from_pam
from . import output_of

PACKAGE = "ffmpeg"


def read(path: Path) -> Picture:
    return from_pam(output_of("ffmpeg", "-i", path, "-pix_fmt", "rgba", "-c:v",
                              "pam", "-f", "image2pipe", "-"))


def write(picture: Picture, folder: Path) -> None:
    usage = output_of("ffmpeg", "-h", "encoder=bmp").decode()
    formats = usage.split("pixel formats:")[1].splitlines()[0].split()
    output_of("ffmpeg", "-f", "pam_pipe", "-i", "-",
              *(word for name in formats
                for word in ("-pix_fmt", name, f"{folder}/{name}.bmp")),
              given=picture.pam())
