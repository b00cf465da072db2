bmpsan_add_test(sandbox_test
  SOURCES confinement_test.cc host_process_test.cc main.cc protocol_test.cc
          remote_sink_test.cc sandbox_test.cc selector_test.cc shared_memory_test.cc
  LIBRARIES bmpsan::sandbox bmpsan_common bmpsan_protocol bmpsan_harness)
target_compile_definitions(sandbox_test PRIVATE
  BMPSAN_SEEDS="${PROJECT_SOURCE_DIR}/seeds")
