"""What `tools/dev release` has made."""

from project import ROOT

CONDA = ROOT / "build/conda"


def released(pattern):
    (path,) = (ROOT / "build/dist").glob(pattern)
    return path
