#!/usr/bin/env bash
# sysroot.sh ARCHITECTURE FOLDER PACKAGE...: unpacks Debian's packages for another
# architecture, and all that they need, into FOLDER. The system is not changed.
set -euo pipefail

architecture=$1 folder=$2
shift 2
[[ ! -f $folder/packages || $(<"$folder/packages") != "$*" ]] || exit 0

rm -rf "$folder"
state=$folder/apt
mkdir -p "$state"/{lists,archives}/partial
touch "$state/status"
apt=(apt-get -qq -o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture"
  -o "Dir::State::lists=$state/lists" -o "Dir::State::status=$state/status"
  -o "Dir::Cache=$state" -o Debug::NoLocking=true)
"${apt[@]}" update
"${apt[@]}" install -y --download-only --no-install-recommends "$@"
# The cross compiler has the C library's headers, and two releases do not mix.
rm -f "$state"/archives/{libc6-dev,linux-libc-dev}_*.deb
for package in "$state"/archives/*.deb; do
  dpkg-deb --extract "$package" "$folder"
done
rm -r "$state"

# An absolute link would lead to this machine's files.
find "$folder" -type l -lname '/*' -print0 | while IFS= read -r -d '' link; do
  ln -sfn "$folder$(readlink "$link")" "$link"
done
echo "$*" >"$folder/packages"
