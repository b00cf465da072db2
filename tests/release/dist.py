"""What `tools/dev release` has made."""

from pathlib import Path

from project import ROOT

CONDA = ROOT / "build/conda"


def released(pattern):
    (path,) = (ROOT / "build/dist").glob(pattern)
    return path


def tree(folder="."):
    return {str(path.relative_to(folder)): path.read_bytes()
            for path in Path(folder).rglob("*") if path.is_file()}
