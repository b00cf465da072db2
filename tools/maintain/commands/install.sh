# shellcheck shell=bash disable=SC2154
# install [PREFIX]: build, and install under PREFIX (/usr/local)
# Group: Everyday
need build
build release bmpsan_installed
cmake --install "$root/build/release" --strip --prefix "${1:-/usr/local}"
