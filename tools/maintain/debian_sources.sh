#!/usr/bin/env bash
# debian_sources.sh FOLDER [PACKAGE...]: unpacks cmake/sources.txt, and these too,
# from Debian's source packages. Of an llvm-toolchain it takes libc++. The system's
# apt is not changed.
#
# Debian's testing suite drops a release when it gets a newer one. This then takes the
# newer one and says so, unless BMPSAN_INSIST_ON_PINS is set, as it is for a release.
set -euo pipefail
shopt -s extglob

folder=$1
shift
list=$(grep -v '^#' "$(dirname "$0")/../../cmake/sources.txt")
order="$* $list"

# check_pins FOLDER: tells of each pin that Debian has moved past.
check_pins() {
  [[ -f $1/unpinned ]] || return 0
  cat "$1/unpinned" >&2
  [[ ${BMPSAN_INSIST_ON_PINS:-} ]] || return 0
  echo "A release is built only from what is pinned; update cmake/sources.txt." >&2
  exit 1
}

if [[ -f $folder/unpacked && $(<"$folder/unpacked") == "$order" ]]; then
  check_pins "$folder"
  exit
fi

rm -rf "$folder"
mkdir -p "$folder"/apt/lists/partial
cd "$folder/apt"
# The system's own mirror has the other suites too.
for suite in bookworm $(awk 'split($2, parts, "/") == 2 { print parts[2] }' <<<"$list"); do
  apt-get indextargets --format "deb-src \$(REPO_URI) $suite main" 'Release: bookworm'
done | sort -u >sources.list
apt=(apt-get -qq -o "Dir::Etc::sourcelist=$PWD/sources.list" -o Dir::Etc::sourceparts=-
  -o "Dir::State::lists=$PWD/lists" -o "Dir::Cache=$PWD" -o APT::Sandbox::User=root)
"${apt[@]}" update

download() {
  "${apt[@]}" source --download-only --only-source "$1" >/dev/null
}

# unpack FOLDER PACKAGE [PATTERN...]: Debian 12's release, without its patches.
unpack() {
  download "$2/bookworm"
  mkdir "../$1"
  tar -xf "$2"_*.orig.tar.@(gz|bz2|xz) -C "../$1" --no-same-owner --strip-components=1 \
    --wildcards --no-wildcards-match-slash "${@:3}"
}

# unpack_patched FOLDER PACKAGE/SUITE TAG: the suite's release, with its patches.
unpack_patched() {
  download "$2"
  local description=("${2%/*}"_*.dsc)
  if [[ ${description[0]} != *[!0-9.]"${3##*([a-z])}"-* ]]; then
    echo "cmake/sources.txt pins $1 at $3, but Debian now has ${description[0]%.dsc}" >>../unpinned
  fi
  dpkg-source --no-check --no-copy --extract "${description[0]}" "../$1" >/dev/null
}

while read -r name package _ tag; do
  if [[ $package == */* ]]; then
    unpack_patched "$name" "$package" "$tag"
  else
    unpack "$name" "$package"
  fi
done <<<"$list"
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
check_pins .
