# shellcheck shell=bash disable=SC2154
# nginx: test the nginx configuration in front of two servers
need build test nginx
build release bmpsan_server
BMPSAN_BIN=$root/build/release/bin /usr/bin/python3 -B "$root/tests/server/nginx_test.py"
