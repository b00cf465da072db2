#include "server/mapping.h"

#include <sys/mman.h>

#include <algorithm>

namespace bmpsan::server {

Mapping::~Mapping() {
  if (data_ != nullptr) munmap(data_, size_);
}

bool Mapping::Grow(size_t size) {
  constexpr size_t kSmallest = size_t{64} << 10;
  if (size <= size_) return true;
  size = std::max({size, 2 * size_, kSmallest});
  void* start = data_ != nullptr ? mremap(data_, size_, size, MREMAP_MAYMOVE)
                                 : mmap(nullptr, size, PROT_READ | PROT_WRITE,
                                        MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED) return false;
  // With huge pages, one byte that is written could take 2 MiB.
  if (data_ == nullptr) madvise(start, size, MADV_NOHUGEPAGE);
  data_ = static_cast<char*>(start);
  size_ = size;
  return true;
}

Mapping MappingPool::Borrow() {
  const std::lock_guard lock(mutex_);
  if (idle_.empty()) return {};
  Mapping mapping = std::move(idle_.back());
  idle_.pop_back();
  return mapping;
}

void MappingPool::Return(Mapping mapping, size_t lent_size) {
  const std::lock_guard lock(mutex_);
  kept_ -= lent_size;
  if (mapping.size() == 0 || mapping.size() > max_kept_ - kept_) return;
  kept_ += mapping.size();
  idle_.push_back(std::move(mapping));
}

void MappingPool::Trim() {
  std::vector<Mapping> unused;  // Unmapped after the lock is released.
  const std::lock_guard lock(mutex_);
  unused.swap(idle_);
  for (const Mapping& mapping : unused) kept_ -= mapping.size();
}

}  // namespace bmpsan::server
