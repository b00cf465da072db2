// The library's only way to the caller's Source.

#ifndef BMPSAN_BYTES_INPUT_H_
#define BMPSAN_BYTES_INPUT_H_

#include <cstddef>
#include <cstdint>
#include <optional>

#include "absl/status/status.h"
#include "bmpsan/io.h"
#include "bytes/reader.h"
#include "bytes/span.h"

namespace bmpsan {

// A source with its size fixed, and its first failure remembered.
//
// After a failure every read gives zeros, so parsers need no error paths. The
// pipeline asks for status() before it writes or reports anything.
class Input {
 public:
  Input(const Source& source, size_t band_size);
  // For a source that is a view of `under`. The two fail together.
  Input(const Source& view, Input& under);

  Input(const Input&) = delete;
  Input& operator=(const Input&) = delete;

  uint64_t size() const { return size_; }
  size_t band_size() const { return band_size_; }
  bool can_change() const { return !memory_.has_value(); }
  const absl::Status& status() const { return status_; }

  // The same, after asking the caller's source whether the call is cancelled.
  // Loops over bands use this one.
  const absl::Status& CheckCancelled() const {
    if (status_.ok()) status_ = callers_source_.CheckCancelled();
    return status_;
  }

  // Does nothing after the first failure.
  void Fail(const absl::Status& status) { status_.Update(status); }

 private:
  friend class Window;

  const Source& source_;
  const Source& callers_source_ = source_;
  std::optional<Bytes> memory_;
  uint64_t size_;
  size_t band_size_;
  absl::Status own_status_;
  absl::Status& status_ = own_status_;
};

// Shows one range of the input at a time.
class Window {
 public:
  // A read from a file fetches at least `read_ahead` bytes.
  explicit Window(Input& input, size_t read_ahead = 0)
      : input_(input), read_ahead_(read_ahead) {}

  const Input& input() const { return input_; }

  // The `length` bytes at `offset`, cut short at the end of the input. Valid
  // until the next call.
  Reader View(uint64_t offset, size_t length) {
    return ViewAtLeast(offset, length).Take(length);
  }

  // The same, and whatever after it is already at hand.
  Reader ViewAtLeast(uint64_t offset, size_t length);

 private:
  void Fetch(uint64_t offset, size_t length);

  Input& input_;
  size_t read_ahead_;
  Buffer buffer_;
  Reader held_;
};

}  // namespace bmpsan

#endif  // BMPSAN_BYTES_INPUT_H_
