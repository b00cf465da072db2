# test-package kit [PYTEST-OPTION...]: pack the fuzzing kit, and use it from outside
need clang test
"$root/tools/dev" package kit
build release bmpsan_cli
cd "$root/tests/release" || exit
exec /usr/bin/python3 -B -m pytest -q test_kit.py "$@"
