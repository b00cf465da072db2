"""No parser may find code in the pixels of a defused file.

First each parser says which spellings are open, which means that some pixels
would be code after them. The program then defuses a picture for each of those,
and the parser gets the header that was written, with every ending that is
made of values that came through.
"""

import argparse
import os
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial

from tables import print_heading, print_row

from .languages import Language, languages
from .output import Output, defused
from .spellings import Picture, Spelling, spellings

defused_once = cache(defused)


def open_spellings(language: Language,
                   candidates: Sequence[Spelling]) -> list[Spelling]:
    """A fourth byte means a file of up to 1 GB, so those are grouped further.

    They are alike if they have the same fourth byte and the same endings work,
    both with that byte and without it. The smallest whose sides are within the
    limit stands for the rest, as a single row of that size would be slow.
    """
    answers = language.endings_with_code(
        [each.bare_header() for each in candidates], language.endings())
    working = {each: tuple(endings)
               for each, endings in zip(candidates, answers) if endings}
    kinds: dict[object, list[Spelling]] = defaultdict(list)
    for each in sorted(working, key=lambda each: each.value):
        fourth, rest = divmod(each.value, 1 << 24)
        kind = (each.field, fourth, working[each],
                working.get(Spelling(each.field, rest))) if fourth else each
        kinds[kind].append(each)
    return [next(filter(Spelling.has_usual_sides, alike), alike[0])
            for alike in kinds.values()]


def holes(language: Language,
          outputs: dict[Picture, Output]) -> Iterator[str]:
    alike = defaultdict(list)
    for picture, output in outputs.items():
        alike[output.permitted].append(picture)
    for permitted, pictures in alike.items():
        members = ([byte for byte in group if byte in permitted]
                   for group in language.groups)
        endings = language.endings([bytes(each[:1]) for each in members])
        answers = language.endings_with_code(
            [outputs[picture].header for picture in pictures],
            [ending for ending in endings if permitted.issuperset(ending)])
        for picture, found in zip(pictures, answers):
            if found:
                yield (f"{picture} begins {outputs[picture].header[:6]!r}, "
                       f"and its pixels can be {found[0]!r}")


def is_safe(bmpsan: str, length: int, language: Language) -> bool:
    candidates = list(spellings(language.groups, length))
    opened = open_spellings(language, candidates)
    pictures = [picture for each in opened for picture in each.pictures()]
    outputs = {picture: output for picture in pictures
               if (output := defused_once(bmpsan, picture))}
    found = list(holes(language, outputs))
    print_row(language.name, len(candidates), len(pictures),
              sum(picture not in outputs for picture in pictures), len(found))
    for hole in found[:3]:
        print(f"{language.name}: {hole}", file=sys.stderr)
    if not opened:
        print(f"{language.name} finds no code even in pixels that are not "
              "defused, so it has shown nothing", file=sys.stderr)
    return bool(opened) and not found


def main() -> int:
    parser = argparse.ArgumentParser(prog="tools/dev readers openers")
    parser.add_argument("bmpsan", help=argparse.SUPPRESS)
    parser.add_argument("old_php", help=argparse.SUPPRESS)
    parser.add_argument("--quick", action="store_true",
                        help="try only files of under 16 MiB")
    given = parser.parse_args()

    print_heading("parser", "values tried",
                  "pictures that could hold code before defusing", "refused",
                  "with code afterwards", numbers=True)
    check = partial(is_safe, given.bmpsan, 3 if given.quick else 4)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return 0 if all(list(pool.map(check, languages(given.old_php)))) else 1


sys.exit(main())
