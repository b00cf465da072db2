# shellcheck shell=bash disable=SC2154
# The server's container image, as an archive for `docker load` or `podman load`.

pack_image() {
  local store=$root/build/image archive=$dist/bmpsan-server-$version-image.tar
  local buildah=(buildah --root "$store" --runroot "$store/run" --storage-driver vfs)
  build_programs x86_64
  rm -rf "$store" "$archive"
  # The OCI format has no health check.
  "${buildah[@]}" build --quiet --format docker --isolation chroot --timestamp 0 \
    --file "$root/tools/server/deploy/Containerfile" --tag bmpsan-server "$programs" >/dev/null
  "${buildah[@]}" push --quiet bmpsan-server "docker-archive:$archive:bmpsan-server:$version"
  sed "s/bmpsan-server:VERSION/bmpsan-server:$version/" \
    "$root/tools/server/deploy/kubernetes.yaml" >"$dist/bmpsan-server-kubernetes.yaml"
}
