# test-package source [OPTION...]: build HEAD with pip, add_subdirectory and FetchContent
need build python packaging-tests
build release bmpsan_cli
cd "$root/tests/packaging" || exit
CMAKE_BUILD_PARALLEL_LEVEL=$jobs exec /usr/bin/python3 -B -m pytest -q test_from_source.py "$@"
