# test-server nginx|clients|soak: test behind nginx, with real clients, or under load for an hour
case ${1:-} in
  nginx) need build test nginx ;;
  clients)
    need build test clients browser
    need_node
    ;;
  soak) need build ;;
  *) die "the tests are nginx, clients and soak [SECONDS|--quick]" ;;
esac
build release bmpsan_server bmpsan_cli
if [[ $1 == soak ]]; then
  run_module bench.soak "$root/build/release/bin" "${@:2}"
else
  PYTHONPATH=$root/tests/support:$root/tests/server run_module "$1_test"
fi
