# For OSS-Fuzz, add homepage, main_repo and primary_contact.
language: c++
base_os_version: ubuntu-24-04
fuzzing_engines: [libfuzzer]
sanitizers: [address, memory, undefined]
