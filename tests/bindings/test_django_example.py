import io

import django
import pytest
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client, override_settings
from PIL import Image
from project import OVERRUN, ROOT, UPLOAD, flat_picture, program

settings.configure(ROOT_URLCONF="uploads", ALLOWED_HOSTS=["testserver"],
                   SECRET_KEY="only for this test")
django.setup()


@pytest.fixture
def post(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples/django")
    with override_settings(MEDIA_ROOT=tmp_path):
        yield lambda data: Client().post("/uploads", {
            "file": SimpleUploadedFile("a.png", data, "image/png")})


def png():
    file = io.BytesIO()
    Image.new("RGB", (9, 9)).save(file, "PNG")
    return file.getvalue()


@pytest.mark.parametrize("data", [
    UPLOAD.read_bytes(), flat_picture(1000) + b"trailer",
], ids=["in memory", "on disk"])
def test_stores_the_clean_form_of_a_bmp(post, tmp_path, data):
    stored = (tmp_path / post(data).json()["name"]).read_bytes()
    assert stored != data
    assert stored == program("sanitize", "--preset=documents", "-", "-",
                             input=data).stdout


@pytest.mark.parametrize("data", [
    png(), b"BMW,Munich,1916\n" * 99, b"%PDF-1.7\n" + bytes(3 << 20),
], ids=["PNG", "CSV", "PDF on disk"])
def test_passes_other_files_through(post, tmp_path, data):
    assert (tmp_path / post(data).json()["name"]).read_bytes() == data


def test_stores_an_icon_without_the_script_that_follows_it(post, tmp_path):
    icon = (ROOT / "seeds/bmp/forms/ico_32.bmp").read_bytes()
    name = post(icon + b"<?php echo 42; ?>").json()["name"]
    assert name.endswith(".ico")
    assert (tmp_path / name).read_bytes() == program(
        "sanitize", "--ico", "-", "-", input=icon).stdout


def test_stores_nothing_on_a_refusal(post, tmp_path):
    response = post(OVERRUN.read_bytes())
    assert response.status_code == 422
    assert response.json()["verdict"] == "rejected"
    assert list(tmp_path.iterdir()) == []
