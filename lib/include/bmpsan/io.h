// Where bytes come from and where they go.

#ifndef BMPSAN_IO_H_
#define BMPSAN_IO_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"

#pragma GCC visibility push(default)
namespace bmpsan {

// An input of known size that can be read in any order, and more than once.
class Source {
 public:
  virtual ~Source() = default;

  // Asked for once in each call to the library.
  virtual uint64_t size() const = 0;

  // Fills all of `out` from `offset`, or fails.
  virtual absl::Status ReadAt(uint64_t offset,
                              absl::Span<uint8_t> out) const = 0;

  // The whole input, if it lies in memory and cannot change. It is then read in
  // place, and ReadAt is not called.
  virtual std::optional<absl::Span<const uint8_t>> memory() const {
    return std::nullopt;
  }

  // Lets the caller end a call early: a failure, such as kCancelled, becomes
  // the call's result. It is asked between bands of rows, and every 50 ms while
  // a sandbox waits for its worker, so it must be cheap.
  virtual absl::Status CheckCancelled() const { return absl::OkStatus(); }
};

// Bytes that the caller keeps alive and unchanged. Do not pass a mapped file
// that someone else can write to; use FileSource.
class MemorySource final : public Source {
 public:
  explicit MemorySource(absl::Span<const uint8_t> bytes) : bytes_(bytes) {}
  explicit MemorySource(absl::string_view bytes)
      : bytes_(reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size()) {}

  uint64_t size() const override { return bytes_.size(); }
  absl::Status ReadAt(uint64_t offset, absl::Span<uint8_t> out) const override;
  std::optional<absl::Span<const uint8_t>> memory() const override {
    return bytes_;
  }

 private:
  absl::Span<const uint8_t> bytes_;
};

// A regular file, read in bands from its first byte. It may shrink or change
// meanwhile. The descriptor stays the caller's, and its position is not moved.
class FileSource final : public Source {
 public:
  // Fails for a pipe, a device or a folder.
  static absl::StatusOr<FileSource> FromDescriptor(int fd);

  uint64_t size() const override { return size_; }
  absl::Status ReadAt(uint64_t offset, absl::Span<uint8_t> out) const override;

 private:
  FileSource(int fd, uint64_t size) : fd_(fd), size_(size) {}

  int fd_;
  uint64_t size_;
};

// Another source, which must outlive this one, with a way to cancel its call.
// `check` is asked as CheckCancelled is.
class CancellableSource final : public Source {
 public:
  CancellableSource(const Source& source, std::function<absl::Status()> check)
      : source_(&source), check_(std::move(check)) {}

  uint64_t size() const override { return source_->size(); }
  absl::Status ReadAt(uint64_t offset, absl::Span<uint8_t> out) const override {
    return source_->ReadAt(offset, out);
  }
  std::optional<absl::Span<const uint8_t>> memory() const override {
    return source_->memory();
  }
  absl::Status CheckCancelled() const override {
    const absl::Status status = source_->CheckCancelled();
    return status.ok() ? check_() : status;
  }

 private:
  const Source* source_;
  std::function<absl::Status()> check_;
};

// Takes one output file, in order.
class Sink {
 public:
  virtual ~Sink() = default;

  // Called before the first Write, with the exact size of the file.
  virtual absl::Status Begin(uint64_t /*size*/) { return absl::OkStatus(); }

  virtual absl::Status Write(absl::Span<const uint8_t> bytes) = 0;

  // A sink may lend the memory where the next `size` bytes belong. If the next
  // Write is given the start of that memory, it need not copy. It may be given
  // other memory, and lent bytes are output only once Write is given them.
  virtual absl::Span<uint8_t> Lend(size_t /*size*/) { return {}; }

  // A sink that can discard is written while the file is still being judged,
  // which saves a pass. Any other gets its first byte after the verdict.
  virtual bool CanDiscard() const { return false; }

  // Takes back all that was written since Begin. Begin follows again, with
  // another size, if the picture turns out to need a greater depth.
  virtual absl::Status Discard() {
    return absl::UnimplementedError("this sink cannot discard");
  }

  // Says how many bytes of picture and of PNG the call now holds, which a
  // service can count against a budget. A failure ends the call. Only PNG
  // output calls it, before Begin, and frees that memory when the call ends.
  virtual absl::Status CountMemory(uint64_t /*size*/) {
    return absl::OkStatus();
  }
};

// Appends to a vector that outlives it and is not the source's memory.
class VectorSink final : public Sink {
 public:
  explicit VectorSink(std::vector<uint8_t>& bytes) : bytes_(&bytes) {}

  absl::Status Begin(uint64_t size) override;
  absl::Status Write(absl::Span<const uint8_t> bytes) override;
  absl::Span<uint8_t> Lend(size_t size) override;
  bool CanDiscard() const override { return true; }
  absl::Status Discard() override;

 private:
  std::vector<uint8_t>* bytes_;
  size_t written_ = 0;
  size_t lent_ = 0;  // How many of the vector's last bytes are on loan.
};

// Writes to a descriptor that stays the caller's. If it is non-blocking, Write
// waits until there is room.
class FileSink final : public Sink {
 public:
  enum class Kind : uint8_t {
    kStream,   // A pipe, socket, device, or a file that others can see.
    kScratch,  // An empty regular file, private until the caller publishes it.
  };

  explicit FileSink(int fd, Kind kind = Kind::kStream) : fd_(fd), kind_(kind) {}

  absl::Status Write(absl::Span<const uint8_t> bytes) override;
  bool CanDiscard() const override { return kind_ == Kind::kScratch; }
  absl::Status Discard() override;

 private:
  int fd_;
  Kind kind_;
};

}  // namespace bmpsan
#pragma GCC visibility pop

#endif  // BMPSAN_IO_H_
