"""Python, C and the program write the same PNGs, which Pillow reads."""

import ctypes as c
import io
import json

import bmpsan
import pytest
from jsonschema import Draft202012Validator
from PIL import Image  # type: ignore
from project import LIBRARY, PNG_LIBRARY, ROOT, SEEDS, UPLOAD, program

pytestmark = pytest.mark.skipif(not PNG_LIBRARY.exists(),
                                reason="this build has no PNG output")


@pytest.mark.parametrize("sandbox", [None, True])
def test_pillow_reads_the_exact_pixels_of_every_seed(
        sandbox: bool | None) -> None:
    schema = Draft202012Validator(json.loads(
        (ROOT / "docs/schema/report.schema.json").read_text()))
    options = bmpsan.Options(format="png", ico=True, sandbox=sandbox)
    paths = [path for path in SEEDS.rglob("*.bmp")
             if bmpsan.check(path, bmpsan.Options(ico=True)).accepted]
    assert len(paths) > 100
    for path in paths:
        clean = bmpsan.sanitize(path, options)
        exact = bmpsan.decode(
            path, bmpsan.Options(ico=True, member=clean.report.member))
        image = Image.open(io.BytesIO(clean.data), formats=["PNG"])
        assert image.convert("RGBA").tobytes() == exact.rgba, path
        assert clean.report.output is not None
        assert clean.report.output.format == "png"
        assert clean.report.output.size == len(clean.data)
        assert (clean.report.output
                == bmpsan.inspect(path, options).report.output)
        schema.validate(json.loads(clean.report.to_json()))


def test_an_unknown_format_is_a_mistake() -> None:
    with pytest.raises(ValueError, match="bmp and png"):
        bmpsan.Options(format="gif")


def test_c_and_python_write_what_the_program_does() -> None:
    expected = program("sanitize", "--format=png", UPLOAD, "-").stdout
    assert expected.startswith(b"\x89PNG")
    assert bmpsan.sanitize(UPLOAD,
                           bmpsan.Options(format="png")).data == expected

    lib = c.CDLL(str(LIBRARY))
    for name in "options_new", "sanitize", "result_output":
        getattr(lib, "bmpsan_" + name).restype = c.c_void_p
    options = c.c_void_p(lib.bmpsan_options_new())
    assert c.CDLL(str(PNG_LIBRARY)).bmpsan_options_png(options) == 0
    upload = UPLOAD.read_bytes()
    result = c.c_void_p(
        lib.bmpsan_sanitize(upload, c.c_size_t(len(upload)), options))
    size = c.c_size_t()
    output = lib.bmpsan_result_output(result, c.byref(size))
    assert c.string_at(output, size.value) == expected
    lib.bmpsan_result_free(result)
    lib.bmpsan_options_free(options)
