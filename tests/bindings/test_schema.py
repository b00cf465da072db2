import json
import os

import pytest
from jsonschema import Draft202012Validator
from project import OVERRUN, POLICIES, ROOT, SEEDS, UPLOAD, program

TEXT = (ROOT / "docs/schema/report.schema.json").read_text()


def close(node):
    """Forbids unknown fields, so that a new one has to be described."""
    if node.get("type") == "object":
        node["additionalProperties"] = False
    return node


PUBLISHED = Draft202012Validator(json.loads(TEXT))
CLOSED = Draft202012Validator(json.loads(TEXT, object_hook=close))


def report_of(*arguments):
    return json.loads(program(*arguments, "--json").stdout)


def test_the_schema_is_one():
    Draft202012Validator.check_schema(PUBLISHED.schema)


def test_reports_of_every_seed(answers):
    lines = {each.json for policy in POLICIES for each in answers(policy)}
    reports = [json.loads(line) for line in lines]
    for report in reports:
        CLOSED.validate(report)
    assert {report["verdict"] for report in reports} == set(
        PUBLISHED.schema["properties"]["verdict"]["enum"])


def test_inspections():
    paths = [*SEEDS.glob("*/array*"), *SEEDS.glob("faults/rle*8.bmp"),
             *SEEDS.glob("faults/[agpt]*")]
    reports = [report_of("inspect", "--rle", path) for path in paths]
    for report in reports:
        CLOSED.validate(report)
    assert len({each["kind"] for report in reports
                for each in report["rle"]}) == 5


def test_a_failure():
    report = report_of("check", os.fsdecode(b"missing-\xff"))
    assert {"error", "file_hex"} <= report.keys()
    CLOSED.validate(report)


def test_fields_may_be_added():
    assert PUBLISHED.is_valid({**report_of("check", UPLOAD), "later": 1})


@pytest.mark.parametrize("path, change", [
    (UPLOAD, {"schema": 2}),
    (UPLOAD, {"verdict": "fine"}),
    (UPLOAD, {"verdict": "rejected"}),
    (UPLOAD, {"error": "beside a verdict"}),
    (UPLOAD, {"size": -1}),
    (OVERRUN, {"verdict": "valid"}),
    (OVERRUN, {"diagnostics": []}),
    (OVERRUN, {"diagnostics": [{"action": "rejected"}]}),
])
def test_a_wrong_report_is_refused(path, change):
    assert not PUBLISHED.is_valid({**report_of("check", path), **change})
