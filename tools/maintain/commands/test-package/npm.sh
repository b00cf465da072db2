# test-package npm [FOLDER|--bench]: test the packed tarball and the page, and a folder of answers
need browser
need_node
"$root/tools/dev" package npm
build release bmpsan_cli
user=$(mktemp -d)
trap 'rm -rf "$user"' EXIT
cp "$root"/{tests/js/*,examples/node/*,tools/maintain/bench/beside_jimp.js} "$user"
answers=$(realpath -- "${1:-.}")

export BMPSAN_ROOT=$root
cd "$user" || exit
echo '{"type": "module"}' >package.json
npm install --offline --no-audit --no-fund --loglevel=error "$root"/build/js/bmpsan-*.tgz
ln -s "$root"/node_modules/{sharp,playwright-core,bmp-js,jimp} node_modules
if [[ ${1:-} == --bench ]]; then
  node beside_jimp.js
else
  node --test --test-reporter=spec ./*.test.js
  (($# == 0)) || node acceptance.js "$answers"
fi
