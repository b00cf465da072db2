// The memory that a parent shares with one worker at a time. The input and the
// output cross through it, in slots of a fixed size.

#ifndef BMPSAN_SANDBOX_SHARED_MEMORY_H_
#define BMPSAN_SANDBOX_SHARED_MEMORY_H_

#include <cstddef>
#include <cstdint>
#include <memory>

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

  MutableBytes inputs() const {
    return memory_.first(kInputSlots * slot_size());
  }
  MutableBytes outputs() const {
    return memory_.last(kOutputSlots * slot_size());
  }
  MutableBytes input(uint32_t index) const { return At(inputs(), index); }
  MutableBytes output(uint32_t index) const { return At(outputs(), index); }

 private:
  size_t slot_size() const { return memory_.size() / kAllSlots; }
  MutableBytes At(MutableBytes slots, uint32_t index) const {
    return slots.subspan(index * slot_size(), slot_size());
  }

  MutableBytes memory_;
};

// Maps the file until the process ends, with the input's slots read-only.
absl::StatusOr<Slots> MapInWorker(const UniqueFd& file);

// The parent's file and its view of it. New pages cost more than all else that
// is done to a picture, so it is lent to one worker after another.
class SharedMemory {
 public:
  // The file is sealed at its size, so that no access to it can fault. It takes
  // no memory until it is used.
  static absl::StatusOr<std::unique_ptr<SharedMemory>> Create();

  explicit SharedMemory(UniqueFd file);
  SharedMemory(const SharedMemory&) = delete;
  SharedMemory& operator=(const SharedMemory&) = delete;
  ~SharedMemory();

  const UniqueFd& file() const { return file_; }
  // Under too low a limit on file size there are none.
  absl::StatusOr<Slots> slots() const;

 private:
  UniqueFd file_;
  absl::StatusOr<MutableBytes> mapped_;
};

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_SHARED_MEMORY_H_
