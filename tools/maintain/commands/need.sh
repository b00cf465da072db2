# need GROUP...: install these groups of tools/maintain/packages.txt
need "$@"
