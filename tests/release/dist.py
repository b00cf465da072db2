"""What `tools/dev release` has made."""

import re

from project import ROOT

CONDA = ROOT / "build/conda"


def released(pattern):
    (path,) = (ROOT / "build/dist").glob(pattern)
    return path


def without_decoders_words(reports):
    """The pinned decoders are newer than Debian's, and have other messages."""
    return re.sub(r'(does not decode: )[^"]*', r"\1", reports).splitlines()
