# build [TARGET...]: build the programs into build/release/bin
need build
# Configure again, to find a library that no package manager has installed.
rm -f "$root/build/release/configured"
build release "${@:-bmpsan_programs}"
