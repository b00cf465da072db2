"""Finds every mutant of a C++ file, and puts each behind switch.h.

It reads text, and relies on clang-format: a comparison has space on both
sides, and a template's bracket has not.
"""

import collections
import dataclasses
import re
from collections.abc import Iterator

OFF_BY_ONE = {"<": "<=", "<=": "<", ">": ">=", ">=": ">"}

NOT_CODE = re.compile(
    r"""//.*|/\*(?s:.*?)\*/|^\#.*|"(\\.|[^"\\])*"|(?<!\w)'(\\.|[^'\\])*'""",
    re.MULTILINE)
ENDS_OPERAND = re.compile(r"[,;?]|&&|\|\||\s(:|[-+|&]?=)\s|\breturn\b")
# A statement that clears memory, masks bits or takes output back.
CLEANUP = re.compile(
    r"(?<=[;{})_]\s)\s*((?:[\w:]*(?:fill|fill_n|memset)\(|[\w.]*Clear\w*\("
    r"|[\w.()]+ &= |BMPSAN_\w+\([\w.]+\.Discard\()[^;{]*(?:\{0\}\))?);")
TABLE = re.compile(r"^(inline |)constexpr (.*) = (Make\w+)\(", re.MULTILINE)


@dataclasses.dataclass(frozen=True)
class Site:
    at: int
    changes: list[str]  # One mutant each.
    # Text in place of a span. `@` stands for the first mutant's number.
    edits: list[tuple[int, int, str]]


@dataclasses.dataclass(frozen=True)
class Mutant:
    # The file's name and the change, so that it outlasts edits elsewhere.
    name: str
    line: int
    number: int


