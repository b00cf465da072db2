# python [ARGUMENT...]: build the Python package, and run Python with it at hand
need build python
build release bmpsan_python
PYTHONPATH=$root/build/release/python${PYTHONPATH:+:$PYTHONPATH} exec /usr/bin/python3 "$@"
