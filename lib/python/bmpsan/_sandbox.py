"""Where a call runs. All calls of a process share their sandboxes."""

import os
from functools import cache
from typing import Optional

from . import _core
from ._options import Options


def sandbox_for(options: Options) -> Optional["_core.Sandbox"]:
    """None stands for this process."""
    insists = options.sandbox or options.worker is not None
    if options.sandbox is False or not (
            insists or options.preset or options.decode_embedded
            or options.apply_profile):
        return None
    if options.worker is not None:
        return _sandbox_of(os.fsencode(options.worker))
    if worker := _installed(options.decode_embedded, options.apply_profile):
        return _sandbox_of(worker)
    if insists:
        _installed.cache_clear()  # It may be there the next time.
        raise RuntimeError(
            "the sandbox needs the program bmpsan of this release, on PATH")
    return None


@cache
def _installed(decode_embedded: bool, apply_profile: bool) -> bytes:
    """The portable wheel brings a worker of its own."""
    needs = Options(decode_embedded=decode_embedded,
                    apply_profile=apply_profile)
    package = os.path.dirname(os.path.abspath(__file__))
    return _core.find_worker(needs._texts, os.fsencode(package + "/bin"))


@cache
def _sandbox_of(worker: bytes) -> "_core.Sandbox":
    return _core.new_sandbox(worker)
