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

// Most of these are the program's options, which docs/cli.md describes.
struct Options {
  // What is accepted. `strict` makes warnings errors, and `salvage` repairs the
  // errors that it can. `allow` makes a warning a note even then, and salvages
  // an error. `deny` makes an error with no salvage, whatever the others say.
  bool strict = false;
  bool salvage = false;
  CodeSet deny = {};
  CodeSet allow = {};

  // What is read: a packed DIB, which has no file header, or a Windows icon
  // too. `member` takes one picture (from 0) of an array or an icon. Without it
  // an icon is held whole and stays one, and all else gives its largest.
  bool dib = false;
  bool ico = false;
  std::optional<uint32_t> member = std::nullopt;

  // Which file is written. A PNG is exact and cannot run, so it is not defused.
  // It needs the compressor of bmpsan/png.h, which is not owned, and the call
  // then holds the whole picture, even if it is Check.
  OutputFormat format = OutputFormat::kBmp;
  const Compressor* compressor = nullptr;

  // What happens to the pixels. Defusing moves some values by 1, to remove the
  // bytes that scripts, pages and archives cannot do without. If it is off, a
  // file is refused when its output would hold a known signature.
  bool defuse = true;
  bool keep_indexed = true;   // Else a defused picture has 24 or 32 bits.
  bool keep_palette = false;  // And every index; that picture is not defused.
  bool direct = false;        // No palette, and no undeclared fourth byte.
  bool spare_alpha = false;   // Declares the fourth byte of BI_RGB as alpha.
  bool scrub = false;         // Direct, random in each lowest bit, and defused.

  // Third-party parsers. A file that needs one that may not run is refused. By
  // default only a sandbox's worker runs any: its own, on the PNG members of
  // icons and on profiles. False turns one off. True lets it run anywhere, and
  // lets the decoder read a JPEG or PNG inside a BMP. So does passing one, such
  // as those of bmpsan/codecs.h, which are not owned.
  std::optional<bool> decode_embedded = std::nullopt;
  std::optional<bool> apply_profile = std::nullopt;
  const EmbeddedDecoder* embedded_decoder = nullptr;
  const EmbeddedDecoder* icon_decoder = nullptr;  // For PNG members alone.
  const ProfileConverter* profile_converter = nullptr;

  // What a call may cost, and where it runs. Only a sandbox::Selector reads
  // `sandboxing`. About `band_size` bytes are worked on at a time, which never
  // changes a result; 0 picks a good size.
  Limits limits = {};
  Sandboxing sandboxing = Sandboxing::kIfNeeded;
  size_t band_size = 0;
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
