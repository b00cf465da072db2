"""The fuzzing kit, unpacked outside the checkout and used as its page says."""

import io
import json
import re
import shutil
import subprocess

import pytest
from consumer import run
from PIL import Image
from project import ROOT, SEEDS, program

PAGE = (ROOT / "docs/fuzzing-kit.md").read_text()
FUZZ = ["clang", "-fsanitize=fuzzer", "example/fuzz.c", "example/decoder.c"]


def block(heading):
    """The first block of code under a heading of the page."""
    return re.search(rf"(?s)# {heading}\n.*?```\w+\n(.*?)```", PAGE)[1]


def shell(script, folder):
    return subprocess.run(["sh", "-ec", script], cwd=folder, text=True,
                          errors="replace", stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, timeout=300)


@pytest.fixture
def kit(tmp_path):
    (archive,) = (ROOT / "build/kit").glob("*.tar.gz")
    shutil.copy(archive, tmp_path)
    found = shell(block("Fuzzing your own decoder") + "pwd", tmp_path)
    assert found.returncode == 0, found.stdout
    return tmp_path / found.stdout.strip()


def fuzz(kit, script, runs=50000):
    """The page's commands, made repeatable and bounded by runs."""
    assert "-max_total_time=60" in script
    return shell(script.replace("-max_total_time=60", f"-seed=1 -runs={runs}"),
                 kit)


def test_the_fuzzer_finds_a_read_past_the_palette(kit):
    done = fuzz(kit, block("Finding crashes"))
    assert "found LLVMFuzzerCustomMutator" in done.stdout
    assert "Dictionary:" in done.stdout
    for each in done, shell("./fuzz crash-*", kit):
        assert each.returncode != 0
        assert re.search(r"SUMMARY.*heap-buffer-overflow.*decoder\.c",
                         each.stdout)


def test_mutation_alone_finds_it_from_one_sound_file(kit):
    (kit / "sound").mkdir()
    shutil.copy(kit / "seeds/valid/canonical_8bit.bmp", kit / "sound")
    # It takes from a hundred runs to over 100,000, by the luck of the seed.
    done = fuzz(kit, block("Finding crashes").replace(" seeds", " sound"),
                runs=2000000)
    assert re.search(r"(?s)INITED.*SUMMARY[^\n]*decoder\.c", done.stdout)


def test_the_fuzzer_finds_nothing_without_that_fault(kit):
    done = fuzz(kit, block("Finding crashes").replace("-DPALETTE_FAULT", ""))
    assert done.returncode == 0 and "Done 50000 runs" in done.stdout


def test_the_comparison_finds_a_wrong_stride(kit):
    done = shell(block("Finding wrong pixels"), kit)
    assert done.returncode == 1
    assert "seeds/valid/h40_24bit.bmp: pixel" in done.stdout


def test_the_comparison_finds_nothing_without_that_fault(kit):
    script = block("Finding wrong pixels").replace("-DSTRIDE_FAULT", "")
    done = shell(script, kit)
    assert done.returncode == 0
    assert int(re.search(r"(\d+) same, 0 different", done.stdout)[1]) > 15

    # It cannot pass by comparing nothing.
    assert shell("./compare seeds/valid/ico_1.bmp", kit).returncode == 1
    assert shell("./compare seeds/none.bmp", kit).returncode == 2
    (kit / "expected/h40_24bit.pam").write_text("P7\n")
    assert shell("./compare seeds/valid/*", kit).returncode == 2


def test_the_pages_wrapper_fits_another_decoder(kit):
    (kit / "stb.c").write_text(block("Putting your decoder in"))
    run("clang", "example/compare.c", "stb.c", cwd=kit)
    assert "2 same" in run("./a.out", "seeds/valid/h40_16bit.bmp",
                           "seeds/valid/h124_32bit_bitfields_a8r8g8b8.bmp",
                           cwd=kit)


@pytest.mark.parametrize("compiler", ["clang", "gcc"])
def test_the_mutator_links_into_plain_c(kit, compiler):
    (kit / "harness.c").write_text("""
        #include <stdio.h>
        #include "bmpsan/mutator.h"
        int main(void) {
          for (unsigned seed = 0; seed < 1000; ++seed) {
            uint8_t data[4096] = "BM";
            size_t size = bmpsan_mutate(data, 100, sizeof data, seed);
            printf("%zu\\n", size);
          }
        }""")
    run(compiler, "harness.c", "bmpsan_mutator.o", cwd=kit)
    assert len(set(run("./a.out", cwd=kit).split())) > 20


