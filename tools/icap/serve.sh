#!/usr/bin/env bash
# serve.sh BUILD FOLDER PORT [LINE...]: runs c-icap in the foreground on loopback,
# with the module from the build tree BUILD, its own files in FOLDER, and each
# LINE added to its configuration.
set -euo pipefail

build=$1 folder=$2 port=$3
mkdir -p "$folder"
{
  cat <<END
Port 127.0.0.1:$port
ServerName localhost
PidFile "$folder/c-icap.pid"
CommandsSocket "$folder/c-icap.ctl"
TmpDir "$folder"
StartServers 1
ServerLog /dev/stderr
LogFormat verdicts "%tl %im %is %huo %{X-Bmpsan-Verdict}<ih %{X-Bmpsan-Codes}<ih"
AccessLog /dev/stdout verdicts
# Another service comes first, as in the configuration that c-icap ships.
Service echo srv_echo.so
Service bmpsan "$build/c_icap/srv_bmpsan.so"
bmpsan.worker "$build/bin/bmpsan"
END
  printf '%s\n' "${@:4}"
} >"$folder/c-icap.conf"
exec c-icap -N -f "$folder/c-icap.conf"
