"""The outcomes short of exact whose cause is known. Any other fails a run."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Known:
    peer: str
    files: str  # A pattern to search their names for.
    outcome: str
    cause: str


KNOWN = (
    Known("imagemagick", r"/BMP3-ARGB", "different",
          "`BMP3:` with an ARGB subtype declares masks and writes none, so "
          "both readers have to guess."),
    Known("imagemagick", r"/BMP2?-ARGB", "rounded",
          "At 16 bits it shifts a channel up where bmpsan scales it."),
    Known("imagemagick", r"/BMP-ARGB1555", "different",
          "By the same rule it reads a set alpha bit as 128."),
    Known("imagemagick", r"/BMP3-bmp3-alpha", "spare alpha",
          "`bmp3:alpha` puts alpha in the fourth byte of `BI_RGB`."),
    Known("imagemagick", r"-1/.*(colours|Bilevel|Palette)-RLE", "different",
          "Its reader misplaces rows of its own RLE8 at width 1."),
    Known("ffmpeg", r"/rgb(444|555|565)", "rounded",
          "At 16 bits it widens a channel by another rule."),
    Known("ffmpeg", r"/bgra", "spare alpha",
          "`bgra` puts alpha in the fourth byte of `BI_RGB`."),
    Known("sdl", r"/ARGB.*legacy1", "spare alpha",
          "Its legacy format puts alpha in the fourth byte of `BI_RGB`."),
    Known("imageio", r"/2bit-", "different",
          "It writes 2-bit rows under a 4-bit header. Indices past the "
          "palette are black here and transparent there."),
    Known("chromium", r"^32-bit", "premultiplied",
          "A canvas stores colour times alpha, and those products are exact."),
)


def explain(peer: str, file: str, outcome: str) -> Known | None:
    return next((each for each in KNOWN
                 if (each.peer, each.outcome) == (peer, outcome)
                 and re.search(each.files, file)), None)
