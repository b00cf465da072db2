"""The other programs. Each has a module here, with:

PACKAGE                 its Debian package
read(path)              a Picture; raises one of REFUSALS if it cannot
write(picture, folder)  VARIANT.bmp for each way in which it writes, if it does
same_picture(path)      a file to read instead, if it misreads some of its own
"""

import subprocess
from pathlib import Path

REFUSALS = (OSError, ValueError, subprocess.CalledProcessError)
NAMES = {
    "pillow": "Pillow",
    "opencv": "OpenCV",
    "imagemagick": "ImageMagick",
    "ffmpeg": "FFmpeg",
    "stb": "stb_image",
    "sdl": "SDL_image",
    "pixbuf": "gdk-pixbuf",
    "imageio": "Java ImageIO",
    "chromium": "Chromium",
}


def output_of(*command: str | Path, given: bytes = b"") -> bytes:
    return subprocess.run(command, input=given, capture_output=True,
                          check=True, timeout=300).stdout


def package_version(name: str) -> str:
    """The upstream part of a Debian package's version."""
    return output_of("dpkg-query", "-Wf", "${source:Upstream-Version}",
                     name).decode().split("+")[0]
