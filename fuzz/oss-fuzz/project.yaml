# On enrolment, add homepage, main_repo and primary_contact. This lists only what
# `tools/dev verify oss-fuzz` builds and runs.
language: c++
# OSS-Fuzz checks that the Dockerfile's tag is the same.
base_os_version: ubuntu-24-04
fuzzing_engines:
  - libfuzzer
sanitizers:
  - address
  - memory
  - undefined
architectures:
  - x86_64
  - i386
