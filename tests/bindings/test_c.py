"""The shared libraries, called as any foreign language would call them."""

import ctypes as c
import json
import re
import subprocess
import sys

import pytest
from project import (CODECS_LIBRARY, LIBRARY, PNG_LIBRARY, ROOT, SEEDS,
                     UPLOAD, flat_picture, program)

HEADERS = ROOT / "lib/include/bmpsan"
HEADER = (HEADERS / "c_api.h").read_text()
CONSTANTS = {name: int(value) for name, value
             in re.findall(r"BMPSAN_(\w+) = (\d+)", HEADER)}
LIBRARIES = [each for each in (LIBRARY, CODECS_LIBRARY, PNG_LIBRARY)
             if each.exists()]


def constant(kind, word):
    return CONSTANTS[f"{kind}_{word.upper().replace('-', '_')}"]


class Handle(c.c_void_p):
    """Stays a pointer when it is returned, where c_void_p becomes an int."""


class Image(c.Structure):
    _fields_ = [("container", c.c_char_p), ("compression", c.c_char_p),
                ("header_size", c.c_uint32), ("width", c.c_uint32),
                ("height", c.c_uint32), ("bits_per_pixel", c.c_uint32),
                ("top_down", c.c_bool)]


class Diagnostic(c.Structure):
    _fields_ = [("code", c.c_char_p), ("message", c.c_char_p),
                ("action", c.c_char_p), ("field", c.c_char_p),
                ("found", c.POINTER(c.c_int64)),
                ("expected", c.POINTER(c.c_int64)), ("offset", c.c_uint64),
                ("length", c.c_uint64), ("count", c.c_uint64),
                ("severity", c.c_int)]


for library in LIBRARIES:
    c.CDLL(str(library), c.RTLD_GLOBAL)
lib = c.CDLL(None)
for function in ("options_new", "check", "check_fd", "sanitize", "sanitize_fd",
                 "result_json", "result_output"):
    getattr(lib, "bmpsan_" + function).restype = Handle
lib.bmpsan_result_accepted.restype = c.c_bool
lib.bmpsan_result_canonical.restype = c.c_bool
lib.bmpsan_result_image.restype = c.POINTER(Image)
lib.bmpsan_result_diagnostic.restype = c.POINTER(Diagnostic)


def new_options(policy):
    options = lib.bmpsan_options_new()
    for name, value in policy.items():
        if name in ("deny", "allow"):
            for code in value:
                getattr(lib, "bmpsan_options_" + name)(options, code.encode())
        elif name == "preset":
            lib.bmpsan_options_preset(options, value.encode())
        elif name == "worker":
            lib.bmpsan_options_sandbox(options, value.encode())
        elif name == "sandbox" and value:
            lib.bmpsan_options_sandbox(options, None)
        elif name == "sandbox":
            lib.bmpsan_options_no_sandbox(options)
        elif name in ("decode_embedded", "apply_profile") and value:
            getattr(lib, "bmpsan_options_" + name)(options)
        elif name == "apply_profile":
            lib.bmpsan_options_set_text(options, b"apply-profile", b"false")
        else:
            lib.bmpsan_options_set(options, constant("OPTION", name),
                                   c.c_uint64(value))
    return options


def as_dict(pointer):
    """The fields of a struct that are not NULL."""
    fields = {}
    for name, _ in pointer.contents._fields_:
        value = getattr(pointer.contents, name)
        if isinstance(value, bytes):
            fields[name] = value.decode()
        elif isinstance(value, int):
            fields[name] = value
        elif value:
            fields[name] = value.contents.value
    return fields


def take(result, name="-"):
    """Gives the JSON and the output, once the accessors agree with them."""
    string = lib.bmpsan_result_json(result, str(name).encode())
    line = c.string_at(string).decode()
    lib.bmpsan_string_free(string)

    report = json.loads(line)
    assert lib.bmpsan_result_verdict(result) == constant(
        "VERDICT", report["verdict"])
    assert lib.bmpsan_result_accepted(result) == ("output" in report)
    assert lib.bmpsan_result_canonical(result) == report["canonical"]
    image = lib.bmpsan_result_image(result)
    assert (as_dict(image) if image else None) == report.get("image")
    for index, each in enumerate(report["diagnostics"]):
        each["severity"] = constant("SEVERITY", each["severity"])
        assert as_dict(
            lib.bmpsan_result_diagnostic(result, c.c_size_t(index))) == each

    size = c.c_size_t()
    data = lib.bmpsan_result_output(result, c.byref(size))
    output = c.string_at(data, size.value) if data else None
    lib.bmpsan_result_free(result)
    return line, output


