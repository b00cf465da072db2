# shellcheck shell=bash disable=SC2154
# nginx: test the nginx configuration in front of two servers
# Group: Checks
need build test nginx
build release bmpsan_server
PYTHONPATH=$root/tests/support /usr/bin/python3 -B "$root/tests/server/nginx_test.py"
