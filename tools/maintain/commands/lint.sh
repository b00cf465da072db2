# lint: run clang-format, shellcheck, flake8, mypy, ESLint and tsc
need lint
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
if ((${#typed[@]})); then
  mypy --strict --cache-dir build/mypy "${typed[@]}"
fi
