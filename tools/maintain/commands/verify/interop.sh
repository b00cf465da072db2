# verify interop [--quick|FOLDER...]: trade files with nine other decoders, or compare a folder before and after
need build interop-quick
if [[ ${1:-} == --quick ]]; then
  set -- --peer={pillow,stb} "$root"/{samples,seeds/bmp}
else
  need interop
fi
build release bmpsan_cli
run_module interop "$root/build/release/bin/bmpsan" "$root/build/interop" "$@"

if (($# == 0)); then
  need python
  need_conda pillow pillow pytest
  build release bmpsan_python
  PYTHONPATH=$root/tests/support:$root/build/release/python \
    "$root/build/conda/pillow/bin/python" -B -m pytest -q "$root/tests/bindings/test_pillow.py"
fi