def test_the_mutator_takes_no_other_name_from_a_harness(kit):
    assert run("nm", "--extern-only", "--defined-only", "--just-symbols",
               kit / "bmpsan_mutator.o").split() == [
        "LLVMFuzzerCustomMutator", "bmpsan_mutate"]


def test_a_harness_keeps_its_own_custom_mutator(kit):
    (kit / "own.c").write_text("""
        #include <stdlib.h>
        size_t LLVMFuzzerCustomMutator(void) { _Exit(42); }""")
    run(*FUZZ, "bmpsan_mutator.o", "own.c", cwd=kit)
    assert shell("./a.out -runs=100", kit).returncode == 42


def test_the_mutators_source_needs_only_the_standard_library(kit):
    source = (kit / "bmpsan_mutator.cc").read_text()
    assert not re.search(r"#include.*/|absl::", source)
    (kit / "bmpsan_mutator.o").unlink()
    run("clang++", "-std=c++20", "-c", "bmpsan_mutator.cc", cwd=kit)
    run(*FUZZ, "bmpsan_mutator.o", cwd=kit)
    done = shell("./a.out -runs=1000 seeds", kit)
    assert done.returncode == 0 and "LLVMFuzzerCustomMutator" in done.stdout


@pytest.mark.parametrize("sanitizer", ["address", "memory"])
def test_the_template_builds_with_oss_fuzzs_variables(kit, sanitizer):
    src, out = kit.parent / "src", kit.parent / "out"
    (src / "project").mkdir(parents=True)
    out.mkdir()
    shell(block("OSS-Fuzz and ClusterFuzzLite").replace("KIT", str(kit)),
          src / "project").check_returncode()

    def build_and_fuzz(fault):
        flags = f"-O1 -fsanitize={sanitizer},fuzzer-no-link {fault}"
        run(src / "project/.clusterfuzzlite/build.sh", SRC=src, WORK=src,
            OUT=out, CC="clang", CXX="clang++", CFLAGS=flags, CXXFLAGS=flags,
            LIB_FUZZING_ENGINE="-fsanitize=fuzzer")
        return shell("""unzip -qo bmp_fuzzer_seed_corpus.zip -d corpus
            rm bmp_fuzzer_seed_corpus.zip
            ./bmp_fuzzer $(sed -n 's/\\(.*\\) = /-\\1=/p' *.options) \\
              -dict=bmp_fuzzer.dict -seed=1 -runs=20000 corpus""", out).stdout

    log = build_and_fuzz("")
    assert "found LLVMFuzzerCustomMutator" in log and "lim: 65536" in log
    assert "Done 20000 runs" in log
    if sanitizer == "address":
        assert "heap-buffer-overflow" in build_and_fuzz("-DPALETTE_FAULT")


def test_it_has_every_seed_and_the_pixels_of_each_accepted_one(kit):
    assert sorted(seed.read_bytes() for seed in kit.glob("seeds/*/*")) == (
        sorted(seed.read_bytes() for seed in SEEDS.glob("*/*")))
    accepted = set()
    for options in [], ["--dib"], ["--ico"], ["--ico", "--decode-embedded"]:
        lines = program("check", "--json", *options,
                        *kit.glob("seeds/*/*")).stdout.splitlines()
        accepted |= {kit / report["file"] for report in map(json.loads, lines)
                     if report["verdict"] in ("valid", "repairable")}
    assert accepted == {*kit.glob("seeds/valid/*"),
                        *kit.glob("seeds/repairable/*")}
    assert {seed.stem for seed in accepted} == {
        picture.stem for picture in kit.glob("expected/*")}


def test_the_pixels_are_what_pillow_reads_from_the_clean_files(kit):
    compared = 0
    for seed in *kit.glob("seeds/valid/*"), *kit.glob("seeds/repairable/*"):
        clean = program("sanitize", "--format=png", "--apply-profile=false",
                        "--allow=profile-not-applied", seed, "-").stdout
        if not clean:
            continue
        image = Image.open(io.BytesIO(clean)).convert("RGBA")
        assert (kit / f"expected/{seed.stem}.pam").read_bytes() == (
            b"P7\nWIDTH %d\nHEIGHT %d\nDEPTH 4\nMAXVAL 255\n"
            b"TUPLTYPE RGB_ALPHA\nENDHDR\n" % image.size + image.tobytes())
        compared += 1
    assert compared > 100
