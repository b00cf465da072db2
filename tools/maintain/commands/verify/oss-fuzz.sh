# verify oss-fuzz [BUILD...]: build all from source as OSS-Fuzz does, and run each target
llvm=19
home=$root/build/oss-fuzz

# OSS-Fuzz's flags, from its images base-clang and base-builder. It also turns
# some errors of old C code back into warnings, which nothing here needs.
common="-O1 -fno-omit-frame-pointer -gline-tables-only -DFUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION"
fatal=array-bounds,bool,builtin,enum,function,integer-divide-by-zero,null,object-size,return
fatal+=,returns-nonnull-attribute,shift,signed-integer-overflow,unreachable,vla-bound,vptr
feedback=-fsanitize=fuzzer-no-link
declare -A flags=(
  [address]="-fsanitize=address -fsanitize-address-use-after-scope $feedback"
  [undefined]="-fsanitize=$fatal,unsigned-integer-overflow -fno-sanitize-recover=$fatal $feedback"
  [memory]="-fsanitize=memory -fsanitize-memory-track-origins $feedback"
  [coverage]="-fprofile-instr-generate -fcoverage-mapping -pthread -Wl,--no-as-needed -Wl,-ldl -Wl,-lm"
)
flags[i386]="-m32 ${flags[address]}"
export UBSAN_OPTIONS=silence_unsigned_overflow=1:print_stacktrace=1

(($#)) || set -- address undefined memory coverage i386
for name; do
  [[ -v flags[$name] ]] || die "the builds are: ${!flags[*]}"
done
need oss-fuzz
export PATH=/usr/lib/llvm-$llvm/bin:$PATH CC=clang CXX=clang++ CMAKE_BUILD_PARALLEL_LEVEL=$jobs
export SRC=$home/src
"$root/tools/maintain/debian_sources.sh" "$SRC" "llvm-toolchain-$llvm"
ln -sfn "$root" "$SRC/bmpsan"

# build_libcxx BUILD: sets `libcxx` to a static libc++ that suits it. Debian's own
# would displace the default Clang's, and has no MSan.
build_libcxx() {
  local kind=$1 options=()
  case $kind in
    memory) options=(-DLLVM_USE_SANITIZER=Memory) ;;
    i386) options=(-DCMAKE_{C,CXX}_FLAGS=-m32) ;;
    *) kind=plain ;;
  esac
  libcxx=$home/libc++-$kind
  [[ ! $libcxx/lib/libc++.a -nt $SRC/unpacked ]] || return 0
  rm -rf "$libcxx"
  CFLAGS='' CXXFLAGS='' cmake -S "$SRC/llvm/runtimes" -B "$libcxx" -G Ninja -Wno-dev \
    --log-level=WARNING -DCMAKE_BUILD_TYPE=Release -DLLVM_ENABLE_RUNTIMES='libcxx;libcxxabi' \
    -DLIBCXX{,ABI}_ENABLE_SHARED=OFF -DLIBCXX_ENABLE_STATIC_ABI_LIBRARY=ON \
    -DLIBCXXABI_USE_LLVM_UNWINDER=OFF -DCMAKE_POSITION_INDEPENDENT_CODE=ON \
    -D{LLVM,LIBCXX,LIBCXXABI}_INCLUDE_TESTS=OFF -DLIBCXX_INCLUDE_BENCHMARKS=OFF "${options[@]}"
  cmake --build "$libcxx" --target cxx_static
}

# run_briefly TARGET: on all its seeds, and on what libFuzzer first makes of them.
run_briefly() {
  local fuzzer=$OUT/$1_fuzzer
  [[ -x $fuzzer ]] || die "the $name build left out $1"
  # The machines that run the fuzzers have none of the libraries.
  ! llvm-readelf --needed-libs "$fuzzer" | grep '\.so' |
    grep -Ev '^ *(ld-linux|lib(c|dl|gcc_s|m|resolv|stdc\+\+)\.so)' || die "$1 needs that library"
  printf '%-10s ' "$name"
  BMPSAN_ENGINE=libfuzzer LLVM_PROFILE_FILE=$WORK/corpus/$1.profraw \
    "$root/tools/maintain/run_fuzzer.sh" 1 "$WORK/corpus" "$fuzzer"
}

# require_symbol PATTERN WHAT: a change of flags can drop such checks silently.
require_symbol() {
  grep -q "$1" <(llvm-nm "$WORK/bmpsan/lib/libbmpsan.a") || die "the $name build lacks $2"
}

report_codec_coverage() {
  local folder
  llvm-profdata merge -sparse "$WORK/corpus/codecs.profraw" -o "$WORK/codecs.profdata"
  for folder in libjpeg-turbo libspng lcms2 zlib; do
    llvm-cov report -instr-profile "$WORK/codecs.profdata" "$OUT/codecs_fuzzer" "$SRC/$folder" |
      awk -v folder=$folder '$1 == "TOTAL" { lines = $8 - $9 }
        END { print "codecs ran", lines + 0, "lines of", folder; exit !lines }'
  done
}

for name; do
  build_libcxx "$name"
  export WORK=$home/$name/work OUT=$home/$name/out
  export CFLAGS="$common ${flags[$name]} -Wno-unused-command-line-argument"
  export CXXFLAGS="$CFLAGS -stdlib=libc++ -stdlib++-isystem $libcxx/include/c++/v1 -L$libcxx/lib"
  # Debian's libFuzzer, unlike OSS-Fuzz's, needs libstdc++, which is built without
  # MSan. --exclude-libs hides our libc++ from libstdc++, which would otherwise call
  # our instrumented __dynamic_cast and cause a false report.
  export LIB_FUZZING_ENGINE="-fsanitize=fuzzer;-lc++;-l:libstdc++.so.6;-Wl,--exclude-libs,libc++.a"
  rm -rf "$OUT" "$WORK/corpus"
  mkdir -p "$WORK" "$OUT"
  "$root/fuzz/oss-fuzz/build.sh"

  # libc++ tags its functions with the hardening mode: s is the extensive one.
  require_symbol 'B8se[0-9]' "libc++'s assertions"
  [[ $name != undefined ]] ||
    require_symbol __ubsan_handle_implicit_conversion_abort "the integer checks"
  for target in $(basename -s .cc "$root"/fuzz/targets/*.cc); do run_briefly "$target"; done
  [[ $name != coverage ]] || report_codec_coverage
done
