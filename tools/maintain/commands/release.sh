# release [PART...]: build and try the static programs, image, wheel, npm package and fuzzing kit
parts=(x86_64 aarch64 windows image wheel npm kit)
(($#)) || { rm -rf "$root/build/dist" && set -- "${parts[@]}"; }
for part; do
  [[ " ${parts[*]} " == *" $part "* ]] || die "the parts are: ${parts[*]}"
done
need build release
export BMPSAN_INSIST_ON_PINS=1
dist=$root/build/dist
mkdir -p "$dist"
for script in pinned ../portability/systems programs windows image wheel; do
  # shellcheck source=/dev/null
  source "$root/tools/maintain/release/$script.sh"
done

need_conda actionlint actionlint
(cd "$root" && build/conda/actionlint/bin/actionlint)

# The tests hold each part to this program.
build release bmpsan_cli
try() {
  (cd "$root/tests/release" && /usr/bin/python3 -B -m pytest -q "$@")
}
for part; do
  case $part in
    x86_64 | aarch64)
      pack_programs "$part"
      try test_programs.py -k "$part"
      ;;
    windows)
      pack_windows
      try test_windows.py
      ;;
    image)
      pack_image
      need_conda kubernetes etcd kubernetes-client kubernetes-server
      try test_image.py test_kubernetes.py
      ;;
    wheel)
      pack_wheel
      need_conda python-oldest python=3.10 pip pytest
      need_conda python-newest python pip pytest
      try test_wheel.py
      ;;
    npm)
      "$root/tools/dev" test-package npm --toolchains
      cp "$root"/build/js/{bmpsan-*.tgz,bmpsan.html} "$dist"
      ;;
    kit)
      "$root/tools/dev" test-package kit
      cp "$root"/build/kit/*.tar.gz "$dist"
      ;;
  esac
done
cd "$dist" || exit
sha256sum bmpsan* | tee SHA256SUMS
