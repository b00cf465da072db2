# test-package elsewhere [fetched|conda]: build and test without Debian's libraries
(($#)) || set -- fetched conda
# shellcheck source=/dev/null
source "$root/tools/maintain/release/pinned.sh"

for way; do
  tree=$root/build/elsewhere-$way
  options=(-S "$root" --preset release -B "$tree" -Wno-deprecated "${copies[@]}")
  case $way in
    fetched)
      # As on a system that has only a compiler.
      within=(env PKG_CONFIG_LIBDIR=/nonexistent)
      options+=(-DCMAKE_FIND_ROOT_PATH=/nonexistent
        -DCMAKE_FIND_ROOT_PATH_MODE_{INCLUDE,LIBRARY,PACKAGE}"=ONLY")
      ;;
    conda)
      need_conda bmpsan --file "$root/environment.yml"
      within=(micromamba run --prefix "$root/build/conda/bmpsan")
      options+=(-DPython3_EXECUTABLE="$root/build/conda/bmpsan/bin/python")
      ;;
    *) die "the ways are fetched and conda" ;;
  esac
  "${within[@]}" cmake "${options[@]}"
  "${within[@]}" cmake --build "$tree"
  "${within[@]}" ctest --test-dir "$tree" -j "$jobs" --output-on-failure --no-tests=error
done
