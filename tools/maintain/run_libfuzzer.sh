#!/usr/bin/env bash
# run_libfuzzer.sh FUZZER CORPUS SECONDS [FLAG...]: with the options and the
# dictionary that lie beside it, where it also leaves a finding.
set -euo pipefail

mapfile -t flags < <(sed -n 's/^\(.*\) = /-\1=/p' "$1.options")
[[ ! -f $1.dict ]] || flags+=("-dict=$1.dict")
flags+=(-entropic=0) # It costs a fifth of the speed.
exec "$1" "${flags[@]}" -max_total_time="$3" -artifact_prefix="$1-" "${@:4}" "$2"
