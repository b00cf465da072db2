"""bmpsan.pillow. `tools/dev verify interop` tries the newest Pillow too."""

import io
import pickle
import struct
import tracemalloc
import warnings

import bmpsan
import pytest
from bmpsan import Options
from PIL import (BmpImagePlugin, IcoImagePlugin, Image, ImageFile,
                 UnidentifiedImageError)
from project import OVERRUN, SEEDS

FORMS = SEEDS / "forms"
ICON, CURSOR = 1, 2


@pytest.fixture
def register(monkeypatch):
    """Gives bmpsan.pillow.register, and undoes it after the test."""
    Image.init()
    monkeypatch.setattr(Image, "OPEN", dict(Image.OPEN))
    before = {reader: dict(vars(reader)) for reader in (
        BmpImagePlugin.BmpImageFile, IcoImagePlugin.IcoImageFile)}
    yield bmpsan.pillow.register
    for reader, attributes in before.items():
        for name, value in dict(vars(reader)).items():
            if name not in attributes:
                delattr(reader, name)
            elif value is not attributes[name]:
                setattr(reader, name, attributes[name])


def rle8(width, height, commands):
    """A packed DIB of two colours."""
    return struct.pack("<IiiHHII8xII", 40, width, height, 1, 8, 1,
                       len(commands), 2, 0) + b"\1\2\3\0\4\5\6\0" + commands


def as_bmp(dib):
    return struct.pack("<2sI4xI", b"BM", 14 + len(dib), 62) + dib


def as_member(kind, dib, offset=22):
    return struct.pack("<HHH4BHHII", 0, kind, 1, 4, 4, 0, 0, 1, 32, len(dib),
                       offset) + dib


def opened(data):
    with Image.open(io.BytesIO(data)) as image:
        return image.format, image.mode, image.size, image.convert(
            "RGBA").tobytes()


def parsed(data, step):
    parser = ImageFile.Parser()
    for start in range(0, len(data), step):
        parser.feed(data[start:start + step])
    return parser.close()


def saved(kind, mode="RGB", **how):
    file = io.BytesIO()
    Image.radial_gradient("L").convert(mode).save(file, kind, **how)
    return file.getvalue()


OVERRUNNING_DIB = rle8(4, 8, b"\xC8\1\0\0" * 8 + b"\0\1" + bytes(64))


@pytest.mark.parametrize("name, kind", [
    ("grey_ramp", "BMP"), ("h40_8bit", "BMP"), ("h64_24bit_rle24", "BMP"),
    ("alpha_in_the_last_row_alone", "BMP"), ("dib_h40_8bit_rle8", "DIB"),
    ("ico_4", "ICO")])
def test_opens_through_bmpsan(register, name, kind):
    register(Options(ico=True))
    path = FORMS / f"{name}.bmp"
    expected = bmpsan.decode(path, Options(ico=True, dib=kind == "DIB")).rgba
    for source in path, io.BytesIO(path.read_bytes()):
        with Image.open(source) as image:
            assert image.format == kind
            assert image.convert("RGBA").tobytes() == expected
            assert pickle.loads(pickle.dumps(image)).size == image.size
    Image.open(path).verify()


def test_refuses_what_bmpsan_refuses(register):
    register()
    with pytest.raises(UnidentifiedImageError, match="rle-run") as caught:
        Image.open(OVERRUN)
    assert not caught.value.__cause__.report.accepted
    assert opened(saved("PNG"))[0] == "PNG"


@pytest.mark.parametrize("policy", [
    {}, {"ico": True}, {"allow": ["icon-directory-invalid"]}], ids=str)
@pytest.mark.parametrize("data, reader", [
    (as_member(ICON, OVERRUNNING_DIB), Image.open),
    (as_member(CURSOR, OVERRUNNING_DIB), Image.open),
    # Pillow takes an offset of 0 for "right after the directory".
    (as_member(CURSOR, OVERRUNNING_DIB, offset=0), Image.open),
    (as_member(ICON, OVERRUNNING_DIB), IcoImagePlugin.IcoImageFile),
    (as_bmp(OVERRUNNING_DIB), BmpImagePlugin.BmpImageFile),
    (OVERRUNNING_DIB, BmpImagePlugin.DibImageFile),
], ids=["icon", "cursor", "cursor-at-0", "icon-class", "bmp-class", "dib"])
def test_no_route_reaches_the_decoder(register, monkeypatch, data, reader,
                                      policy):
    decoders, get = [], Image._getdecoder
    monkeypatch.setattr(Image, "_getdecoder", lambda mode, name, *rest: (
        decoders.append(name), get(mode, name, *rest))[1])
    reader(io.BytesIO(data)).load()
    assert "bmp_rle" in decoders
    decoders.clear()

    register(Options(**policy))
    with pytest.raises(UnidentifiedImageError) as caught:
        reader(io.BytesIO(data)).load()
    assert isinstance(caught.value.__cause__, bmpsan.Refused) and not decoders


