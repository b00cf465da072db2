name: CI
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    container:
      image: debian:12
      # The tests of workers need a first process that reaps orphans.
      options: --init
    steps:
      # Without git, checkout gives the files and no repository.
      - run: apt-get update && apt-get install -y --no-install-recommends bzip2 ca-certificates git
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      # The folder belongs to the runner's user, and the container runs as root.
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: .ci/run

  # The library's tests, the program and the Python package, on a real Mac.
  macos:
    runs-on: macos-15
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - run: brew install abseil googletest highway nlohmann-json
      - run: cmake -B build/macos -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=20 -DBMPSAN_CODECS=OFF
      - run: cmake --build build/macos -j 3
      - run: ctest --test-dir build/macos --output-on-failure --no-tests=error
      - run: |
          cp samples/upload.bmp clean.bmp
          build/macos/bin/bmpsan sanitize --preset upload clean.bmp clean.bmp
          build/macos/bin/bmpsan check clean.bmp
      - run: |
          python3 -m venv build/venv
          build/venv/bin/pip install .
          build/venv/bin/python -c 'import bmpsan; assert bmpsan.check(open("clean.bmp", "rb").read()).canonical'
