// Sources and sinks that behave as files, pipes and full disks do.

#ifndef BMPSAN_TESTS_SUPPORT_FAKE_IO_H_
#define BMPSAN_TESTS_SUPPORT_FAKE_IO_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <limits>
#include <optional>
#include <utility>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "bmpsan/io.h"
#include "support/picture.h"

namespace bmpsan::test {

// A source that is read piece by piece. Its size stays the same even if a hook
// changes the bytes.
class FakeFile final : public Source {
 public:
  // Runs before each read, counted from 0. It may change the bytes or fail.
  using Hook = std::function<absl::Status(size_t read, Bytes& bytes)>;

  explicit FakeFile(Bytes bytes, Hook hook = nullptr)
      : bytes_(std::move(bytes)),
        size_(bytes_.size()),
        hook_(std::move(hook)) {}
  // Claims a size that it does not have the bytes for.
  FakeFile(Bytes bytes, uint64_t size)
      : bytes_(std::move(bytes)), size_(size) {}

  uint64_t size() const override { return size_; }

  absl::Status ReadAt(uint64_t offset, absl::Span<uint8_t> out) const override {
    const size_t read = reads_++;
    if (hook_) {
      if (absl::Status status = hook_(read, bytes_); !status.ok()) {
        return status;
      }
    }
    if (offset > bytes_.size() || out.size() > bytes_.size() - offset) {
      return absl::AbortedError("read past the end");
    }
    std::copy_n(bytes_.data() + offset, out.size(), out.data());
    bytes_read_ += out.size();
    return absl::OkStatus();
  }

  size_t reads() const { return reads_; }
  uint64_t bytes_read() const { return bytes_read_; }

 private:
  mutable Bytes bytes_;
  uint64_t size_;
  Hook hook_;
  mutable size_t reads_ = 0;
  mutable uint64_t bytes_read_ = 0;
};

// `source`, whose call is cancelled after so many questions.
inline CancellableSource CancelledAfter(size_t checks, const Source& source) {
  return {source, [checks]() mutable {
            if (checks == 0) return absl::CancelledError("enough");
            --checks;
            return absl::OkStatus();
          }};
}

// Fails when it would hold more than `capacity`. Aborts if the library breaks
// the contract of Sink, since it could swallow a failure.
class FakeSink : public Sink {
 public:
  explicit FakeSink(bool can_discard,
                    size_t capacity = std::numeric_limits<size_t>::max())
      : can_discard_(can_discard), capacity_(capacity) {}

  absl::Status Begin(uint64_t size) override {
    Require(!announced_, "a second Begin");
    announced_ = size;
    bytes_.reserve(static_cast<size_t>(std::min<uint64_t>(size, 1 << 24)));
    return absl::OkStatus();
  }

  absl::Status Write(absl::Span<const uint8_t> bytes) override {
    const size_t total = bytes_.size() + bytes.size();
    Require(announced_ && total <= *announced_, "more than Begin announced");
    if (total > capacity_) return absl::ResourceExhaustedError("sink is full");
    bytes_.insert(bytes_.end(), bytes.begin(), bytes.end());
    return absl::OkStatus();
  }

  bool CanDiscard() const override { return can_discard_; }

  absl::Status Discard() override {
    Require(can_discard_, "Discard on a sink that cannot");
    bytes_.clear();
    announced_.reset();
    return absl::OkStatus();
  }

  const Bytes& bytes() const { return bytes_; }
  Bytes Take() { return std::move(bytes_); }
  // Whether it holds all the bytes that Begin announced.
  bool whole() const { return announced_ == bytes_.size(); }

 private:
  static void Require(bool condition, const char* fault) {
    if (condition) return;
    std::fprintf(stderr, "broken promise: %s\n", fault);
    std::abort();
  }

  bool can_discard_;
  size_t capacity_;
  std::optional<uint64_t> announced_;
  Bytes bytes_;
};

}  // namespace bmpsan::test

#endif  // BMPSAN_TESTS_SUPPORT_FAKE_IO_H_
