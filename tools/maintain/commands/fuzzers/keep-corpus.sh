# fuzzers keep-corpus [TARGET]: merge what the fuzzers have found into seeds/corpus
target=${1:-all}
most_bytes=3000000
# shellcheck source=/dev/null
source "$root/tools/maintain/fuzzers.sh"

# Keeps the smallest inputs that reach an edge which the seeds do not.
keep() {
  local kept=$home/kept/$name
  rm -rf "$kept"
  mkdir -p "$kept" "$root/seeds/corpus"
  unzip -qoj "$1_seed_corpus.zip" -d "$kept"
  find "$kept" -regextype posix-extended -regex '.*/[0-9a-f]{40}' -delete
  "$1" -merge=1 -use_counters=0 -timeout=25 "$kept" "$2" 2>"$1.log" || return
  find "$kept" -type f -regextype posix-extended ! -regex '.*/[0-9a-f]{40}' -delete
  tar -cJf "$root/seeds/corpus/$name.tar.xz" -C "$kept" \
    --sort=name --mtime=@0 --owner=0 --group=0 --numeric-owner .
  echo "$(find "$kept" -type f | wc -l) files"
}

for_each_fuzzer keep
bytes=$(for archive in "$root"/seeds/corpus/*; do tar -xOf "$archive"; done | wc -c)
echo "seeds/corpus unpacks to $bytes bytes"
((bytes <= most_bytes)) || die "that is over $most_bytes"
