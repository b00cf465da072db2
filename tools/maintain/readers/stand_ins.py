"""Pictures that are something else too. None does more than say 42."""

import io
import struct
import zipfile
import zlib

ALWAYS_BANNED = b"<{"


def bitmap(bits: int, rows: bytes, width: int, height: int = 1,
           tables: bytes = b"", trailer: bytes = b"", colours: int = 0,
           v5: bytes = b"") -> bytes:
    offset = 54 + len(v5) + len(tables)
    return struct.pack(
        "<2sI4xIIiiHHII8xI4x", b"BM", offset + len(rows) + len(trailer),
        offset, 40 + len(v5), width, height, 1, bits, 3 if v5 else 0,
        len(rows), colours) + v5 + tables + rows + trailer


def picture(pixels: bytes, width: int = 256, height: int = 1) -> bytes:
    """A canonical 24-bit file whose last row ends with `pixels`."""
    padding = -3 * width % 4
    rows = pixels.rjust(3 * width, b" ") + bytes(padding)
    rows = (b" " * (3 * width) + bytes(padding)) * (height - 1) + rows
    return bitmap(24, rows, width, height)


def grey_ramp(bits: int) -> bytes:
    step = 255 // (2 ** bits - 1)
    return b"".join(bytes([grey] * 3 + [0]) for grey in range(0, 256, step))


def indexed(files: dict[str, bytes], *depths: int) -> dict[str, bytes]:
    """The one-row pictures again, with the same bytes as grey indexes."""
    return {f"{title}, at {bits} bits": bitmap(
                bits, file[54:], (len(file) - 54) * 8 // bits,
                tables=grey_ramp(bits))
            for title, file in files.items() for bits in depths
            if file[18:26] == struct.pack("<II", 256, 1)}


def opened_by_header(pixels: bytes, width: int, height: int) -> bytes:
    """Flipping those two values would leave these pixels as they are."""
    if set(pixels) & set(ALWAYS_BANNED):
        raise ValueError("the pixels would need no help from the header")
    return picture(pixels, width, height)


def archive(odd: bool = False) -> bytes:
    """With `odd`, fields that unzip ignores are wrong."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as written:
        written.writestr("answer.txt", "42")
    data = bytearray(file.getvalue())
    if odd:
        data[4], data[-14] = 64, 7  # The version; the entries on this disk.
    return picture(bytes(data))


def php_archive() -> bytes:
    """PHP reads it through phar://, for which it needs no opening tag."""
    name, data = b"answer.txt", b"42"
    entry = struct.pack("<I", len(name)) + name + struct.pack(
        "<6I", len(data), 0, len(data), zlib.crc32(data), 0o644, 0)
    manifest = struct.pack("<I2s3I", 1, b"\x11\0", 0, 0, 0) + entry
    return picture(b"__HALT_COMPILER(); ?>\r\n"
                   + struct.pack("<I", len(manifest)) + manifest + data)


def document(header: bytes) -> bytes:
    return picture(
        header + b"\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n"
        b"2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj\n"
        b"3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 99 99]/Contents 4 0 R"
        b"/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Courier"
        b">>>>>>>>endobj\n4 0 obj<</Length 30>>stream\n"
        b"BT /F 9 Tf 9 50 Td (42) Tj ET\nendstream endobj\n"
        b"trailer<</Root 1 0 R>>\n")


HANDLER = b" tabindex=0 autofocus onfocus=document.title=6*7 >"

PHP = {
    "`<?=6*7?>`": picture(b"<?=6*7?>"),
    "`<?=` and a comment": picture(b"<?=/*<*/print(6*7)?>"),
    "`<?=` and a long comment": picture(b"<?=/*" + b"." * 200
                                        + b"*/print 6*7;?>"),
    "`<?PHP` and a comment": picture(b"<?PHP /*<<<<<<*/ echo 6*7; ?>"),
    "`biSizeImage` is `<?#`": opened_by_header(b"\necho 6*7;?>", 81, 9467),
}
# At this height the rest of the header is bytes that an old PHP skips.
OLD_PHP = {
    "the width is `<?`": opened_by_header(b"echo 6*7;?>", 0x3F3C, 1054),
    "the same, and a label": opened_by_header(b":if(print(6*7))a:", 0x3F3C, 1),
}
ZIP = {"a ZIP": archive()}
ODD_ZIP = {"a ZIP with odd fields": archive(odd=True)}
PHAR = {"a PHP archive": php_archive()}
PDF = {"a PDF": document(b"\n%PDF-1.4"), "a PDF with no header": document(b"")}
TEMPLATE = {"`{{6*7}}`": picture(b"{{6*7}}")}
HTML = {
    "`<script>`": picture(b"<script>document.title=6*7</script>"),
    "`biSizeImage` is `<a`": opened_by_header(HANDLER, 169, 49),
    "the width is `<a`": opened_by_header(HANDLER, 0x613C, 1),
}
