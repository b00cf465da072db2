"""Each stand-in must work as the exact output, and fail as the default one."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from tables import print_heading, print_row

from . import stand_ins
from .programs import UNZIP_IN_PYTHON, Reader, chromium, command

EXACT = ("--defuse=false", "--allow=payload-in-output")
READ_PHAR = """echo file_get_contents(
    "phar://" . realpath($argv[1]) . "/answer.txt");"""
RENDER_IN_PYTHON = """import sys, jinja2
print(jinja2.Template(open(sys.argv[1], encoding="latin-1").read()).render())
"""


def works(bmpsan: str, file: bytes, reader: Reader, *options: str) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "stored.bmp")
        done = subprocess.run([bmpsan, "sanitize", *options, "-", path],
                              input=file, capture_output=True, timeout=60)
        if done.returncode and b"payload-in-output" in done.stderr:
            return False
        done.check_returncode()
        return reader(path)


def main() -> int:
    parser = argparse.ArgumentParser(prog="tools/dev readers")
    parser.add_argument("bmpsan", help=argparse.SUPPRESS)
    parser.add_argument("old_php", help=argparse.SUPPRESS)
    parser.add_argument("--quick", action="store_true", help="skip Chromium")
    given = parser.parse_args()

    zips = stand_ins.ZIP | stand_ins.ODD_ZIP
    trials = [
        ("PHP", command("php", "-n"), stand_ins.PHP),
        ("PHP 7.3", command(given.old_php, "-n", "-d",
                            "display_errors=stderr"), stand_ins.OLD_PHP),
        ("PHP, by phar://", command("php", "-d", "display_errors=stderr", "-d",
                                    "phar.require_hash=0", "-r", READ_PHAR),
         stand_ins.PHAR),
        ("unzip", command("unzip", "-p"), zips),
        ("zipfile", command(sys.executable, "-c", UNZIP_IN_PYTHON), zips),
        ("7z", command("7z", "e", "-so", "-tzip"), stand_ins.ZIP),
        ("pdftotext", command("pdftotext", after=("-",)), stand_ins.PDF),
        ("Jinja", command(sys.executable, "-c", RENDER_IN_PYTHON),
         stand_ins.TEMPLATE)]
    if not given.quick:
        trials.append(("Chromium", chromium, stand_ins.HTML))

    print_heading("reader", "stand-in", "exact output", "default output")
    all_well = True
    for name, reader, files in trials:
        # The 8-bit ramp holds "{{{", at which Jinja stops in any file.
        depths = (1, 4) if name == "Jinja" else (1, 4, 8)
        for title, file in (files | stand_ins.indexed(files, *depths)).items():
            outcomes = [works(given.bmpsan, file, reader, *EXACT),
                        works(given.bmpsan, file, reader)]
            print_row(name, title,
                      *("works" if each else "fails" for each in outcomes))
            all_well &= outcomes == [True, False]
    return 0 if all_well else 1


sys.exit(main())
