#ifndef BMPSAN_REPORT_H_
#define BMPSAN_REPORT_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "bmpsan/codes.h"

#pragma GCC visibility push(default)
namespace bmpsan {

enum class Verdict : uint8_t {
  kValid,       // Notes at most.
  kRepairable,  // Warnings; nothing in the file points to another picture.
  kSalvaged,    // Errors, repaired on request; the picture is a best effort.
  kRejected,    // An error stands.
  kOverLimit,   // Too large to judge.
};

enum class Container : uint8_t {
  kBitmap,         // "BM"
  kArray,          // "BA"
  kIcon,           // "IC"
  kPointer,        // "PT"
  kColourIcon,     // "CI"
  kColourPointer,  // "CP"
  kPackedDib,      // "DIB"
  kWindowsIcon,    // "ICO"
};

enum class Compression : uint8_t {
  kNone,
  kRle8,
  kRle4,
  kBitfields,
  kAlphaBitfields,
  kJpeg,
  kPng,
  kHuffman,
  kRle24,
};

// With kBmp, a Windows icon is written as an icon.
enum class OutputFormat : uint8_t { kBmp, kPng };

// What was done to a picture that no diagnostic reports.
enum class Change : uint8_t {
  kColoursMoved,       // By 1, under `defuse` or `scrub`, or in a kept palette.
  kColoursConverted,   // From a colour profile to sRGB.
  kDepthRaised,        // The output has more bits a pixel than the input.
  kPaletteRenumbered,  // Some pixel has another index for the same colour.
  kPicturesDropped,    // Some member of an array or an icon is left out.
  kResolutionDropped,
};

// The names that JSON reports use, such as "over-limit", "BM" and "rle8".
absl::string_view Name(Verdict verdict);
absl::string_view Name(Container container);
absl::string_view Name(Compression compression);
absl::string_view Name(Change change);
absl::string_view Name(OutputFormat format);

// One code, at the first place where it applies. Its views are of constants.
struct Diagnostic {
  Code code = Code::kNotBmp;
  Severity severity = Severity::kError;  // After the options are applied.
  // The bytes at fault, which lie in the input.
  uint64_t offset = 0;
  uint64_t length = 0;
  absl::string_view field;  // Such as "bfSize"; empty outside the headers.
  std::optional<int64_t> found;
  std::optional<int64_t> expected;
  // How many places have this fault: fields, RLE commands, or rows of pixels.
  uint64_t count = 1;
  std::string message;  // Printable ASCII, whatever the file holds.
  // What is done about it, for people: "rejected", or the catalogue's word.
  absl::string_view action;
  bool refuses = false;  // Whether the file is refused for it.
  // Whether this refuses the file though `Options::allow` could repair it.
  // False where salvage would still give no file.
  bool salvageable = false;

  friend bool operator==(const Diagnostic&, const Diagnostic&) = default;
};

// A picture as it is stored. An icon's height is that of the picture it shows.
struct ImageInfo {
  Container container = Container::kBitmap;
  uint32_t header_size = 0;
  uint32_t width = 0;
  uint32_t height = 0;
  uint32_t bits_per_pixel = 0;
  Compression compression = Compression::kNone;
  bool top_down = false;

  friend bool operator==(const ImageInfo&, const ImageInfo&) = default;
};

struct OutputInfo {
  uint64_t size = 0;
  uint32_t bits_per_pixel = 0;
  // If it is a Windows icon, which of `Report::members` it has, in its order.
  std::vector<uint32_t> members = {};
  std::vector<Change> changes = {};  // In the order of the enum.
  OutputFormat format = OutputFormat::kBmp;

  bool is_icon() const { return !members.empty(); }

  friend bool operator==(const OutputInfo&, const OutputInfo&) = default;
};

// The signature of a script, an archive, a document or a program.
struct Payload {
  static constexpr size_t kMaxListed = 16;

  // A view of a constant: "php", "jsp-or-asp", "script", "html", "svg",
  // "javascript", "zip", "rar", "7z", "pdf", "pe" or "elf".
  absl::string_view kind;
  // In the input. For one that only decoding spells out, this is where its
  // pixels are stored, or where their compressed data begins.
  uint64_t offset = 0;

  friend bool operator==(const Payload&, const Payload&) = default;
};

struct Report {
  uint64_t size = 0;  // Of the input.
  Verdict verdict = Verdict::kRejected;
  // The input already equals its output. Never set for a PNG, or under
  // `Options::scrub`.
  bool canonical = false;
  // Absent where the headers describe no picture. For an array this is the
  // member that was taken, with the container kArray.
  std::optional<ImageInfo> image;
  // The members of an array or a Windows icon, and which of them `image` is.
  // Empty for other files.
  std::vector<ImageInfo> members;
  std::optional<uint32_t> member;
  // Sorted by offset; each code appears once. An over-limit file has only the
  // limits that it is over.
  std::vector<Diagnostic> diagnostics;
  // Present if the file is accepted, except in the report of Decode.
  std::optional<OutputInfo> output;

  // The first that were found, sorted by offset.
  std::vector<Payload> payloads;

  // Whether there is a clean file to be had.
  bool accepted() const {
    return verdict != Verdict::kRejected && verdict != Verdict::kOverLimit;
  }

  // The diagnostic with this code, or null.
  const Diagnostic* Find(Code code) const;

  friend bool operator==(const Report&, const Report&) = default;
};

}  // namespace bmpsan
#pragma GCC visibility pop

#endif  // BMPSAN_REPORT_H_
