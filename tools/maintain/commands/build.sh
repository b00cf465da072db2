# shellcheck shell=bash disable=SC2154
# build [TARGET...]: build the programs into build/release/bin
# Group: Everyday
need build
build release "${@:-bmpsan_programs}"
