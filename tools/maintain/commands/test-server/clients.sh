# test-server clients: send forms to the server from curl, requests, Node and Chromium
need build test clients browser
need_node
build release bmpsan_server
PYTHONPATH=$root/tests/support:$root/tools/maintain \
  /usr/bin/python3 -B "$root/tests/server/clients_test.py"
