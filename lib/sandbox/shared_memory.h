// The memory file that holds the slots.

#ifndef BMPSAN_SANDBOX_SHARED_MEMORY_H_
#define BMPSAN_SANDBOX_SHARED_MEMORY_H_

#include <unistd.h>

#include <array>
#include <memory>
#include <utility>

#include "absl/status/statusor.h"
#include "bytes/span.h"
#include "sandbox/private_fd.h"
#include "sandbox/slots.h"

namespace bmpsan::sandbox {

// Maps the file until the process ends, with the input's slots read-only.
absl::StatusOr<Slots> MapInWorker(int file);

// The parent's file and its view of it, which a fork does not inherit. New
// pages cost more than all else that is done to a picture, so it is lent to one
// worker after another.
class SharedMemory {
 public:
  // The file is sealed at its size, and takes no memory until it is used. Under
  // too low a limit on file size it is empty, and the slots are not shared.
  static absl::StatusOr<std::unique_ptr<SharedMemory>> Create();

  SharedMemory(PrivateFd file, Slots slots)
      : file_(std::move(file)), slots_(slots) {}
  SharedMemory(const SharedMemory&) = delete;
  SharedMemory& operator=(const SharedMemory&) = delete;
  ~SharedMemory();

  const PrivateFd& file() const { return file_; }
  Slots slots() const { return slots_; }

  // Allocates the pages of `part`, which begins where a slot does. Touching any
  // other page raises SIGBUS if the system has no memory left for it.
  absl::Status Reserve(Bytes part);

 private:
  PrivateFd file_;
  Slots slots_;
  // How many bytes are reserved, counted from the start of each slot.
  std::array<size_t, kAllSlots> reserved_ = {};
  pid_t owner_ = getpid();
};

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_SHARED_MEMORY_H_
