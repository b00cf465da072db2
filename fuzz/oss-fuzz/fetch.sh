#!/bin/bash
# Gives an OSS-Fuzz or ClusterFuzzLite image what build.sh needs.
set -euo pipefail

apt-get update
apt-get install -y --no-install-recommends ninja-build
git clone --depth 1 --branch 20240722.0 https://github.com/abseil/abseil-cpp "$SRC/abseil-cpp"
git clone --depth 1 --branch 1.2.0 https://github.com/google/highway "$SRC/highway"
git clone --depth 1 https://github.com/nothings/stb "$SRC/stb"
