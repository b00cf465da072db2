#include "bmpsan/sniff.h"

#include <algorithm>
#include <array>

#include "absl/strings/match.h"
#include "bmpsan/report.h"
#include "bytes/reader.h"

namespace bmpsan {
namespace {

constexpr size_t kFileHeaderBytes = 14;
// A file header, and an info header as far as its compression.
constexpr size_t kOutlineBytes = kFileHeaderBytes + 20;

enum class LetterCase : uint8_t { kExact, kAny };

// Every signature but an array's.
bool HasPictureSignature(absl::string_view text, LetterCase letter_case) {
  constexpr std::array kContainers = {
      Container::kBitmap, Container::kIcon, Container::kPointer,
      Container::kColourIcon, Container::kColourPointer};
  return std::ranges::any_of(kContainers, [&](Container container) {
    return letter_case == LetterCase::kAny
               ? absl::StartsWithIgnoreCase(text, Name(container))
               : absl::StartsWith(text, Name(container));
  });
}

// No text passes, because both tests need three zero bytes in a row.
bool HasInfoHeaderOutline(absl::string_view text) {
  const Reader file(AsBytes(text));
  Reader info = file.Slice(kFileHeaderBytes, kOutlineBytes);
  const uint32_t size = info.Number(4);
  // A tar archive begins with a name and then zeros.
  if (info.Slice(0, 12).AllZero()) return false;
  if (size >= 12 && size <= 255) return true;

  // OpenCV reads a header of any greater size.
  const uint32_t depth = info.Slice(10, 2).Number(2);
  const uint32_t compression = info.Slice(12, 4).Number(4);
  const bool is_depth =
      depth == 1 || depth == 4 || (depth % 8 == 0 && depth >= 8 && depth <= 32);
  return info.size() >= 16 && is_depth && compression <= 3;
}

// An MP4 whose first box has 256 bytes begins as an icon does.
Sniffed SniffIcon(absl::string_view text, bool is_whole) {
  constexpr absl::string_view kMagic("\0\0\1\0", 4);
  if (!absl::StartsWith(kMagic, text.substr(0, 4))) return Sniffed::kOther;
  if (text.size() < 8) return is_whole ? Sniffed::kOther : Sniffed::kNeedsMore;
  const bool has_entry = text.at(4) != 0 || text.at(5) != 0;
  return has_entry && text.substr(4, 4) != "ftyp" ? Sniffed::kBmp
                                                  : Sniffed::kOther;
}

Sniffed SniffPrefix(absl::string_view text, bool is_whole,
                    const Options& options) {
  if (options.ico && !text.empty() && text.at(0) == 0) {
    return SniffIcon(text, is_whole);
  }
  // Some decoders skip any number of array headers.
  for (size_t skipped = 0; absl::StartsWithIgnoreCase(text, "BA");) {
    skipped += kFileHeaderBytes;
    if (skipped + kOutlineBytes > kSniffBytes) return Sniffed::kBmp;
    text = absl::ClippedSubstr(text, kFileHeaderBytes);
  }
  // ImageMagick takes a signature in either letter case.
  if (text.size() >= 2 && !HasPictureSignature(text, LetterCase::kAny)) {
    return Sniffed::kOther;
  }
  if (!is_whole && text.size() < kOutlineBytes) return Sniffed::kNeedsMore;
  return HasInfoHeaderOutline(text) ? Sniffed::kBmp : Sniffed::kOther;
}

}  // namespace

Sniffed Sniff(absl::string_view start, const Options& options) {
  return SniffPrefix(start, /*is_whole=*/false, options);
}

bool IsBmp(absl::string_view content, const Options& options) {
  return SniffPrefix(content, /*is_whole=*/true, options) == Sniffed::kBmp;
}

bool internal::IsBmpInFolder(absl::string_view start, const Options& options) {
  if (start.size() < kFileHeaderBytes + 4) return false;
  if (start.at(0) == 0) return IsBmp(start, options);
  const absl::string_view next = start.substr(kFileHeaderBytes, 4);
  if (absl::StartsWith(start, Name(Container::kArray))) {
    return HasPictureSignature(next, LetterCase::kExact);
  }
  return HasPictureSignature(start, LetterCase::kExact) &&
         absl::EndsWith(next, absl::string_view("\0\0", 2));
}

}  // namespace bmpsan
