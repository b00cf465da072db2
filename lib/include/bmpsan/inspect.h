// Shows where every byte of a file goes.

#ifndef BMPSAN_INSPECT_H_
#define BMPSAN_INSPECT_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "bmpsan/io.h"
#include "bmpsan/options.h"
#include "bmpsan/report.h"

#pragma GCC visibility push(default)
namespace bmpsan {

// What a stretch of the file is for.
enum class Part : uint8_t {
  kArrayHeader,
  kFileHeader,
  kInfoHeader,
  kMasks,
  kPalette,
  kPixels,
  kProfile,
  kPadding,  // Up to three zero bytes after the pixels.
  kGap,      // Between parts, and claimed by none.
  kTrailer,  // After the last part.
  kUnread,   // Left over where a fault or a limit stopped the parser.
  kIconDirectory,
};

// Such as "file-header".
absl::string_view Name(Part part);

// One header field, or a whole part that has no fields.
struct Range {
  uint64_t offset = 0;
  uint64_t length = 0;  // Never 0.
  Part part = Part::kUnread;
  std::optional<uint32_t> member;  // Of an array or an icon.
  absl::string_view name;          // The field's, or else the part's.
  std::optional<int64_t> value;    // Of a field that is a number.
  std::string meaning;             // Printable ASCII; may be empty.

  friend bool operator==(const Range&, const Range&) = default;
};

// A small, averaged copy of the picture: red, green, blue and alpha, top row
// first.
struct Preview {
  static constexpr uint32_t kMaxSide = 256;
  // For the previews of the members of an icon or an array.
  static constexpr uint32_t kMaxMemberSide = 64;
  static constexpr uint32_t kMaxMembers = 64;

  uint32_t width = 0;
  uint32_t height = 0;
  std::vector<uint8_t> rgba;

  friend bool operator==(const Preview&, const Preview&) = default;
};

struct Inspection {
  Report report;  // The same as Check gives.
  // In order, and every byte of the input lies in exactly one. Their number is
  // bounded by `Limits::max_members`, not by the size of the file.
  std::vector<Range> ranges;
  // For a rejected file, what salvage would give. Absent if that is nothing.
  std::optional<Preview> preview;
  // For the first of `report.members`, whether they are kept or dropped. One is
  // absent if it cannot be decoded, or if it would take the pixels that are
  // decoded for these previews past 2^24.
  std::vector<std::optional<Preview>> member_previews = {};
  // The file is refused, but would not be with `Options::defuse`.
  bool accepted_if_defused = false;

  friend bool operator==(const Inspection&, const Inspection&) = default;
};

// Maps any file, a rejected one too.
absl::StatusOr<Inspection> Inspect(const Source& source,
                                   const Options& options = {});

struct RleCommand {
  enum class Kind : uint8_t {
    kRepeat,
    kLiteral,
    kDelta,
    kEndOfRow,
    kEndOfBitmap,
  };

  Kind kind = Kind::kRepeat;
  uint64_t offset = 0;
  uint32_t length = 0;
  // Where it starts in the picture; rows count from the first one stored.
  uint64_t x = 0;
  uint64_t y = 0;
  uint32_t count = 0;  // Pixels, of a repeat or a literal.
  uint32_t value = 0;  // Of a repeat: the index byte, or 0xRRGGBB.
  uint32_t dx = 0;
  uint32_t dy = 0;
};

// Such as "end-of-row".
absl::string_view Name(RleCommand::Kind kind);

// Calls `visit` for each RLE command of the picture that `options` select, in
// the order of the file. A picture that is not RLE has none.
absl::Status ListRleCommands(const Source& source, const Options& options,
                             absl::FunctionRef<void(const RleCommand&)> visit);

}  // namespace bmpsan
#pragma GCC visibility pop

#endif  // BMPSAN_INSPECT_H_
