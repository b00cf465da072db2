// The catalogue of everything that bmpsan can say about a file.

#ifndef BMPSAN_CODES_H_
#define BMPSAN_CODES_H_

#include <bitset>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <optional>

#include "absl/strings/string_view.h"
#include "absl/types/span.h"

#pragma GCC visibility push(default)
namespace bmpsan {

// New codes go at the end; none is ever renamed or renumbered.
enum class Code : uint8_t {
  kNotBmp,
  kHeaderTruncated,
  kHeaderSizeUnknown,
  kFileSizeMismatch,
  kFileSizeOs2Style,
  kReservedNotZero,
  kImageSizeMismatch,
  kAlignmentPadding,
  kTrailingData,
  kGapBeforePixels,
  kLastRowPaddingMissing,
  kPixelsTruncated,
  kPixelOffsetWrong,
  kPixelOffsetInHeaders,
  kPixelOffsetPastEnd,
  kDimensionsInvalid,
  kPlanesNotOne,
  kBitDepthInvalid,
  kCompressionUnsupported,
  kCompressionDepthMismatch,
  kMasksOn24Bit,
  kTopDownCompressed,
  kResolutionImplausible,
  kMaskNotContiguous,
  kMasksOverlap,
  kMaskTooWide,
  kMaskEmpty,
  kAlphaAllZero,
  kSpareBitsSet,
  kColourUnderTransparency,
  kPaletteTooLarge,
  kPaletteTruncated,
  kPaletteMissing,
  kPaletteUnneeded,
  kPaletteReservedNotZero,
  kImportantCountTooLarge,
  kIndexOutOfRange,
  kPaddingNotZero,
  kHeaderFieldIgnored,
  kProfileDropped,
  kProfileLinked,
  kProfileOutOfBounds,
  kProfileApplied,
  kRleRunIntoPadding,
  kRleRunOverrun,
  kRleDeltaOverrun,
  kRleRowsOverrun,
  kRleEndMissing,
  kRlePixelsSkipped,
  kHuffmanInvalid,
  kArrayChainInvalid,
  kArrayMembersDropped,
  kMemberNotFound,
  kIconInversionDropped,
  kIconMaskInvalid,
  kEmbeddedImage,
  kEmbeddedImageInvalid,
  kPayloadInInput,
  kPayloadInOutput,
  kLimitInputSize,
  kLimitSide,
  kLimitPixels,
  kLimitExpansion,
  kLimitMembers,
  kLimitOutputSize,
  kEmbeddedImageFlawed,
  kRowsNotPadded,
  kRowStrideWrong,
  kTextModeDamage,
  kMasksMissing,
  kIconDirectoryInvalid,
  kIconEntryMismatch,
  kIconMemberSkipped,
  kPayloadDefused,
  kLimitWork,
  kIconMaskShort,
  kIconLayoutWrong,
  kRlePaddingWrong,
  kProfileNotApplied,
};

enum class Severity : uint8_t {
  kNote,     // A harmless habit.
  kWarning,  // The file breaks the format, but points to one picture.
  kError,    // Part of the picture is missing, or decoders disagree on it.
};

// "note", "warning" or "error".
absl::string_view Name(Severity severity);

struct CodeInfo {
  Code code;
  absl::string_view name;     // Such as "rle-run-overrun".
  Severity severity;          // Before any option is applied.
  absl::string_view action;   // What is done, in a word, if the file is kept.
  absl::string_view meaning;  // When it is raised, in whole sentences.
  // What salvage does, as a phrase that can follow "--salvage", such as "keeps
  // the pixels that fit". Empty where there is no salvage.
  absl::string_view salvage;
};

// Every code, in the order of the enum.
absl::Span<const CodeInfo> Catalogue();
const CodeInfo& Describe(Code code);
std::optional<Code> FindCode(absl::string_view name);

// Whether `code` says that a file is too large to judge. No option but the
// limit itself changes such a code.
bool IsLimit(Code code);

class CodeSet {
 public:
  CodeSet() = default;
  CodeSet(std::initializer_list<Code> codes) {
    for (const Code code : codes) insert(code);
  }

  void insert(Code code) { bits_[static_cast<size_t>(code)] = true; }
  void erase(Code code) { bits_[static_cast<size_t>(code)] = false; }
  bool contains(Code code) const { return bits_[static_cast<size_t>(code)]; }

  friend bool operator==(const CodeSet&, const CodeSet&) = default;

 private:
  std::bitset<256> bits_;
};

}  // namespace bmpsan
#pragma GCC visibility pop

#endif  // BMPSAN_CODES_H_
