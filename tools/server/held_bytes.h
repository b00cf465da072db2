#ifndef BMPSAN_TOOLS_SERVER_HELD_BYTES_H_
#define BMPSAN_TOOLS_SERVER_HELD_BYTES_H_

#include <cstddef>
#include <cstdint>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "bmpsan/io.h"
#include "server/clients.h"

namespace bmpsan::server {

// A body or a picture, which counts towards the total that the server may hold.
// Where there is no room for it, a call fails with kUnavailable.
class HeldBytes {
 public:
  HeldBytes(Clients& clients, Client& owner)
      : clients_(clients), owner_(owner) {}
  HeldBytes(const HeldBytes&) = delete;
  HeldBytes& operator=(const HeldBytes&) = delete;
  ~HeldBytes() { Clear(); }

  // Makes sure of room for `size` bytes in all.
  absl::Status Reserve(uint64_t size);
  absl::Status Append(absl::string_view bytes);
  void Clear();

  absl::string_view view() const { return {data_, size_}; }

 private:
  Clients& clients_;
  Client& owner_;
  char* data_ = nullptr;
  size_t size_ = 0;
  uint64_t reserved_ = 0;
  size_t capacity_ = 0;
};

class HeldSink final : public Sink {
 public:
  // A picture of over `max_size` fails with kResourceExhausted.
  HeldSink(HeldBytes& bytes, uint64_t max_size)
      : bytes_(bytes), max_size_(max_size) {}

  absl::Status Begin(uint64_t size) override;
  absl::Status Write(absl::Span<const uint8_t> bytes) override;
  bool CanDiscard() const override { return true; }
  absl::Status Discard() override;

 private:
  HeldBytes& bytes_;
  uint64_t max_size_;
};

}  // namespace bmpsan::server

#endif  // BMPSAN_TOOLS_SERVER_HELD_BYTES_H_
