#ifndef BMPSAN_SCAN_ZIP_LINKS_H_
#define BMPSAN_SCAN_ZIP_LINKS_H_

#include <bitset>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>

#include "bytes/reader.h"

namespace bmpsan {

// Whether ZIP defines this compression method.
constexpr bool IsZipMethod(uint32_t method) {
  return method == 0 || method == 8 || method == 9 || method == 12 ||
         method == 14 || method == 93 || method == 95 || method == 98 ||
         method == 99;
}

// Finds a ZIP as its readers do: some record leads to a header of the central
// directory. Nothing else in either need make sense. The two may lie any
// distance apart, and be seen in any order.
class ZipLinks {
 public:
  // Offsets are compared modulo this, which bounds the memory and loses
  // no link, however many decoys there are.
  static constexpr size_t kOffsetBuckets = 65536;

  // Notes the record that `bytes` begin with, if it is one of those below.
  void Note(const Reader& bytes);

  // The offset of the first header, if a record leads to any.
  std::optional<uint64_t> Directory() const;

 private:
  // Their magic numbers, as a little-endian reader gets them.
  static constexpr uint32_t kCentralHeader = 0x02014B50;
  static constexpr uint32_t kLocalHeader = 0x04034B50;
  static constexpr uint32_t kEnd = 0x06054B50;
  static constexpr uint32_t kEnd64 = 0x06064B50;
  static constexpr uint32_t kDescriptor = 0x08074B50;

  struct Buckets {
    std::bitset<kOffsetBuckets> headers;
    std::bitset<kOffsetBuckets> targets;
  };

  void NoteEnd(uint64_t end, uint32_t directory_size, uint32_t directory);
  void NoteTarget(uint64_t offset) {
    buckets_->targets[offset % kOffsetBuckets] = true;
  }

  std::unique_ptr<Buckets> buckets_;  // Hardly any file needs them.
  uint64_t first_header_ = UINT64_MAX;
};

}  // namespace bmpsan

#endif  // BMPSAN_SCAN_ZIP_LINKS_H_
