# test-package npm [FOLDER|--toolchains|--bench]: test the packed tarball and the page, and a folder of answers
need browser
need_node
"$root/tools/dev" package npm
build release bmpsan_cli
user=$(mktemp -d)
trap 'rm -rf "$user"' EXIT
cp "$root"/{tests/js/*.js,examples/node/*,tools/maintain/bench/*.js} "$user"
answers=$(realpath -- "${1:-.}")

export BMPSAN_ROOT=$root
cd "$user" || exit
quiet=(--no-audit --no-fund --loglevel=error)
if [[ ${1:-} == --toolchains ]]; then
  cp "$root"/tests/js/toolchains/* .
  npm ci "${quiet[@]}"
else
  echo '{"type": "module"}' >package.json
fi
npm install --offline "${quiet[@]}" "$root"/build/js/bmpsan-*.tgz
ln -s "$root"/node_modules/{sharp,playwright-core,puppeteer-core,bmp-js,jimp,express,multer} node_modules
if [[ ${1:-} == --bench ]]; then
  node beside_jimp.js
  echo
  node stall.js
else
  node --test --test-reporter=spec ./*.test.js
  [[ ${1:---toolchains} == --toolchains ]] || node acceptance.js "$answers"
fi
