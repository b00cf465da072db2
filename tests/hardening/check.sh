#!/usr/bin/env bash
# check.sh PROGRAM: fails unless it has each hardening that SECURITY.md names.
set -euo pipefail

facts=$(LC_ALL=C readelf --wide --program-headers --dynamic --syms "$1")
status=0
expect() {
  grep -Eq "$2" <<<"$facts" || { echo "$1 is missing" >&2 && status=1; }
}

expect "PIE" 'FLAGS_1.* PIE'
expect "RELRO" 'GNU_RELRO'
expect "immediate binding" 'FLAGS.* (BIND_)?NOW'
expect "a stack that is not executable" 'GNU_STACK.* RW +0x'
expect "the stack protector" '__stack_chk_fail'
expect "fortify" '__[a-z]+_chk@'
expect "library assertions" '__glibcxx_assert_fail'
exit "$status"
