FROM gcr.io/oss-fuzz-base/base-builder:ubuntu-24-04
# On enrolment, give this the repository's address as its default.
ARG BMPSAN_REPOSITORY
RUN git clone --depth 1 "${BMPSAN_REPOSITORY:?}" $SRC/bmpsan
RUN $SRC/bmpsan/fuzz/oss-fuzz/fetch.sh
WORKDIR $SRC/bmpsan
COPY build.sh $SRC/
