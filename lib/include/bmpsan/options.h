#ifndef BMPSAN_OPTIONS_H_
#define BMPSAN_OPTIONS_H_

#include <cstddef>
#include <cstdint>
#include <optional>

#include "absl/status/status.h"
#include "bmpsan/codes.h"
#include "bmpsan/report.h"

#pragma GCC visibility push(default)
namespace bmpsan {

class Compressor;        // bmpsan/extensions.h
class EmbeddedDecoder;   // bmpsan/extensions.h
class ProfileConverter;  // bmpsan/extensions.h

// The third-party parsers that a program can offer; bmpsan/codecs.h has a pair.
struct Parsers {
  const EmbeddedDecoder* embedded_decoder = nullptr;
  const ProfileConverter* profile_converter = nullptr;
};

// Judged from the headers, before a pixel is read or memory is reserved for it.
// A value equal to its limit passes.
struct Limits {
  uint64_t max_input_size = uint64_t{2} << 30;
  // Width or height. A row is held whole, so this also bounds memory.
  uint64_t max_side = uint64_t{1} << 18;
  // Summed over the members of an array.
  uint64_t max_pixels = uint64_t{1} << 28;
  // How many times the input's size the rows of a compressed or salvaged
  // picture may take. Rows of 16 MiB or less always pass.
  uint64_t max_expansion = 1000;
  uint64_t max_members = 64;
  // The default is the most that a BMP can hold, and cannot be raised. Where
  // the pixels decide the output's depth, they are read before this is checked.
  // A PNG is judged once it has been compressed.
  uint64_t max_output_size = 0xFFFFFFFF;
};

// Which files a sandbox::Selector has a worker parse.
enum class Sandboxing : uint8_t {
  kNever,        // None. Only the third-party parsers that are named then run.
  kIfNeeded,     // Those that need a third-party parser.
  kIfSupported,  // All of them on Linux. Elsewhere this is kIfNeeded.
  kAlways,
};

struct Options {
  // Warnings become errors.
  bool strict = false;
  // Errors that have a salvage are repaired.
  bool salvage = false;
  // These codes become errors with no salvage. Stronger than all else.
  CodeSet deny = {};
  // These warnings become notes, and these errors are salvaged if they can be.
  // Stronger than `strict`.
  CodeSet allow = {};

  // Writes indexed pictures as 24-bit too, and drops an undeclared fourth byte.
  bool direct = false;
  // Declares the fourth byte of a 32-bit BI_RGB file as alpha.
  bool spare_alpha = false;
  // Writes direct colour with the lowest bit of each colour drawn at random,
  // and then defuses it whatever `defuse` says.
  bool scrub = false;

  // The input is a packed DIB, with no file header.
  bool dib = false;
  // Takes this picture (from 0) of a bitmap array instead of the largest.
  std::optional<uint32_t> member = std::nullopt;

  // Third-party parsers, such as those of bmpsan/codecs.h. They are not owned,
  // and run wherever the call does. A file that needs one that is missing is
  // refused. `icon_decoder` reads only the PNG members of Windows icons.
  const EmbeddedDecoder* embedded_decoder = nullptr;
  const ProfileConverter* profile_converter = nullptr;
  const EmbeddedDecoder* icon_decoder = nullptr;

  // If these are not set, a sandbox's worker uses its own parsers on PNG
  // members and on profiles. False turns a parser off. True names it, as
  // passing it above does: it may then run without a sandbox, and the decoder
  // also reads a JPEG or PNG inside a BMP.
  std::optional<bool> decode_embedded = std::nullopt;
  std::optional<bool> apply_profile = std::nullopt;

  // Only a sandbox::Selector reads this. Check and the others always run in
  // this process, and a sandbox::Sandbox never does.
  Sandboxing sandboxing = Sandboxing::kIfNeeded;

  Limits limits = {};

  // About how many bytes are worked on at a time; 0 picks a good size. It never
  // changes a result.
  size_t band_size = 0;

  // Removes the few bytes that scripts, pages and archives cannot do without.
  // No value moves by more than 1. Without it the pixels are exact, and a file
  // is refused if its output would hold a known signature.
  bool defuse = true;

  // Also accepts a Windows icon. Unless `member` is set, Sanitize then writes a
  // canonical icon, which it holds whole, and Decode gives its largest member.
  bool ico = false;

  // Without it, a defused picture always has 24 or 32 bits.
  bool keep_indexed = true;
  // Keeps the depth, the palette and every index of an opaque indexed picture,
  // for files in which the index is the data. That picture is not defused.
  bool keep_palette = false;

  // A PNG has the exact pixels and cannot run, so `defuse` and `keep_indexed`
  // have no effect on it. It needs the compressor of bmpsan/png.h, which is not
  // owned. The call then holds the whole picture, even if it is Check.
  OutputFormat format = OutputFormat::kBmp;
  const Compressor* compressor = nullptr;
};

// For services: at most 384 MiB and 80 * 2^20 pixels, which admits A3 at 600
// dpi, and Sandboxing::kIfSupported.
Options DocumentsPreset();

// The same with at most 128 MiB and 2^26 pixels, and always 24 or 32 bits.
Options UploadPreset();

// kInvalidArgument if two options exclude each other or PNG has no compressor,
// with a message that says why. Every call that reads pixels begins with this.
absl::Status Validate(const Options& options);

}  // namespace bmpsan
#pragma GCC visibility pop

#endif  // BMPSAN_OPTIONS_H_
