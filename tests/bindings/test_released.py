"""What users stored with a release still opens.

tests/released has files that each release wrote. They are never changed.
"""

import json

import pytest
from jsonschema import Draft202012Validator

from project import ROOT, program

RELEASED = ROOT / "tests/released"
# What a file needs to stay as it is, by the first word of its name. Release 1
# wrote exact pixels unless it was asked to defuse.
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
