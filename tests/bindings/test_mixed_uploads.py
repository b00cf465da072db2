"""is_bmp and probe, which look at an upload without using it up."""

import gzip
import io
import itertools
import struct
import tempfile

import bmpsan
import pytest
from PIL import Image
from project import SEEDS, UPLOAD, flat_picture

ICON = b"\0\0\1\0\1\0" + bytes(16)


class Counting(io.BytesIO):
    """Gives less than it is asked for, and counts it."""

    given = 0

    def read(self, size):
        chunk = super().read(min(size, 7))
        self.given += len(chunk)
        return chunk


def pillow_opens(data):
    try:
        Image.open(io.BytesIO(data), formats=["BMP"])
    except Image.DecompressionBombError:
        return True
    except OSError:
        return False
    return True


@pytest.mark.filterwarnings("ignore::PIL.Image.DecompressionBombWarning")
def test_what_pillow_opens_is_a_bmp():
    files = [path.read_bytes() for path in SEEDS.rglob("*.bmp")]
    plain = flat_picture(4)
    for offset, value in itertools.product(range(34), range(256)):
        files.append(plain[:offset] + bytes([value]) + plain[offset + 1:])
    opened = list(filter(pillow_opens, files))
    assert len(opened) > 1000 and all(map(bmpsan.is_bmp, opened))


def test_other_files_are_not():
    for start in b"", b"BMW,", b"CITY,", b"%PDF-1.7", b"\x89PNG", ICON:
        assert bmpsan.is_bmp(start + b"Munich,1916\n" * 99) is False
    assert bmpsan.is_bmp(ICON, icons=True) is True


def test_every_kind_of_source():
    data = UPLOAD.read_bytes()
    for source in data, bytearray(data), memoryview(data), UPLOAD:
        assert bmpsan.is_bmp(source)


@pytest.mark.parametrize("ask", [bmpsan.is_bmp, bmpsan.probe])
def test_the_position_is_put_back(ask):
    data = UPLOAD.read_bytes()
    with tempfile.SpooledTemporaryFile() as spooled:
        spooled.write(b"skip" + data)
        packed = gzip.open(io.BytesIO(gzip.compress(b"skip" + data)))
        for file in io.BytesIO(b"skip" + data), spooled, packed:
            file.seek(4)
            assert ask(file) == ask(data)
            assert file.read() == data


@pytest.mark.parametrize("ask", [bmpsan.is_bmp, bmpsan.probe])
def test_little_is_read(ask):
    data = flat_picture(2000)
    file = Counting(data)
    assert ask(file) == ask(data)
    assert 0 < file.given < 100_000 < len(data)


@pytest.mark.parametrize("ask", [bmpsan.is_bmp, bmpsan.probe])
def test_a_stream_that_cannot_seek_is_read(ask):
    file = Counting(UPLOAD.read_bytes())
    file.seekable = lambda: False
    assert ask(file) == ask(UPLOAD) and file.tell() > 0


def test_probe_finds_the_same_in_a_file_object():
    for path in SEEDS.rglob("*.bmp"):
        with open(path, "rb") as file:
            assert bmpsan.probe(file) == bmpsan.probe(path)


def test_probe_stops_a_byte_past_the_limit():
    options = bmpsan.Options(max_input_size=99)
    headers = bmpsan.probe(io.BytesIO(flat_picture(40)), options)
    assert headers == bmpsan.probe(flat_picture(40)[:100], options)


@pytest.mark.parametrize("read, error", [
    (lambda size: struct.unpack("I", b""), struct.error),
    (lambda size: "text", TypeError),
    (lambda size: b"", OSError),
    (lambda size: bytes(size + 1), OSError),
], ids=["raises", "text", "too little", "too much"])
def test_probe_passes_on_a_failed_read(read, error):
    file = Counting(UPLOAD.read_bytes())
    file.read = lambda size: b"" if size == 1 else read(size)
    with pytest.raises(error):
        bmpsan.probe(file)
    assert file.tell() == 0
