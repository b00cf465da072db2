# readers [openers|png] [--quick]: try defused files on PHP, V8, unzip and others
need build readers
need_conda php7 php=7.3
build release bmpsan_cli
programs=("$root/build/release/bin/bmpsan" "$root/build/conda/php7/bin/php")
if [[ ${1:-} == openers ]]; then
  need_node
  run_module readers.openers "${programs[@]}" "${@:2}"
else
  [[ " $* " == *" --quick "* ]] || need browser
  if [[ ${1:-} == png ]]; then
    run_module readers.png "${programs[0]}" "${@:2}"
  else
    run_module readers "${programs[@]}" "$@"
  fi
fi
