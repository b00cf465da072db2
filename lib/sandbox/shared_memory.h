// The file behind a worker's slots. Each worker has a new one.

#ifndef BMPSAN_SANDBOX_SHARED_MEMORY_H_
#define BMPSAN_SANDBOX_SHARED_MEMORY_H_

#include <utility>

#include "absl/status/statusor.h"
#include "bmpsan/unique_fd.h"
#include "sandbox/slots.h"

namespace bmpsan::sandbox {

// Sealed at its size, so that no access to it can fault. It takes no memory
// until it is used. Invalid, with errno set, after a failure.
UniqueFd CreateSharedFile();

// Maps it for good, with the input's slots read-only.
absl::StatusOr<Slots> MapInWorker(const UniqueFd& file);

// The parent's view. It is mapped only once a large file needs it.
class SharedMemory {
 public:
  explicit SharedMemory(UniqueFd file) : file_(std::move(file)) {}
  SharedMemory(const SharedMemory&) = delete;
  SharedMemory& operator=(const SharedMemory&) = delete;
  ~SharedMemory();

  absl::StatusOr<Slots> Use();
  // Leaves nothing of the last file for the next.
  void Wipe();

 private:
  UniqueFd file_;
  MutableBytes mapped_;
  bool used_ = false;
};

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_SHARED_MEMORY_H_
