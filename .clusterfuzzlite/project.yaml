language: c++
# The same as the Dockerfile's tag, or the fuzzers run on Ubuntu 20.04.
base_os_version: ubuntu-24-04
