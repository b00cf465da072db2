#ifndef BMPSAN_LIB_PYTHON_MEMORY_IO_H_
#define BMPSAN_LIB_PYTHON_MEMORY_IO_H_

#include <algorithm>
#include <cstdint>
#include <new>
#include <span>

#include "bmpsan/io.h"
#include "gil.h"
#include "object.h"

namespace bmpsan::python {

// Memory that another thread may write to, and so is never read in place.
class ChangingSource final : public Source {
 public:
  explicit ChangingSource(const MemorySource& memory) : memory_(memory) {}

  uint64_t size() const override { return memory_.size(); }
  absl::Status ReadAt(uint64_t offset, absl::Span<uint8_t> out) const override {
    return memory_.ReadAt(offset, out);
  }

 private:
  const MemorySource& memory_;
};

// Fills a new bytes object, so that the output is never held twice.
class BytesSink final : public Sink {
 public:
  BytesSink(Object& bytes, ReleasedGil& gil) : bytes_(bytes), gil_(gil) {}

  absl::Status Begin(uint64_t size) override {
    if (size > PY_SSIZE_T_MAX) throw std::bad_alloc();
    gil_.WithGil([&] {
      bytes_.reset(
          PyBytes_FromStringAndSize(nullptr, static_cast<Py_ssize_t>(size)));
      PyErr_Clear();
      if (bytes_) {
// SAFETY: the object was made with this size.
#pragma clang unsafe_buffer_usage begin
        unwritten_ = {
            reinterpret_cast<uint8_t*>(PyBytes_AsString(bytes_.get())),
            static_cast<size_t>(size)};
#pragma clang unsafe_buffer_usage end
      }
    });
    if (!bytes_) throw std::bad_alloc();
    return absl::OkStatus();
  }

  absl::Status Write(absl::Span<const uint8_t> bytes) override {
    if (bytes.size() > unwritten_.size()) {
      return absl::InternalError("the output is longer than was announced");
    }
    // In GCC 12, std::ranges::copy would copy a byte at a time.
    if (bytes.data() != unwritten_.data()) {
      std::copy(bytes.begin(), bytes.end(), unwritten_.data());
    }
    unwritten_ = unwritten_.subspan(bytes.size());
    return absl::OkStatus();
  }

  absl::Span<uint8_t> Lend(size_t size) override {
    return {unwritten_.data(), std::min(size, unwritten_.size())};
  }

  // Nobody sees the object unless it is written whole after the last Begin.
  bool CanDiscard() const override { return true; }
  absl::Status Discard() override { return absl::OkStatus(); }

 private:
  Object& bytes_;
  ReleasedGil& gil_;
  std::span<uint8_t> unwritten_;
};

}  // namespace bmpsan::python

#endif  // BMPSAN_LIB_PYTHON_MEMORY_IO_H_
