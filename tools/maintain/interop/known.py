"""The outcomes short of exact whose cause is known. Any other fails a run."""

import re
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Known:
    peers: str  # With spaces between them.
    files: str  # A pattern to search their names and traits for.
    outcomes: str  # With " or " between them.
    cause: str


IN_EXCHANGE = (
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

ANY = "different or rounded"
UNSCALED = "It does not scale a channel that is not 8 bits wide to 0..255."

# The first that matches counts. In all but the last three, the reader misreads
# the input.
BEFORE_AND_AFTER = (
    Known("pillow stb opencv imagemagick ffmpeg sdl pixbuf imageio",
          r" profile-applied", ANY, "It ignores the colour profile."),
    Known("pillow opencv", r" rle4 | rle-(pixels-skipped|run-into-padding)",
          ANY, "It loses its place in some RLE streams."),
    Known("pillow stb", r" (pixel-offset-wrong|rows-not-padded)", ANY,
          "It follows a header that misstates the layout."),
    Known("pillow stb", r" index-out-of-range", ANY,
          "For an index past the palette it shows a grey, or other bytes."),
    Known("stb", r"[148]-bit none header-12 ", ANY,
          "It reads too few entries of an OS/2 palette."),
    Known("stb", r"16-bit bitfields header-108 to-24 header-field-ignored",
          ANY, "It applies an alpha mask that lies outside the pixel."),
    Known("opencv", r" header-12 ", ANY, "It shows OS/2 files in grey."),
    Known("opencv", r"32-bit bitfields", ANY,
          "It ignores the masks of 32-bit pixels."),
    Known("pillow imageio", r"16-bit bitfields header-124 .*to-32", ANY,
          "It ignores the alpha mask of 16-bit pixels."),
    Known("sdl ffmpeg", r" (huffman|alphabitfields) ", ANY,
          "It takes these compressions for others."),
    Known("pixbuf", r" (gap-before-pixels|palette-unneeded|header-12 )", ANY,
          "It ignores `bfOffBits`."),
    Known("imagemagick", r"8-bit none header-64 ", ANY,
          "It misreads the palette after a 64-byte header."),
    Known("chromium imagemagick", r"32-bit none header-124 .*to-32 "
          r"header-field-ignored$", ANY,
          "It applies an odd alpha mask under `BI_RGB`, which has no masks."),
    Known("opencv pixbuf ffmpeg", r"16-bit|32-bit bitfields", ANY, UNSCALED),
    Known("imagemagick", r"(16-bit|32-bit bitfields)(?!.*alpha-all-zero)", ANY,
          UNSCALED),
    Known("chromium pixbuf", r" rle-pixels-skipped", ANY,
          "The format leaves pixels that RLE skips undefined. It shows them "
          "as black or transparent, and bmpsan as the first colour."),
    Known("chromium pillow stb sdl imagemagick", r" alpha-all-zero", ANY,
          "It shows nothing where every alpha is 0, and bmpsan the colours."),
    Known("pillow opencv pixbuf imagemagick",
          r"32-bit none header-(56|108|124) .*to-32", ANY,
          "Readers disagree on the alpha mask `FF000000` under `BI_RGB`. It "
          "ignores that, and bmpsan applies it, as Chromium does."),
)


def explain(causes: Sequence[Known], peer: str, file: str,
            outcome: str) -> Known | None:
    return next((each for each in causes
                 if peer in each.peers.split()
                 and outcome in each.outcomes.split(" or ")
                 and re.search(each.files, file)), None)