def on_bytes(function, data, options):
    return function(data, c.c_size_t(len(data)), options)


def test_every_call_gives_what_the_program_gives(answers, policy, tmp_path):
    options = new_options(policy)
    for path, line, output in answers(policy):
        data = path.read_bytes()
        with open(path) as file, open(tmp_path / "out", "w+b") as out:
            results = [
                on_bytes(lib.bmpsan_sanitize, data, options),
                on_bytes(lib.bmpsan_check, data, options),
                lib.bmpsan_check_fd(file.fileno(), options),
                lib.bmpsan_sanitize_fd(file.fileno(), out.fileno(), options)]
        assert [take(each, path) for each in results] == [
            (line, output)] + [(line, None)] * 3
        assert (tmp_path / "out").read_bytes() == (output or b"")
    lib.bmpsan_options_free(options)


def test_the_options_that_cannot_be_compared():
    data = flat_picture(16)
    _, scrubbed = take(
        on_bytes(lib.bmpsan_sanitize, data, new_options({"scrub": 1})))
    assert set(scrubbed[54:]) == {0, 1}

    data = (SEEDS / "forms/array_of_bitmaps.bmp").read_bytes()
    line, _ = take(
        on_bytes(lib.bmpsan_check, data, new_options({"max_members": 1})))
    assert '"limit-members"' in line


def test_running_out_of_memory_gives_null():
    script = f"""
import ctypes as c, resource, project
lib = c.CDLL("{LIBRARY}")
lib.bmpsan_sanitize.restype = c.c_void_p
data = project.flat_picture(4096)
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (24 << 20),) * 2)
print(lib.bmpsan_sanitize(data, c.c_size_t(len(data)), None))
"""
    assert subprocess.check_output([sys.executable, "-B", "-c", script],
                                   cwd=ROOT / "tests/support") == b"None\n"


def test_the_example_is_strict_c99_and_works(tmp_path):
    subprocess.check_call([
        "cc", "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror",
        "-I", HEADERS.parent, ROOT / "examples/c/sanitize.c", LIBRARY,
        f"-Wl,-rpath,{LIBRARY.parent}", "-o", tmp_path / "sanitize"])
    with open(UPLOAD) as file:
        output = subprocess.check_output(tmp_path / "sanitize", stdin=file)
    assert output == program("sanitize", UPLOAD, "-").stdout != b""


def tool(*command):
    return subprocess.check_output(command, text=True)


@pytest.mark.parametrize("library", LIBRARIES, ids=lambda each: each.name)
def test_has_a_soname(library):
    assert f"soname: [{library.name}.1]" in tool("readelf", "-d", library)


def test_the_core_loads_no_third_party_parser():
    needed = re.findall(r"NEEDED.*\[(.*)\]", tool("readelf", "-d", LIBRARY))
    allowed = r"lib(absl_\w+|stdc\+\+|gcc_s|c|m)\.so|ld-linux"
    assert needed and [e for e in needed if not re.match(allowed, e)] == []


def test_exports_only_what_the_headers_declare():
    symbols = [line for library in LIBRARIES for line in tool(
        "nm", "-DCj", "--defined-only", library).splitlines()]
    code = re.sub("//.*", "", "".join(
        header.read_text() for header in HEADERS.glob("*.h")))
    declared = set(re.findall(r"\w+", code))
    for symbol in symbols:
        name = re.sub(r"^(vtable|typeinfo|typeinfo name) for |[(\[].*", "",
                      symbol)
        assert re.match("bmpsan(_|::)", name), symbol
        assert set(re.findall(r"\w+", name)) <= declared, symbol
    if CODECS_LIBRARY in LIBRARIES:
        assert set(re.findall(r"(bmpsan_\w+)\(", HEADER)) <= set(symbols)
