# So that a mutant costs one small file's compilation, not a batch's.
cmake_language(DEFER CALL set_target_properties bmpsan PROPERTIES UNITY_BUILD OFF)
