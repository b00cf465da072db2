"""What became of each mutant so far, which lets a run be stopped and resumed.

A result counts only for as long as the mutant's file stays the same.
"""

import hashlib
import json
import threading
from collections.abc import Iterable
from pathlib import Path
from typing import Any


class Record:
    def __init__(self, path: Path, sources: Iterable[Path]) -> None:
        self._path = path
        self._digests = {
            source.name: hashlib.sha256(source.read_bytes()).hexdigest()[:16]
            for source in sources}
        self._lock = threading.Lock()
        path.touch()
        self._results: dict[str, Any] = {
            result["name"]: result
            for result in map(json.loads, path.read_text().splitlines())
            if result["code"] == self._digest_for(result["name"])}

    def _digest_for(self, name: str) -> str | None:
        return self._digests.get(name.partition(":")[0])

    def add(self, name: str, failure: str | None, quick: bool) -> None:
        result = {"code": self._digest_for(name), "name": name,
                  "failure": failure, "quick": quick}
        with self._lock, self._path.open("a") as file:
            self._results[name] = result
            print(json.dumps(result), file=file)

    def failure(self, name: str) -> str | None:
        """Of the test that caught it, if one did."""
        failure: str | None = self._results[name]["failure"]
        return failure

    def is_settled(self, name: str, is_equivalent: bool, quick: bool) -> bool:
        """Whether it has done what it should, in a run this thorough."""
        if name not in self._results:
            return False
        if self.failure(name):
            return not is_equivalent
        return is_equivalent and (quick or not self._results[name]["quick"])
