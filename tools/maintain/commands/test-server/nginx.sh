# test-server nginx: test the nginx configuration in front of two servers
need build test nginx
build release bmpsan_server
PYTHONPATH=$root/tests/support /usr/bin/python3 -B "$root/tests/server/nginx_test.py"
