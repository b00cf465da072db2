import io
import runpy

import pytest
from project import OVERRUN, ROOT, UPLOAD, flat_picture, program


@pytest.fixture
def client(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = runpy.run_path(str(ROOT / "examples/flask/app.py"))
    return example["app"].test_client()


def post(client, data):
    return client.post("/pictures",
                       data={"file": (io.BytesIO(data), "../a.bmp")})


def test_serves_the_clean_file(client):
    response = post(client, UPLOAD.read_bytes())
    assert response.status_code == 201
    assert response.json["file"] == "../a.bmp"
    assert response.json["verdict"] == "repairable"
    with client.get(response.location) as picture:
        assert picture.data == program("sanitize", "--preset=documents",
                                       UPLOAD, "-").stdout


@pytest.mark.parametrize("data, status, verdict", [
    (OVERRUN.read_bytes(), 422, "rejected"),
    (flat_picture(4)[:18] + b"\0\0\1\0" * 2 + flat_picture(4)[26:], 413,
     "over-limit"),
], ids=["malformed", "65536 on a side"])
def test_stores_nothing_on_a_refusal(client, tmp_path, data, status, verdict):
    response = post(client, data)
    assert (response.status_code, response.json["verdict"]) == (
        status, verdict)
    assert list(tmp_path.iterdir()) == []
