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
     "Use the limits for a service: documents or upload",
     "Both presets lower the limits, and parse every file in the sandbox where there is one. The preset documents stands for --max-input-size 384M --max-pixels 80M. The preset upload stands for --keep-indexed=false --max-input-size 128M --max-pixels 64M. An option that you give yourself overrides the preset, whether it comes before or after it."},
    {"strict", "Policy", &Options::strict, kMore, 1,
     "Reject a file that has any warning", ""},
    {"salvage", "Policy", &Options::salvage, kLess, 2,
     "Repair errors where possible, and accept the file",
     "The picture is then a best effort."},
    {"deny", "Policy", &Options::deny, kMore, 0,
     "Reject a file that has this code; repeatable",
     "The code becomes an error that no other option can allow or salvage."},
    {"allow", "Policy", &Options::allow, kLess, 0,
     "Accept a file despite this code; repeatable",
     "A warning becomes a note, even with --strict. An error is salvaged if that is possible, and a limit cannot be allowed. --allow payload-in-output repairs nothing: it writes the file with the script or archive in it."},

    {"format", "Picture", &Options::format, kMore, 0,
     "Write bmp, or png, which is exact and cannot run",
     "The default is bmp, unless OUTPUT ends in .png. A PNG is never defused, because it is made safe without a change to any pixel. Of an icon it holds the largest picture."},
    {"defuse", "Picture", &Options::defuse, kMore, 13,
     "Keep the output from running; =false gives exact pixels",
     "It is on by default. The output cannot be run or opened as PHP, JavaScript, HTML, PDF or ZIP, among others. Some colour values change by 1, and some pictures of 1 or 4 bits per pixel get more. With --defuse=false nothing of that happens, and a file is refused if its output would hold a known signature."},
    {"keep-indexed", "Picture", &Options::keep_indexed, kEither, 15,
     "Keep a palette if safe; =false gives 24 or 32 bits",
     "It is on by default, and has no effect with --defuse=false or --format png."},
    {"keep-palette", "Picture", &Options::keep_palette, kLess, 16,
     "Keep the palette and every pixel's index unchanged",
     "Use it where the index itself is the data, as in label maps, masks and files for printers. Such a picture is not defused, and its palette can hide data. It cannot be combined with a preset, --direct or --scrub."},
    {"direct", "Picture", &Options::direct, kMore, 3,
     "Write 24 bits per pixel instead of using a palette",
     "Two files that show the same picture at the same resolution then give the same output, whatever their depths. The fourth byte of a 32-bit BI_RGB file is dropped."},
    {"scrub", "Picture", &Options::scrub, kMore, 5,
     "Randomize the lowest bit of every colour value",
     "This destroys any data that was hidden in those bits. The output has 24 or 32 bits per pixel, is defused unless it is a PNG, and differs on each run."},
    {"spare-alpha", "Picture", &Options::spare_alpha, kNeither, 4,
     "Declare the fourth byte of 32-bit pixels as alpha",
     "It applies to BI_RGB files, which do not say whether that byte is alpha. By default the output does not say so either, and each reader shows it as it showed the input."},
    {"dib", "Picture", &Options::dib, kNeither, 6,
     "Read a packed DIB: a BMP without its file header",
     "The Windows clipboard and program resources hold bitmaps in that form."},
    {"ico", "Picture", &Options::ico, kLess, 14,
     "Also accept Windows icons, and write them as icons",
     "Pictures that the icon stores as PNG are decoded by libspng, in the sandbox."},
    {"member", "Picture", &Options::member, kMore, 7,
     "Take only picture N (from 0) of an array or an icon",
     "That picture is written as a BMP. Without this option, the largest picture of an OS/2 array is taken."},
    {"decode-embedded", "Picture", &Options::decode_embedded, kLess, 0,
     "Also decode a JPEG or PNG inside a BMP",
     "This runs libjpeg-turbo or libspng on the untrusted data, in the sandbox. Without this option only the PNG pictures of an icon are decoded, and with =false such an icon is refused too."},
    {"apply-profile", "Picture", &Options::apply_profile, kLess, 0,
     "Apply an ICC profile; =false refuses the file",
     "It is on by default in the sandbox, where it runs Little CMS on the untrusted profile. An sRGB profile needs no conversion, and is never refused."},

    {"max-input-size", "Limits", &Limits::max_input_size, kLess, 8,
     "Refuse an input of more than N bytes", ""},
    {"max-side", "Limits", &Limits::max_side, kLess, 9,
     "Refuse a width or height of more than N pixels", ""},
    {"max-pixels", "Limits", &Limits::max_pixels, kLess, 10,
     "Refuse a picture of more than N pixels",
     "In an array or an icon, the pixels of all the pictures count together."},
    {"max-expansion", "Limits", &Limits::max_expansion, kLess, 11,
     "Refuse a file that expands more than N times",
     "It applies to compressed pictures, to Windows icons and to truncated pictures that are salvaged, and only if they decode to more than 16 MiB."},
    {"max-members", "Limits", &Limits::max_members, kLess, 12,
     "Refuse an array or icon of more than N pictures", ""},
    {"max-output-size", "Limits", &Limits::max_output_size, kLess, 17,
     "Refuse to write more than N bytes",
     "The default is the largest size that a BMP can have, so a higher value has no effect."},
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

absl::Status Validate(const Options& options) {
  if (options.keep_palette && (options.direct || options.scrub)) {
    return absl::InvalidArgumentError(
        "--keep-palette excludes --direct and --scrub, which write 24-bit "
        "colour with no palette");
  }
  if (options.format == OutputFormat::kPng && options.compressor == nullptr) {
    return absl::InvalidArgumentError(
        "PNG output needs a build with libdeflate and zlib; in C and C++, link "
        "bmpsan::png, and call bmpsan_options_png or set Options::compressor");
  }
  return absl::OkStatus();
}

}  // namespace bmpsan
