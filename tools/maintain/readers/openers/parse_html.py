"""The driver of html5lib; languages.py says what it reads and prints."""

import json
import sys

import html5lib  # type: ignore

PARSER = html5lib.HTMLParser()


def has_code(page: bytes) -> bool:
    """An attribute that the pixels choose can be an event handler."""
    tree = PARSER.parse(page.decode("latin-1"))
    return any("zz" in element.attrib for element in tree.iter())


def main() -> None:
    question = json.load(sys.stdin)
    endings = [bytes.fromhex(each) for each in question["endings"]]
    for header in map(bytes.fromhex, question["headers"]):
        print([at for at, ending in enumerate(endings)
               if has_code(header + ending)])


main()
