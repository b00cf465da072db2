FROM gcr.io/oss-fuzz-base/base-builder:ubuntu-24-04
COPY . $SRC/bmpsan
RUN $SRC/bmpsan/fuzz/oss-fuzz/fetch.sh
COPY fuzz/oss-fuzz/build.sh $SRC/
WORKDIR $SRC/bmpsan
