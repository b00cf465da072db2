// Memory for bodies and pictures. It comes straight from the kernel, because
// malloc keeps freed blocks, and nothing bounds how many.

#ifndef BMPSAN_TOOLS_SERVER_MAPPING_H_
#define BMPSAN_TOOLS_SERVER_MAPPING_H_

#include <cstddef>
#include <cstdint>
#include <mutex>
#include <utility>
#include <vector>

namespace bmpsan::server {

// An anonymous mapping. Only the pages that have been written take memory.
class Mapping {
 public:
  Mapping() = default;
  Mapping(Mapping&& other) noexcept { *this = std::move(other); }
  Mapping& operator=(Mapping&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~Mapping();

  // Makes it at least `size` bytes long, and copies nothing.
  bool Grow(size_t size);

  char* data() const { return data_; }
  size_t size() const { return size_; }

 private:
  char* data_ = nullptr;
  size_t size_ = 0;
};

// Keeps some mappings for later requests, since page faults are a request's
// largest cost. Safe to share between threads.
class MappingPool {
 public:
  // A mapping counts towards `max_kept` also while it is lent, because its
  // borrower may use, and so reserve, only a little of it.
  explicit MappingPool(uint64_t max_kept) : max_kept_(max_kept) {}

  // It may be empty. `lent_size` is the size that it had when it was borrowed.
  Mapping Borrow();
  void Return(Mapping mapping, size_t lent_size);

  // Gives those that are not lent back to the kernel.
  void Trim();

 private:
  const uint64_t max_kept_;
  std::mutex mutex_;
  uint64_t kept_ = 0;
  std::vector<Mapping> idle_;
};

}  // namespace bmpsan::server

#endif  // BMPSAN_TOOLS_SERVER_MAPPING_H_
