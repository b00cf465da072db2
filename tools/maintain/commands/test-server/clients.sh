# test-server clients: try curl, requests, Node, Chromium and the Go, Java and PHP examples
need build test clients browser
need_node
build release bmpsan_server bmpsan_cli
PYTHONPATH=$root/tests/support:$root/tools/maintain \
  /usr/bin/python3 -B "$root/tests/server/clients_test.py"
