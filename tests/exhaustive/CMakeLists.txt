add_executable(exhaust headers.cc main.cc masks.cc rle.cc sweep.cc)
target_link_libraries(exhaust PRIVATE bmpsan_harness)
set_target_properties(exhaust PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
# Unlike other test code, it runs for minutes.
target_compile_options(exhaust PRIVATE $<$<CONFIG:Release>:-O2>)

# Slices of what `tools/dev verify exhaustive` runs whole. A prime step meets
# every value of every choice.
add_test(NAME exhaustive_rle COMMAND exhaust rle 2003)
add_test(NAME exhaustive_headers COMMAND exhaust headers 997)
add_test(NAME exhaustive_masks COMMAND exhaust masks 211)
