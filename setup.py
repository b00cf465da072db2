"""Lets pip build the Python package. CMake does the compiling."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


def version() -> str:
    project = (ROOT / "CMakeLists.txt").read_text()
    return str(re.findall(r"project\(bmpsan\s+VERSION (\S+)", project)[0])


class BuildWithCMake(build_ext):
    def build_extension(self, extension: Extension) -> None:
        tree = Path(self.build_temp)
        module = Path(self.get_ext_fullpath(extension.name))
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or os.cpu_count()
        subprocess.check_call([
            "cmake", "-S", str(ROOT), "-B", str(tree),
            "-DCMAKE_BUILD_TYPE=Release", "-DCMAKE_UNITY_BUILD=ON",
            "-DCMAKE_UNITY_BUILD_BATCH_SIZE=20",
            "-DBMPSAN_BUILD_TOOLS=OFF", "-DBMPSAN_BUILD_TESTS=OFF",
            "-DBMPSAN_INSTALL=OFF",
            # Stop with the name of what is missing.
            "-DCMAKE_REQUIRE_FIND_PACKAGE_Python3=ON",
            *(["-DBMPSAN_SANDBOX=ON"] if sys.platform == "linux" else []),
            f"-DPython3_EXECUTABLE={sys.executable}",
            *shlex.split(os.environ.get("CMAKE_ARGS", ""))])
        subprocess.check_call(["cmake", "--build", str(tree), "--target",
                               "bmpsan_python", "--parallel", str(jobs or 1)])
        built = tree / "python/bmpsan"
        for file in built / module.name, *built.glob("bin/bmpsan"):
            copy = module.parent / file.relative_to(built)
            copy.parent.mkdir(parents=True, exist_ok=True)
            self.copy_file(str(file), str(copy))


setup(version=version(),
      ext_modules=[Extension("bmpsan._core", [], py_limited_api=True)],
      cmdclass={"build_ext": BuildWithCMake},
      options={"build": {"build_base": "build/setuptools"},
               "bdist_wheel": {"py_limited_api": "cp310"}})
