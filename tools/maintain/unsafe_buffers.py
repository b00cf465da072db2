"""Fails if code that ships can index memory without a bounds check.

usage: unsafe_buffers ROOT BUILD-TREE JOBS

Clang's -Wunsafe-buffer-usage finds pointer arithmetic. A query on the same
parse finds what that warning lets through.
"""

import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

SHIPPED = r"(lib|tools/(cli|common|icap|server))/"


def names(*words: str) -> str:
    return f"hasAnyName({', '.join(map(json.dumps, words))})"


# A message, where it applies, and the functions that may not be called there.
FORBIDDEN = [
    ("Abseil may not check this; use Span of bytes/span.h, at() or substr()",
     SHIPPED,
     "cxxMethodDecl({}, ofClass({}))".format(
         names("operator[]", "front", "back", "subspan", "first", "last",
               "remove_prefix", "remove_suffix", "pop_back"),
         names("::absl::Span", "::absl::string_view", "::absl::InlinedVector",
               "::absl::FixedArray"))),
    ("this trusts its size; use CopyBytes or ClearBytes of bytes/span.h",
     SHIPPED,
     "functionDecl({})".format(names(
         "memcpy", "memmove", "memset", "memchr", "memcmp", "strcpy",
         "::std::copy_n", "::std::fill_n"))),
    ("this trusts its destination; use CopyBytes of bytes/span.h",
     "lib/(src|sandbox)/",
     'anyOf(functionDecl(hasName("::std::copy")), '
     'cxxMethodDecl(ofClass(hasName("::std::ranges::__copy_fn"))))'),
]


def check_source(root: Path, tree: Path, source: str) -> list[str]:
    commands = ["set output diag", "set bind-root false"] + [
        f"match callExpr(callee(decl({callee})), "
        f'isExpansionInFileMatching("^{root}/{where}"), '
        'unless(isExpansionInFileMatching("bytes/span.h$")))'
        f'.bind("{message}")' for message, where, callee in FORBIDDEN]
    run = subprocess.run(
        ["clang-query-19", "-p", str(tree), source,
         "--extra-arg=-Wno-everything",
         "--extra-arg=-Werror=unsafe-buffer-usage",
         "--extra-arg=-ferror-limit=0",
         *(f"-c={command}" for command in commands)],
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    answers = re.findall(r"^\d+ match(?:es)?\.$", run.stdout, re.MULTILINE)
    if len(answers) != len(FORBIDDEN):
        return [f"{source} was not checked:\n{run.stdout}"]
    return re.findall(r"^.*(?:error: .*|binds here)$", run.stdout,
                      re.MULTILINE)


def marks_without_reason(root: Path) -> list[str]:
    faults = []
    for path in [*root.glob("lib/**/*"), *root.glob("tools/**/*")]:
        if path.suffix not in (".cc", ".h"):
            continue
        comment = ""
        for number, line in enumerate(path.read_text().splitlines(), 1):
            if "unsafe_buffer_usage begin" in line and "SAFETY" not in comment:
                faults.append(f"{path}:{number}: a SAFETY comment must say "
                              "why this is in bounds")
            comment = comment + line if line.strip().startswith("//") else ""
    return faults


def main() -> int:
    root, tree, jobs = Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3])
    entries = json.loads((tree / "compile_commands.json").read_text())
    sources = [entry["file"] for entry in entries
               if re.match(f"({tree}|{root})/{SHIPPED}.*\\.(cc|cxx)$",
                           entry["file"])]
    faults = set(marks_without_reason(root))
    with ThreadPoolExecutor(jobs) as pool:
        for found in pool.map(lambda s: check_source(root, tree, s), sources):
            faults.update(found)
    print("\n".join(sorted(faults))
          or f"no unchecked access in {len(sources)} translation units")
    return 1 if faults or not sources else 0


if __name__ == "__main__":
    sys.exit(main())
