// The one table behind every way of giving an option. After a change, run
// `tools/dev generate manuals`.

#include <iterator>

#include "bmpsan/option_table.h"

namespace bmpsan {
namespace {

using enum Stricter;

// clang-format off
constexpr OptionInfo kOptions[] = {
    {"preset", "Policy", {}, kMore, 0,
     "documents or upload: a safe setting for a service",
     "Both defuse, and use the sandbox where there is one. documents stands for --defuse --keep-indexed --max-input-size 384M --max-pixels 80M. upload stands for --defuse --max-input-size 128M --max-pixels 64M, and always writes 24 or 32 bits. An option that is given outright wins, in any order."},
    {"strict", "Policy", &Options::strict, kMore, 1,
     "Warnings reject", ""},
    {"salvage", "Policy", &Options::salvage, kLess, 2,
     "Repair the errors that have a salvage", ""},
    {"deny", "Policy", &Options::deny, kMore, 0,
     "Reject on this code; repeatable",
     "It becomes an error with no salvage, whatever else is given."},
    {"allow", "Policy", &Options::allow, kLess, 0,
     "Accept or salvage this code; repeatable",
     "A warning becomes a note, even under --strict, and an error is salvaged if it can be."},

    {"defuse", "Picture", &Options::defuse, kMore, 13,
     "Take away the bytes that scripts and archives need",
     "No value moves by more than 1. Without --keep-indexed the output has 24 or 32 bits, so a 1-bit scan becomes 24 times larger."},
    {"keep-indexed", "Picture", &Options::keep_indexed, kMore, 15,
     "Under --defuse, stay at 4 or 8 bits where it is safe",
     "A black and white scan becomes 4 bits, and 8-bit grey stays grey. Most pictures with over 26 other colours still become 24-bit."},
    {"keep-palette", "Picture", &Options::keep_palette, kLess, 16,
     "Keep every pixel's palette index",
     "It is for label maps, masks and printers. The order of the palette can then carry data. It excludes --defuse, --direct and --scrub."},
    {"direct", "Picture", &Options::direct, kMore, 3,
     "Write indexed pictures as 24-bit too",
     "Equal pictures then give equal bytes."},
    {"scrub", "Picture", &Options::scrub, kMore, 5,
     "Draw the lowest bit of every colour at random",
     "The picture is written in direct colour, and what those bits held is destroyed."},
    {"spare-alpha", "Picture", &Options::spare_alpha, kNeither, 4,
     "Read the fourth byte of 32-bit BI_RGB as alpha", ""},
    {"dib", "Picture", &Options::dib, kNeither, 6,
     "The input is a packed DIB, with no file header",
     "The clipboard and resources hold those."},
    {"ico", "Picture", &Options::ico, kLess, 14,
     "Also accept a Windows icon, and write it as one",
     "Its PNG members need --decode-embedded."},
    {"member", "Picture", &Options::member, kMore, 7,
     "Take picture N (from 0) of an array or an icon",
     "It is written as a BMP. From an array the largest is taken by default."},
    {"decode-embedded", "Picture", &Options::embedded_decoder, kLess, 0,
     "Decode a JPEG or PNG inside (third-party code)",
     "That runs libjpeg-turbo or libspng."},
    {"apply-profile", "Picture", &Options::profile_converter, kLess, 0,
     "Convert from an ICC profile (third-party code)",
     "Little CMS takes the colours to sRGB."},

    {"max-input-size", "Limits", &Limits::max_input_size, kLess, 8,
     "Bytes of input", ""},
    {"max-side", "Limits", &Limits::max_side, kLess, 9,
     "Width or height", ""},
    {"max-pixels", "Limits", &Limits::max_pixels, kLess, 10,
     "Width times height",
     "It is summed over the members of an array or an icon."},
    {"max-expansion", "Limits", &Limits::max_expansion, kLess, 11,
     "Decoded size over input size, past 16M",
     "It holds for compressed and for salvaged pictures."},
    {"max-members", "Limits", &Limits::max_members, kLess, 12,
     "Pictures in a bitmap array or an icon", ""},
    {"max-output-size", "Limits", &Limits::max_output_size, kLess, 17,
     "Bytes of output",
     "The default is the most that a BMP can hold."},
};
// clang-format on

static_assert(std::size(kOptions) <= 64, "OptionReader has a bit for each");

}  // namespace

absl::Span<const OptionInfo> OptionTable() { return kOptions; }

const OptionInfo* FindOption(absl::string_view name) {
  for (const OptionInfo& option : kOptions) {
    if (option.name == name) return &option;
  }
  return nullptr;
}

Options UploadPreset() {
  return {.limits = {.max_input_size = uint64_t{128} << 20,
                     .max_pixels = uint64_t{64} << 20},
          .defuse = true};
}

Options DocumentsPreset() {
  return {.limits = {.max_input_size = uint64_t{384} << 20,
                     .max_pixels = uint64_t{80} << 20},
          .defuse = true,
          .keep_indexed = true};
}

absl::Status Validate(const Options& options) {
  if (!options.keep_palette) return absl::OkStatus();
  if (options.defuse) {
    return absl::InvalidArgumentError(
        "--keep-palette excludes --defuse and the presets, since indexes that "
        "are kept can spell a script; --keep-indexed is the safe way to stay "
        "indexed");
  }
  if (options.direct || options.scrub) {
    return absl::InvalidArgumentError(
        "--keep-palette excludes --direct and --scrub, which write 24-bit "
        "colour with no palette");
  }
  return absl::OkStatus();
}

}  // namespace bmpsan
