import pytest
from consumer import run
from project import BUILD


@pytest.fixture(scope="session")
def prefix(tmp_path_factory):
    """A fresh installation, moved since it was made."""
    folder = tmp_path_factory.mktemp("install")
    run("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")
