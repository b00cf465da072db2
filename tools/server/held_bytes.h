#ifndef BMPSAN_TOOLS_SERVER_HELD_BYTES_H_
#define BMPSAN_TOOLS_SERVER_HELD_BYTES_H_

#include <cstddef>
#include <cstdint>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "bmpsan/io.h"
#include "server/clients.h"
#include "server/mapping.h"

namespace bmpsan::server {

// A body or a picture, which counts towards the total that the server may hold.
// Where there is no room for it, a call fails with kUnavailable.
class HeldBytes {
 public:
  HeldBytes(Clients& clients, MappingPool& pool, Client& owner)
      : clients_(clients), pool_(pool), owner_(owner) {}
  HeldBytes(const HeldBytes&) = delete;
  HeldBytes& operator=(const HeldBytes&) = delete;
  ~HeldBytes() { Clear(); }

  // Makes sure of room for `size` bytes in all. `request_size` is as for
  // Clients::Reserve.
  absl::Status Reserve(uint64_t size, uint64_t request_size);
  // Fails unless the room has been reserved.
  absl::Status Append(absl::string_view bytes);
  void Clear();

  absl::string_view view() const { return {memory_.data(), size_}; }

 private:
  Clients& clients_;
  MappingPool& pool_;
  Client& owner_;
  Mapping memory_;
  size_t lent_size_ = 0;
  size_t size_ = 0;
  uint64_t reserved_ = 0;
};

// Begin and CountMemory fail with kResourceExhausted if the request's body, its
// picture and the PNG encoder together take more than one request may.
class HeldSink final : public Sink {
 public:
  HeldSink(HeldBytes& bytes, Clients& clients, Client& owner,
           uint64_t body_size)
      : bytes_(bytes),
        clients_(clients),
        owner_(owner),
        body_size_(body_size) {}
  HeldSink(const HeldSink&) = delete;
  HeldSink& operator=(const HeldSink&) = delete;
  ~HeldSink() override;

  absl::Status Begin(uint64_t size) override;
  absl::Status Write(absl::Span<const uint8_t> bytes) override;
  bool CanDiscard() const override { return true; }
  absl::Status Discard() override;
  absl::Status CountMemory(uint64_t size) override;

 private:
  absl::Status CheckFits(uint64_t size) const;

  HeldBytes& bytes_;
  Clients& clients_;
  Client& owner_;
  uint64_t body_size_;
  uint64_t encoder_size_ = 0;
};

}  // namespace bmpsan::server

#endif  // BMPSAN_TOOLS_SERVER_HELD_BYTES_H_
