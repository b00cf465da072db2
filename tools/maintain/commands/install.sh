# install [PREFIX]: build, and install under PREFIX (/usr/local)
need build
build release bmpsan_installed
cmake --install "$root/build/release" --strip --prefix "${1:-/usr/local}"
