FROM gcr.io/oss-fuzz-base/base-builder:ubuntu-24-04
# For OSS-Fuzz, replace the two COPY lines with:
#   RUN git clone --depth 1 YOUR_REPOSITORY $SRC/project
#   COPY build.sh $SRC/
COPY . $SRC/project
COPY .clusterfuzzlite/build.sh $SRC/
WORKDIR $SRC/project
