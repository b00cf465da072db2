import json
import os
from collections import namedtuple
from pathlib import Path

import pytest
from project import BIN, POLICIES, SEEDS, flags, program

# C finds its worker there.
os.environ["PATH"] = f"{BIN}:{os.environ['PATH']}"

Answer = namedtuple("Answer", "path json output")


@pytest.fixture(scope="session")
def answers(tmp_path_factory):
    """Gives what the program makes of every seed, under a policy."""
    known = {}

    def ask(policy):
        folder = tmp_path_factory.mktemp("clean")
        run = program("sanitize", "--json", "--out-dir", folder,
                      *flags(policy), SEEDS, text=True)
        for line in run.stdout.splitlines():
            path = Path(json.loads(line)["file"])
            clean = folder / path.relative_to(SEEDS)
            yield Answer(path, line,
                         clean.read_bytes() if clean.exists() else None)

    def remember(policy):
        if repr(policy) not in known:
            known[repr(policy)] = list(ask(policy))
        assert len(known[repr(policy)]) == len(list(SEEDS.rglob("*.bmp"))) > 0
        return known[repr(policy)]

    return remember


@pytest.fixture(params=POLICIES, ids=lambda each: "".join(each) or "default")
def policy(request):
    return request.param
