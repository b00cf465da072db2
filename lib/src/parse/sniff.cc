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

bool IsDepth(uint32_t bits) { return bits >= 1 && bits <= 32; }

// No text passes, because each test needs zero bytes.
bool HasInfoHeaderOutline(absl::string_view text) {
  const Reader file(AsBytes(text));
  Reader info = file.Slice(kFileHeaderBytes, kOutlineBytes);
  const uint32_t size = info.Number(4);
  // A tar archive begins with a name and then zeros.
  if (info.Slice(0, 12).AllZero()) return false;
  if (size >= 12 && size <= 255) return true;
  // Other formats, such as Apple's "icns", would pass this in any letter case.
  if (size <= 0xFFFF && HasPictureSignature(text, LetterCase::kExact)) {
    return true;
  }

  // Qt reads a header of an unknown size as OS/2's: planes, then depth.
  if (info.NumberAt<2>(4) == 1 && IsDepth(info.NumberAt<2>(6))) return true;
  // OpenCV and SDL read it as Windows's: depth, then compression. SDL, which
  // takes only "BM", ignores a compression that it does not know.
  return info.size() >= 16 && IsDepth(info.NumberAt<2>(10)) &&
         (info.NumberAt<4>(12) <= 3 || absl::StartsWith(text, "BM"));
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

}  // namespace bmpsan
