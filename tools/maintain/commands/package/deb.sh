# package deb: build the Debian packages into build/deb
need build deb
build release bmpsan_installed
rm -rf "$root/build/deb"
cpack --config "$root/build/release/CPackConfig.cmake" -B "$root/build/deb" >&2
ls "$root"/build/deb/*.deb
