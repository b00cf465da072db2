#!/usr/bin/env bash
# debian_sources.sh FOLDER LLVM-VERSION: does outside Docker what fetch.sh does.
# Unpacks sources.txt, and libc++, from Debian's source packages and without
# Debian's patches. The system's apt is not changed.
set -euo pipefail
shopt -s extglob

folder=$1 llvm=$2
list=$(cd "$(dirname "$0")" && pwd)/sources.txt
[[ ! -f $folder/unpacked || $(<"$folder/unpacked") != "$llvm$(<"$list")" ]] || exit 0

rm -rf "$folder"
mkdir -p "$folder"/apt/lists/partial
cd "$folder/apt"
# The system's own mirror. Its security updates would change only the patches.
# shellcheck disable=SC2016
apt-get indextargets --format 'deb-src $(REPO_URI) $(RELEASE) main' \
  'Release: bookworm' | sort -u >sources.list
apt=(apt-get -qq -o "Dir::Etc::sourcelist=$PWD/sources.list" -o Dir::Etc::sourceparts=-
  -o "Dir::State::lists=$PWD/lists" -o "Dir::Cache=$PWD" -o APT::Sandbox::User=root)
"${apt[@]}" update

# unpack FOLDER PACKAGE [PATTERN...]
unpack() {
  "${apt[@]}" source --download-only --only-source "$2" >/dev/null
  mkdir "../$1"
  tar -xf "$2"_*.orig.tar.@(gz|bz2|xz) -C "../$1" --no-same-owner --strip-components=1 \
    --wildcards --no-wildcards-match-slash "${@:3}"
}
grep -v '^#' "$list" | while read -r name package _; do unpack "$name" "$package"; done
unpack llvm "llvm-toolchain-$llvm" \
  '*/'{cmake,libcxx,libcxxabi,runtimes,llvm/cmake,llvm/utils/llvm-lit}

cd ..
rm -r apt
echo "$llvm$(<"$list")" >unpacked
