#!/bin/bash
# Gives an OSS-Fuzz or ClusterFuzzLite image what build.sh needs.
set -euo pipefail

apt-get update
apt-get install -y --no-install-recommends ninja-build pkg-config
list=$(dirname "$0")/../../cmake/sources.txt
grep -v '^#' "$list" | while read -r folder _ repository revision; do
  [[ $repository != - ]] || continue
  git clone --filter=blob:none --no-checkout "https://github.com/$repository" "$SRC/$folder"
  git -C "$SRC/$folder" checkout --quiet "$revision"
done
