import shlex

import pytest
from consumer import assert_sanitizes, cmake_build, run
from project import BUILD, ROOT, SEEDS, program


def libdir(prefix):
    return next(prefix.rglob("libbmpsan.a")).parent


def pkg_config(prefix, *arguments):
    return shlex.split(run("pkg-config", "--cflags", "--libs", *arguments,
                           PKG_CONFIG_PATH=libdir(prefix) / "pkgconfig"))


def loads_bmpsan(executable):
    return "libbmpsan.so.1" in run("readelf", "-d", executable)


def test_the_program(prefix):
    assert_sanitizes(prefix / "bin/bmpsan", "sanitize", "-", "-")
    assert_sanitizes(prefix / "bin/bmpsan", "sanitize", "--sandbox", "-", "-")


def test_nothing_names_the_checkout_or_the_prefix(prefix):
    for path in [*prefix.rglob("*.cmake"), *prefix.rglob("*.pc")]:
        for place in ROOT, BUILD, prefix.parent, "/usr/local":
            assert str(place) not in path.read_text(), path


@pytest.mark.parametrize("language", ["c", "cpp"])
def test_find_package(prefix, tmp_path, language):
    cmake_build(ROOT / "examples" / language, tmp_path,
                f"-DCMAKE_PREFIX_PATH={prefix}")
    assert not loads_bmpsan(tmp_path / "sanitize")
    assert_sanitizes(tmp_path / "sanitize")


def test_the_sandbox(prefix, tmp_path):
    cmake_build(ROOT / "examples/sandbox", tmp_path,
                f"-DCMAKE_PREFIX_PATH={prefix}")
    assert_sanitizes(tmp_path / "sanitize", options=["--preset=documents"])


@pytest.mark.parametrize("compiler, source", [
    (["cc", "-std=c99"], ROOT / "examples/c/sanitize.c"),
    (["c++", "-std=c++20"], ROOT / "examples/cpp/sanitize.cc"),
], ids=["c", "cpp"])
def test_pkg_config(prefix, tmp_path, compiler, source):
    out = tmp_path / "sanitize"
    run(*compiler, source, "-o", out, *pkg_config(prefix, "bmpsan"))
    assert loads_bmpsan(out)
    assert_sanitizes(out, LD_LIBRARY_PATH=libdir(prefix))


def assert_decodes_png(executable, **environment):
    seed = SEEDS / "codecs/png_alpha.bmp"
    line = run(executable, seed, **environment)
    assert line == program("check", "--json", "--decode-embedded", seed,
                           text=True).stdout
    assert '"output"' in line


def test_the_components(prefix, tmp_path):
    cmake_build(ROOT / "tests/packaging/components", tmp_path,
                f"-DCMAKE_PREFIX_PATH={prefix}")
    assert loads_bmpsan(tmp_path / "shared")
    assert_decodes_png(tmp_path / "shared")
    assert_decodes_png(tmp_path / "static")
    upload = ROOT / "samples/upload.bmp"
    report = program("check", "--json", "--format=png", upload, text=True)
    for name in "png_static", "png_shared":
        assert run(tmp_path / name, upload) == report.stdout != ""


def test_pkg_config_with_the_static_libraries(prefix, tmp_path):
    flags = [f"-l:lib{flag[2:]}.a" if flag.startswith("-lbmpsan") else flag
             for flag in pkg_config(prefix, "--static", "bmpsan-codecs")]
    run("cc", ROOT / "tests/packaging/components/check.c", "-o",
        tmp_path / "check", *flags)
    assert_decodes_png(tmp_path / "check")


@pytest.mark.parametrize("wanted, message", [
    ("3.0", "requested version"),
    ("COMPONENTS gif", "bmpsan::gif was not built")])
def test_find_package_refuses_what_is_not_there(prefix, tmp_path, wanted,
                                                message):
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.25)
        project(user LANGUAGES C)
        find_package(bmpsan {wanted} REQUIRED)""")
    with pytest.raises(AssertionError, match=message):
        cmake_build(tmp_path, tmp_path / "out",
                    f"-DCMAKE_PREFIX_PATH={prefix}")


def test_pkg_config_links_the_mutator_into_a_c_harness(prefix, tmp_path):
    run("clang", "-fsanitize=fuzzer", *(ROOT / "examples/fuzz" / name
                                        for name in ("fuzz.c", "decoder.c")),
        *pkg_config(prefix, "bmpsan-mutator"), cwd=tmp_path)
    log = run("sh", "-c", "./a.out -runs=1000 2>&1", cwd=tmp_path)
    assert "found LLVMFuzzerCustomMutator" in log


def test_the_kit_fuzzes_another_decoder(prefix, tmp_path):
    cmake_build(ROOT / "examples/fuzz", tmp_path, "-DLIMIT=-runs=0",
                "-DCMAKE_CXX_COMPILER=clang++",
                f"-DCMAKE_PREFIX_PATH={prefix}")
    assert "LLVMFuzzerCustomMutator" in run("nm", tmp_path / "stb_fuzzer")
    log = run("sh", "-c", "cmake --build . --target fuzz 2>&1", cwd=tmp_path)
    assert "Dictionary:" in log and "Done" in log
