// The little that the mutator needs of libstdc++, so that the fuzzing kit's
// object links into a C program. The kit hides these names from that program.

#include <cstdlib>
#include <new>

void* operator new(size_t size) {
  void* memory = std::malloc(size == 0 ? 1 : size);
  if (memory == nullptr) std::abort();
  return memory;
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, size_t) noexcept { std::free(memory); }

// std::vector calls these for a size that no memory could hold.
namespace std {
void __throw_bad_alloc() { abort(); }
void __throw_bad_array_new_length() { abort(); }
void __throw_length_error(const char*) { abort(); }
}  // namespace std
