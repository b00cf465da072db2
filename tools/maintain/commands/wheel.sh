# shellcheck shell=bash disable=SC2154
# wheel: build the Python wheel into build/wheel
# Group: Packages
need build python
CMAKE_BUILD_PARALLEL_LEVEL=$jobs /usr/bin/python3 -m pip wheel --quiet --no-index \
  --no-build-isolation --no-deps --wheel-dir "$root/build/wheel" "$root"
ls "$root"/build/wheel/*.whl
