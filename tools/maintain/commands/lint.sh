# lint [--fix]: run shellcheck, flake8, mypy, ESLint, tsc and clang-format, or apply the last
need lint

# sources PATTERN...: the project's files with such names, each ended by a NUL.
sources() {
  local pattern names=(-false)
  for pattern; do names+=(-o -name "$pattern"); done
  find "$root" \( -path "$root/build" -o -name .git -o -name node_modules \) -prune -o \
    -type f \( "${names[@]}" \) -print0 | sort -z
}

if [[ ${1:-} == --fix ]]; then
  sources '*.c' '*.cc' '*.h' | xargs -0 clang-format -i
  exit
fi
need_node
cd "$root" || exit

sources '*.c' '*.cc' '*.h' | xargs -0 clang-format --dry-run --Werror
sources '*.sh' | xargs -0 shellcheck tools/dev .ci/run tools/common/completion/bash.in
sources '*.py' | xargs -0 -r flake8
npx eslint .
npx tsc

# Tests need no annotations, so mypy leaves them out.
typed=()
while IFS= read -r -d '' file; do
  [[ ${file#"$root"} == */tests/* ]] || typed+=("$file")
done < <(sources '*.py')
mypy --strict --cache-dir build/mypy "${typed[@]}"
