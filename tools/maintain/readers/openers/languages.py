"""The parsers, the bytes that each tells apart, and the ways to end a file.

An ending is what the pixels spell: a closer, and then a statement with the
name `zz` in it. A parser's driver reads one line of JSON with `headers` and
`endings` in hexadecimal. For each header it prints a line that lists the
endings after which the parser takes `zz` for code. Nothing is run.
"""

import json
import string
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

DRIVERS = Path(__file__).parent
LETTERS = string.ascii_letters.encode()
DIGITS = string.digits.encode()
HIGH = bytes(range(128, 256))


def groups_of(single: bytes, *larger: bytes) -> tuple[bytes, ...]:
    """Bytes that are in no group make one more."""
    groups = [bytes([byte]) for byte in single] + list(larger)
    return (*groups, bytes(sorted(set(range(256)) - set(b"".join(groups)))))


@dataclass(frozen=True)
class Language:
    name: str
    driver: Sequence[str | Path]
    groups: Sequence[bytes]  # The parser treats the bytes of a group alike.
    closers: Sequence[str]
    statements: Sequence[str]
    encoding: str = "utf-8"

    def endings(self, closers: Sequence[bytes] = ()) -> list[bytes]:
        """`closers` are tried as well as the language's own."""
        own = [closer.encode(self.encoding) for closer in self.closers]
        return [closer + statement.encode(self.encoding)
                for closer in dict.fromkeys([*own, *closers])
                for statement in self.statements]

    def endings_with_code(self, headers: Sequence[bytes],
                          endings: Sequence[bytes]) -> list[list[bytes]]:
        question = {"headers": [each.hex() for each in headers],
                    "endings": [each.hex() for each in endings]}
        lines = subprocess.run(
            self.driver, input=json.dumps(question), stdout=subprocess.PIPE,
            text=True, check=True, timeout=3600).stdout.splitlines()
        if len(lines) != len(headers):
            raise RuntimeError(f"{self.name} has not answered every header")
        return [[endings[at] for at in json.loads(line)] for line in lines]


def javascript(encoding: str, closers: Sequence[str],
               statements: Sequence[str] = ("+zz",)) -> Language:
    return Language(
        f"V8, {encoding}", ["node", DRIVERS / "parse_javascript.js", encoding],
        groups_of(b"\0\n\r\"'`/*-<!>\\([{?.:;=", b" \t\v\f", b"&%^|,+", b")]}",
                  LETTERS + b"$_", DIGITS, HIGH),
        closers, statements, encoding)


def php(name: str, *command: str) -> Language:
    return Language(
        name, [*command, "-n", "-d", "short_open_tag=1", "-d",
               "memory_limit=1G", DRIVERS / "parse_php.php"],
        groups_of(b"\0<?%=>#/*\"'`\\$(;:", b"\n\r", b" \t", LETTERS + HIGH,
                  DIGITS),
        ("", "\n", "\r", "*/", '"', "'", "`", ";", ":", ")"),
        (" zz;", "+zz;", " zz?>", " if(zz)a:"))


def languages(old_php: str) -> list[Language]:
    text_closers = ('"', "'", "`", "/", "]/", "*/", "\n", "\r")
    separators = ("\u2028", "\u2029")
    return [
        javascript("utf-8", (*text_closers, *separators, "${"),
                   ("+zz", "+zz)", "+zz]", "+zz:a", "+zz}`")),
        # The page that loads a script can choose its encoding.
        javascript("gb18030", separators),
        javascript("utf-16le", (*text_closers, *separators)),
        php("PHP 8", "php", "-d", "extension=tokenizer"),
        php("PHP 7.3", old_php),
        Language(
            "html5lib", [sys.executable, DRIVERS / "parse_html.py"],
            groups_of(b"\0<>/!?-=\"'&", b" \t\n\f\r", LETTERS),
            ("", '"', "'"), (" zz=1>", " zz=1 ")),
    ]
