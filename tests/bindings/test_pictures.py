"""probe, decode and inspect from C and Python."""

import ctypes as c
import dataclasses
import io
import json

import bmpsan
import numpy
import pytest
from bmpsan import Options
from PIL import Image
from project import BIN, OVERRUN, SEEDS, UPLOAD, program
from test_c import Handle, as_dict, lib, new_options, on_bytes

POLICY = {"salvage": True, "direct": True, "defuse": False}
ALPHA = SEEDS / "forms/alpha_in_the_last_row_alone.bmp"


class Range(c.Structure):
    _fields_ = [("part", c.c_char_p), ("name", c.c_char_p),
                ("meaning", c.c_char_p), ("member", c.POINTER(c.c_uint32)),
                ("value", c.POINTER(c.c_int64)), ("offset", c.c_uint64),
                ("length", c.c_uint64)]


for function in "decode inspect probe result_pixels result_text".split():
    getattr(lib, "bmpsan_" + function).restype = Handle
lib.bmpsan_result_html.restype = Handle
lib.bmpsan_result_range.restype = c.POINTER(Range)


def string(pointer):
    text = c.string_at(pointer).decode()
    lib.bmpsan_string_free(pointer)
    return text


def present(fields):
    return {name: value for name, value in fields.items()
            if value not in (None, "")}


@pytest.mark.parametrize("where", [{}, {"worker": str(BIN / "bmpsan")}])
def test_decode_gives_what_pillow_reads_from_the_output(answers, where):
    if where and program("check", "--sandbox", ALPHA).returncode != 0:
        pytest.skip("there is no sandbox")
    options = new_options(POLICY | where)
    for path, line, output in answers(POLICY):
        result = on_bytes(lib.bmpsan_decode, path.read_bytes(), options)
        size = c.c_size_t()
        in_c = c.string_at(lib.bmpsan_result_pixels(result, c.byref(size)),
                           size.value)
        assert not lib.bmpsan_result_output(result, None)
        lib.bmpsan_result_free(result)
        if '"payload-in-output"' in line:
            assert in_c  # Only a file can run.
            continue
        if output is None:
            assert in_c == b""
            with pytest.raises(bmpsan.Refused):
                bmpsan.decode(path, Options(**POLICY, **where))
            continue
        picture = bmpsan.decode(path, Options(**POLICY, **where))
        expected = Image.open(io.BytesIO(output)).convert("RGBA")
        assert picture.report.diagnostics == bmpsan.check(
            path, Options(**POLICY)).diagnostics
        assert picture.report.output is None
        assert (picture.width, picture.height) == expected.size
        assert picture.rgba == in_c == expected.tobytes()
    lib.bmpsan_options_free(options)


def test_numpy_and_pillow_share_the_pixels():
    picture = bmpsan.decode(ALPHA)
    array, image = numpy.asarray(picture), picture.to_pillow()
    assert array.shape == (picture.height, picture.width, 4)
    picture.rgba[4:8] = b"\1\2\3\4"
    del picture
    assert tuple(array[0, 1]) == image.getpixel((1, 0)) == (1, 2, 3, 4)


@pytest.mark.parametrize("path", [
    UPLOAD, OVERRUN, SEEDS / "forms/array_of_icons.bmp"], ids=lambda p: p.name)
def test_inspect_gives_what_the_program_gives(path):
    def printed(*flags):
        return program("inspect", *flags, "-", input=data).stdout.decode()

    data = path.read_bytes()
    ranges = json.loads(printed("--json"))["ranges"]
    inspection = bmpsan.inspect(data)
    assert inspection.report.diagnostics == bmpsan.check(data).diagnostics
    assert [present(vars(each)) for each in inspection.ranges] == ranges

    result = on_bytes(lib.bmpsan_inspect, data, None)
    assert [present(as_dict(lib.bmpsan_result_range(result, c.c_size_t(i))))
            for i in range(len(ranges))] == ranges
    assert not lib.bmpsan_result_range(result, c.c_size_t(len(ranges)))
    assert string(lib.bmpsan_result_json(result, None)) + "\n" == printed(
        "--json")
    assert string(lib.bmpsan_result_text(result, None)) == printed()
    size = c.c_size_t(len(data))
    assert string(lib.bmpsan_result_html(result, data, size, None)) == printed(
        "--html")
    assert not lib.bmpsan_result_html(result, data, c.c_size_t(1), None)
    lib.bmpsan_result_free(result)


def test_probe_gives_no_verdict():
    headers, report = bmpsan.probe(OVERRUN), bmpsan.check(OVERRUN)
    assert headers.image == report.image and headers.diagnostics == ()
    assert bmpsan.probe(b"GIF89a").diagnostics[0].code == "not-bmp"

    result = on_bytes(lib.bmpsan_probe, UPLOAD.read_bytes(), None)
    assert as_dict(lib.bmpsan_result_image(result)) == dataclasses.asdict(
        bmpsan.probe(UPLOAD).image)
    assert lib.bmpsan_result_verdict(result) == 0
    assert not lib.bmpsan_result_accepted(result)
    assert "verdict" not in string(lib.bmpsan_result_json(result, None))
    assert string(lib.bmpsan_result_text(result, None)).endswith(
        "[file-size-mismatch]\n")
    lib.bmpsan_result_free(result)