class Source:
    def __init__(self, text: str) -> None:
        self.text = text
        self.code = NOT_CODE.sub(lambda found: "_" * len(found[0]), text)

    def quote(self, start: int, end: int) -> str:
        text = re.sub(r"//.*", "", self.text[start:end])
        return re.sub(r"(?<=[({]) ", "", " ".join(text.split()))

    def level(self, start: int, step: int) -> Iterator[int]:
        """The positions outside inner brackets, up to the enclosing one."""
        opening, closing = ("([{", ")]}")[::step]
        depth, at = 0, start
        while depth >= 0:
            if depth == 0:
                yield at
            depth += (self.code[at] in opening) - (self.code[at] in closing)
            at += step

    def operand_end(self, start: int, step: int) -> int:
        for at in self.level(start, step):
            if found := ENDS_OPERAND.match(self.code, at):
                return at if step > 0 else found.end()
        return at if step > 0 else at + 1

    def comparisons(self) -> Iterator[Site]:
        for found in re.finditer(r"(?<=\s)[<>]=?(?=\s)", self.code):
            start, end = found.span()
            left = self.quote(self.operand_end(start, -1), start)
            right = self.quote(end, self.operand_end(end, 1))
            yield Site(
                start,
                [f"{left} {found[0]} {right} becomes {OFF_BY_ONE[found[0]]}"],
                [(end, end, f" ::mutation::OffByOne{{@}} {found[0]}")])

    def guards(self) -> Iterator[Site]:
        for found in re.finditer(r"\bif \(", self.code):
            *inside, end = self.level(found.end(), 1)
            start = max([found.end()]
                        + [at + 1 for at in inside if self.code[at] == ";"])
            guarded = "::mutation::Guard(@, static_cast<bool>("
            edits = [(start, start, guarded), (end, end, "))")]
            if declared := re.match(r"[^=(]*?(\w+) =\s", self.code[start:end]):
                edits = [(end, end, f"; {guarded}{declared[1]}))")]
            guard = f"if ({self.quote(start, end)})"
            yield Site(start, [f"{guard} is never taken",
                               f"{guard} is always taken"], edits)

    def clauses(self) -> Iterator[Site]:
        """Each operand of && and || gets the value that has no effect."""
        spans = {}
        for found in re.finditer(r"(?<=\s)(&&|\|\|)(?=\s[^{])", self.code):
            start, end = found.span()
            neutral = "true" if found[0] == "&&" else "false"
            spans[self.operand_end(start - 1, -1), start] = neutral
            spans[end, self.operand_end(end, 1)] = neutral
        for (start, end), neutral in spans.items():
            # A constraint, or an operand cut at a comma between < and >.
            operand = self.code[start:end].replace("->", "")
            opened = re.findall(r"\w<", operand)
            closed = re.findall(r"(?<=[^\s])>", operand.replace(" >> ", ""))
            if "requires" in operand or len(opened) != len(closed):
                continue
            yield Site(start, [f"{self.quote(start, end)} becomes {neutral}"],
                       [(start, start, " ::mutation::Choose(@, bool("),
                        (end, end, f"), {neutral})")])

    def cleanups(self) -> Iterator[Site]:
        for found in CLEANUP.finditer(self.code):
            start, end = found.span(1)
            skip = "if (::mutation::Choose(@, false, true)) {} else "
            yield Site(start, [f"{self.quote(start, end)} is dropped"],
                       [(start, start, skip)])

    def overflow_checks(self) -> Iterator[Site]:
        for found in re.finditer(
                r"(?<!uint64_t )\b(?:Checked|Saturating)(Add|Mul)\(",
                self.code):
            *_, end = self.level(found.end(), 1)
            call = self.quote(found.start(), end + 1)
            wrapper = f"::mutation::Wrapping{found[1]}(@, {found[0][:-1]}, "
            yield Site(found.start(), [f"{call} wraps"],
                       [(*found.span(), wrapper)])
        for found in re.finditer(r"uint64_t\{[\w.]+\} \* ([\w.]+)", self.code):
            start = found.start(1)
            yield Site(found.start(), [f"{found[0]} has 32 bits"],
                       [(start, start, "::mutation::Narrowed{@} * ")])

    def bounds(self) -> Iterator[Site]:
        for found in re.finditer(r"std::(min|max|clamp)(<\w+>)?\((?!\{)",
                                 self.code):
            *_, end = self.level(found.end(), 1)
            call = self.quote(found.start(1), end + 1)
            kept = ["first"] if found[1] == "clamp" else ["first", "second"]
            yield Site(found.start(), [f"{call} gives its {n}" for n in kept],
                       [(found.start(), found.start(1),
                         "::mutation::Unbounded{@}.")])


def mutate(file_name: str, text: str,
           first_number: int) -> tuple[str, list[Mutant]]:
    """Gives the text with all its mutants in it, and a list of them."""
    source = Source(text)
    sites = [*source.guards(), *source.clauses(), *source.cleanups(),
             *source.comparisons(), *source.bounds(),
             *source.overflow_checks()]
    mutants: list[Mutant] = []
    edits = []
    seen: collections.Counter[str] = collections.Counter()
    for site in sorted(sites, key=lambda site: site.at):
        number = str(first_number + len(mutants))
        edits += [(start, end, new.replace("@", number))
                  for start, end, new in site.edits]
        for change in site.changes:
            seen[change] += 1
            again = f" ({seen[change]})" if seen[change] > 1 else ""
            mutants.append(Mutant(f"{file_name}: {change}{again}",
                                  text.count("\n", 0, site.at) + 1,
                                  first_number + len(mutants)))
    # Where edits share a position, those of an earlier site enclose the rest.
    closers = [edit for edit in reversed(edits) if edit[2][0] in ");"]
    ordered = closers + [edit for edit in edits if edit[2][0] not in ");"]
    for start, end, new in reversed(sorted(ordered, key=lambda e: e[:2])):
        text = text[:start] + new + text[end:]
    text = TABLE.sub(r"\1const \2 = ::mutation::AtRunTime(\3)(", text)
    return text, mutants
