# generate manuals: write the options into the docs, the man pages and the bindings
need build
build release make_manuals
"$root/build/release/maintain/make_manuals" write "$root"
