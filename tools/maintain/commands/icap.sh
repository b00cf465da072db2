# icap [PORT [LINE...]]: run the ICAP service on loopback (1344); see docs/icap.md
need build icap
build release bmpsan_icap
exec "$root/tools/icap/serve.sh" "$root/build/release" "$root/build/icap" "${1:-1344}" "${@:2}"
