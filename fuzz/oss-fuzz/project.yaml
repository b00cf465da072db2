# On enrolment, add homepage, main_repo and primary_contact. This lists only what
# `tools/dev fuzzers oss-fuzz` builds and runs.
language: c++
fuzzing_engines:
  - libfuzzer
sanitizers:
  - address
  - memory
  - undefined
architectures:
  - x86_64
  - i386
