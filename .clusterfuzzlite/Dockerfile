FROM gcr.io/oss-fuzz-base/base-builder:v1
COPY fuzz/oss-fuzz/fetch.sh fuzz/oss-fuzz/sources.txt fuzz/oss-fuzz/build.sh $SRC/
RUN $SRC/fetch.sh
COPY . $SRC/bmpsan
WORKDIR $SRC/bmpsan
