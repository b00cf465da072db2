// The memory that a parent shares with one worker. Large inputs and outputs
// cross through it, in slots of a fixed size. Each worker has a new file.

#ifndef BMPSAN_SANDBOX_SHARED_MEMORY_H_
#define BMPSAN_SANDBOX_SHARED_MEMORY_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "absl/status/statusor.h"
#include "bmpsan/unique_fd.h"
#include "bytes/span.h"

namespace bmpsan::sandbox {

inline constexpr uint32_t kInputSlots = 6;
inline constexpr uint32_t kOutputSlots = 4;
inline constexpr uint32_t kAllSlots = kInputSlots + kOutputSlots;
// The fuzzers use smaller slots, so that small inputs reach this code.
inline constexpr size_t kSlotSize = size_t{256} << 10;
inline constexpr size_t kSharedSize = kAllSlots * kSlotSize;

// The input's slots, which a worker may only read, come first. mremap grows a
// mapping only at its end, so the writable one can never cover them.
class Slots {
 public:
  explicit Slots(MutableBytes memory) : memory_(memory) {}

  MutableBytes input(uint32_t index) const { return At(index); }
  MutableBytes output(uint32_t index) const { return At(kInputSlots + index); }

 private:
  MutableBytes At(uint32_t index) const {
    const size_t size = memory_.size() / kAllSlots;
    return memory_.subspan(index * size, size);
  }

  MutableBytes memory_;
};

// Copies as many bytes as fit, and returns their number. For more than 2 KiB
// glibc would use `rep movsb`. On Zen 3 that is ten times slower when the
// target's offset in its page is just above the source's, as it is here.
inline size_t CopyInPieces(Bytes from, MutableBytes to) {
  constexpr size_t kPiece = 2048;
  const size_t count = std::min(from.size(), to.size());
  for (size_t at = 0; at < count; at += kPiece) {
    const Bytes piece = from.first(count).subspan(at).at_most(kPiece);
    CopyBytes(piece, to.subspan(at));
  }
  return count;
}

// The file is sealed at its size, so that no access to it can fault. It takes
// no memory until it is used. After a failure it is invalid, and errno is set.
// Under too low a limit on file size it is empty, and cannot be mapped; the
// caller must ignore SIGXFSZ.
UniqueFd CreateSharedFile();

// Maps the file until the process ends, with the input's slots read-only.
absl::StatusOr<Slots> MapInWorker(const UniqueFd& file);

// The parent's view. It is mapped only once a large file needs it.
class SharedMemory {
 public:
  explicit SharedMemory(UniqueFd file) : file_(std::move(file)) {}
  SharedMemory(const SharedMemory&) = delete;
  SharedMemory& operator=(const SharedMemory&) = delete;
  ~SharedMemory();

  absl::StatusOr<Slots> Use();
  // Zeroes the slots, so that a reused worker finds nothing of the last file.
  void Wipe();

 private:
  UniqueFd file_;
  MutableBytes mapped_;
  bool used_ = false;
};

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_SHARED_MEMORY_H_
