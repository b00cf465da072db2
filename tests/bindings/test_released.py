"""What users stored with a release still opens, and what they linked runs.

tests/released has files that each release wrote, and the declarations of its
C header. They are never changed.
"""

import json
import re
import subprocess

import pytest
from jsonschema import Draft202012Validator

from project import CODECS_LIBRARY, LIBRARY, PNG_LIBRARY, ROOT, program

RELEASED = ROOT / "tests/released"
# What a file needs to stay as it is, by the first word of its name. Any other
# has exact pixels.
OPTIONS = {"defused": [], "documents": [], "kept": ["--keep-palette"]}
EXACT = ["--defuse=false"]


def stored(*patterns):
    paths = sorted(path for pattern in patterns
                   for path in RELEASED.glob("*/" + pattern))
    assert paths
    return pytest.mark.parametrize(
        "path", paths, ids=lambda path: str(path.relative_to(RELEASED)))


@stored("*.bmp", "*.ico")
def test_a_canonical_file_stays_canonical(path):
    options = ["--ico"] * (path.suffix == ".ico")
    options += OPTIONS.get(path.stem.partition("-")[0], EXACT)
    run = program("sanitize", "--json", *options, path, "-")
    report = json.loads(run.stderr)
    assert report["canonical"] and report["diagnostics"] == []
    assert run.stdout == path.read_bytes()


@stored("reports.jsonl")
def test_a_report_fits_todays_schema_and_codes(path):
    schema = json.loads((ROOT / "docs/schema/report.schema.json").read_text())
    for report in map(json.loads, path.read_text().splitlines()):
        Draft202012Validator(schema).validate(report)
        for each in report.get("diagnostics", ()):
            assert program("explain", each["code"]).returncode == 0


def output_of(*command, given=None):
    return subprocess.check_output(command, input=given, text=True)


@stored("c_api.txt")
def test_the_c_interface_keeps_its_numbers_layouts_and_functions(path):
    old = path.read_text()
    numbers = re.findall(r"(?m)^  (BMPSAN_\w+)", old)
    for body, name in re.findall(r"(?s)struct \{(.*?)\} (\w+);", old):
        for field in re.findall(r"(\w+);", body):
            numbers += [f"offsetof({name}, {field})",
                        f"sizeof((({name}*)0)->{field})"]
    functions = re.findall(r"(?m)^([\w *]+ (bmpsan_\w+)\([^;]*;)", old)
    assert len(numbers) > 70 and len(functions) > 30
    # A function whose type has changed conflicts with its old declaration.
    use = "".join(declaration for declaration, _ in functions)
    use += "long numbers[] = {%s};" % ", ".join(numbers)
    new = (ROOT / "lib/include/bmpsan/c_api.h").read_text()
    then, now = (output_of("cc", "-S", "-xc", "-", "-o", "-", given=text + use)
                 for text in (old, new))
    assert then == now

    names = {name for _, name in functions}
    codecs = {"bmpsan_options_decode_embedded", "bmpsan_options_apply_profile"}
    png = {"bmpsan_options_png"}
    for library, wanted in ((LIBRARY, names - codecs - png),
                            (CODECS_LIBRARY, codecs), (PNG_LIBRARY, png)):
        if library is LIBRARY or library.exists():
            assert wanted <= set(output_of(
                "nm", "-D", "--defined-only", f"{library}.1").split())
