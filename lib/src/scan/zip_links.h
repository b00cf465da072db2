#ifndef BMPSAN_SCAN_ZIP_LINKS_H_
#define BMPSAN_SCAN_ZIP_LINKS_H_

#include <bitset>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>

#include "absl/strings/string_view.h"
#include "scan/block.h"
#include "scan/places.h"

namespace bmpsan {

// Finds a ZIP as its readers do: some record leads to a header of the central
// directory. Nothing else in either need make sense. The two may lie any
// distance apart, and be seen in any order.
class ZipLinks {
 public:
  static constexpr absl::string_view kHeader = "PK\1\2";
  static constexpr absl::string_view kEntry = "PK\3\4";
  static constexpr absl::string_view kEnd = "PK\5\6";
  static constexpr absl::string_view kEnd64 = "PK\6\6";
  static constexpr absl::string_view kDescriptor = "PK\7\10";
  static constexpr absl::string_view kRecords[] = {kHeader, kEntry, kEnd,
                                                   kEnd64, kDescriptor};

  // Offsets are compared modulo this, which bounds the memory and loses
  // no link, however many decoys there are.
  static constexpr size_t kSlots = 65536;

  // Notes the records that start at `places`. True if there are any.
  bool Note(const Block& block, const Places& places);

  // The offset of the first header, if a record leads to any.
  std::optional<uint64_t> Directory() const;

 private:
  struct Slots {
    std::bitset<kSlots> headers;
    std::bitset<kSlots> targets;
  };

  void NoteEnd(uint64_t end, uint32_t directory_size, uint32_t directory);
  void NoteTarget(uint64_t offset) { slots_->targets[offset % kSlots] = true; }

  std::unique_ptr<Slots> slots_;  // Hardly any file needs them.
  uint64_t first_header_ = UINT64_MAX;
};

}  // namespace bmpsan

#endif  // BMPSAN_SCAN_ZIP_LINKS_H_
