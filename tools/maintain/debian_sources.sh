#!/usr/bin/env bash
# debian_sources.sh FOLDER [PACKAGE...]: unpacks cmake/sources.txt, and these too,
# from Debian's source packages. Only those that PATCHED names get Debian's patches.
# Of an llvm-toolchain it takes libc++. The system's apt is not changed.
set -euo pipefail
shopt -s extglob

folder=$1
shift
list=$(cd "$(dirname "$0")/../.." && pwd)/cmake/sources.txt
order="$* ${PATCHED:=} $(<"$list")"
[[ ! -f $folder/unpacked || $(<"$folder/unpacked") != "$order" ]] || exit 0

rm -rf "$folder"
mkdir -p "$folder"/apt/lists/partial
cd "$folder/apt"
# The system's own mirror. Security updates reach it with each point release.
# shellcheck disable=SC2016
apt-get indextargets --format 'deb-src $(REPO_URI) $(RELEASE) main' \
  'Release: bookworm' | sort -u >sources.list
apt=(apt-get -qq -o "Dir::Etc::sourcelist=$PWD/sources.list" -o Dir::Etc::sourceparts=-
  -o "Dir::State::lists=$PWD/lists" -o "Dir::Cache=$PWD" -o APT::Sandbox::User=root)
"${apt[@]}" update

# unpack FOLDER PACKAGE [PATTERN...]
unpack() {
  "${apt[@]}" source --download-only --only-source "$2" >/dev/null
  if [[ " $PATCHED " == *" $2 "* ]]; then
    dpkg-source --no-check --no-copy --extract "$2"_*.dsc "../$1" >/dev/null
    return
  fi
  mkdir "../$1"
  tar -xf "$2"_*.orig.tar.@(gz|bz2|xz) -C "../$1" --no-same-owner --strip-components=1 \
    --wildcards --no-wildcards-match-slash "${@:3}"
}
grep -v '^#' "$list" | while read -r name package _; do unpack "$name" "$package"; done
for package; do
  if [[ $package == llvm-toolchain-* ]]; then
    unpack llvm "$package" '*/'{cmake,libcxx,libcxxabi,runtimes,llvm/cmake,llvm/utils/llvm-lit}
  else
    unpack "$package" "$package"
  fi
done

cd ..
rm -r apt
echo "$order" >unpacked
