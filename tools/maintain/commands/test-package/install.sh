# test-package install [PYTEST-OPTION...]: install and package, and use the result from outside
need build clang deb icap packaging-tests
build release bmpsan_installed
cd "$root/tests/packaging" || exit
exec /usr/bin/python3 -B -m pytest -q --ignore test_from_source.py "$@"
