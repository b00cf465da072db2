# package wheel: build the Python wheel into build/wheel
need build python
CMAKE_BUILD_PARALLEL_LEVEL=$jobs /usr/bin/python3 -m pip wheel --quiet --no-index \
  --no-build-isolation --no-deps --wheel-dir "$root/build/wheel" "$root"
ls "$root"/build/wheel/*.whl