@pytest.mark.parametrize("policy", [
    {"salvage": True}, {"allow": ["pixels-truncated"]}], ids=str)
def test_a_member_is_never_salvaged(register, policy):
    register(Options(**policy))
    cursor = b"\0\0\2\0" + (FORMS / "ico_24.bmp").read_bytes()[4:-40]
    with pytest.raises(UnidentifiedImageError):
        Image.open(io.BytesIO(cursor))


@pytest.mark.parametrize("policy", [{}, {"strict": True}], ids=str)
def test_sound_icons_cursors_and_tga_open_as_before(register, policy):
    icons = [(FORMS / f"ico_{name}.bmp").read_bytes()
             for name in ("32", "canonical", "without_mask")]
    # Below 32 bits Pillow writes a wrong length, which `strict` refuses.
    modes = ["RGBA"] if policy else ["1", "RGB", "RGBA"]
    icons += [saved("ICO", mode, bitmap_format="bmp",
                    sizes=[(32, 32), (64, 64)])
              for mode in modes]
    cursors = [b"\0\0\2\0" + icon[4:] for icon in icons]
    tga = saved("TGA")
    # This one's unused colour map field reads as a cursor with one entry.
    odd_tga = tga[:4] + b"\1" + tga[5:18] + b"\xFF" * 4 + tga[22:]
    files = [*icons, *cursors, saved("ICO"), tga, odd_tga]
    before = [opened(each) for each in files]
    assert {each[0] for each in before} == {"ICO", "CUR", "TGA"}
    register(Options(**policy))
    assert [opened(each) for each in files] == before


@pytest.mark.parametrize("step", [50, 1 << 20])
def test_the_incremental_parser_gives_the_same_pixels(register, step):
    register()
    paths = sorted(FORMS.glob("h*.bmp"))
    assert len(paths) > 20
    for path in paths:
        assert parsed(path.read_bytes(), step).convert("RGBA").tobytes() == (
            bmpsan.decode(path).rgba), path.name
    with pytest.raises(OSError):
        parsed(OVERRUN.read_bytes(), step)


@pytest.mark.parametrize("limit, error", [
    (1 << 20, Image.DecompressionBombError),
    (3 << 20, Image.DecompressionBombWarning)])
def test_a_bomb_is_stopped_before_it_is_expanded(register, monkeypatch, limit,
                                                 error):
    register()
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", limit)
    bomb = io.BytesIO(as_bmp(rle8(2048, 2048, b"\0\1")))
    tracemalloc.start()
    with warnings.catch_warnings(), pytest.raises(error):
        warnings.simplefilter("error")
        Image.open(bomb)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2048 * 2048 // 2


def test_a_picture_that_pillow_only_warns_of_opens(register, monkeypatch):
    register()
    data = as_bmp(rle8(8, 8, b"\0\1"))
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 40)
    with pytest.warns(Image.DecompressionBombWarning):
        assert opened(data)[2] == (8, 8)
    register(Options(max_pixels=50))
    with pytest.raises(UnidentifiedImageError, match="allows 50"):
        opened(data)
    register()
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", None)
    assert opened(data)[2] == (8, 8)


def test_a_label_map_keeps_its_indexes_and_is_never_defused(register):
    labels = Image.frombytes("P", (4, 1), bytes([1, 12, 15, 255]))
    labels.putpalette([(255 - 7 * at) % 256 for at in range(768)])
    file = io.BytesIO()
    labels.save(file, "BMP")
    register()
    assert Image.open(file).tobytes() == labels.tobytes()
    register(Options(direct=True))
    assert Image.open(file).mode == "RGB"


@pytest.mark.parametrize("options", [Options(), Options(preset="documents")])
def test_pixels_that_spell_a_script_stay_exact(register, options):
    picture = Image.frombytes("RGB", (6, 1), b"<?php print 42; ?>")
    file = io.BytesIO()
    Image.merge("RGB", picture.split()[::-1]).save(file, "BMP")
    assert b"<?php" in file.getvalue()
    register(options)
    assert Image.open(file).tobytes("raw", "BGR") == picture.tobytes()
