# What builds and tests bmpsan where there is no apt:
#
#   conda env create -f environment.yml && conda activate bmpsan && tools/dev test
#
# conda-forge has no libspng, so the codecs are left out, and CMake fetches stb.
name: bmpsan
channels:
  - conda-forge
  - nodefaults
dependencies:
  - cxx-compiler
  - cmake >=3.25
  - git
  - ninja
  - pkg-config
  - libabseil
  - libhwy
  - nlohmann_json
  # PNG output.
  - libdeflate
  - zlib
  # The sandbox and the server.
  - libseccomp
  - libmicrohttpd
  # The tests.
  - gmock
  - gtest
  - python >=3.10
  - django
  - flask
  - jsonschema
  - numpy
  - pillow
  - prometheus_client
  - pytest
  - pyyaml
  - unzip
  - valgrind
  - zip
