// Holds the library to every promise, on any bytes and under any options, and
// compares its output with two independent programs.

#include <cstring>
#include <memory>
#include <vector>

#include "harness/options.h"
#include "harness/promises.h"
#include "harness/require.h"
#include "support/defusing.h"
#include "support/windows_icon.h"

#ifndef __clang_analyzer__
#define STB_IMAGE_IMPLEMENTATION
#endif
#define STBI_ONLY_BMP
#define STBI_NO_STDIO
#define STBI_NO_LINEAR
#include <stb_image.h>

namespace bmpsan::fuzz {
namespace {

int32_t Int32At(View bytes, size_t offset) {
  uint32_t value = 0;
  for (size_t i = 0; i < 4; ++i) {
    value |= uint32_t{bytes[offset + i]} << (8 * i);
  }
  return static_cast<int32_t>(value);
}

void RequireStbAgrees(View output, const Decoded& decoded) {
  int width = 0;
  int height = 0;
  const std::unique_ptr<uint8_t, void (*)(void*)> rgba(
      stbi_load_from_memory(output.data(), static_cast<int>(output.size()),
                            &width, &height, nullptr, 4),
      stbi_image_free);
  FUZZ_REQUIRE(rgba != nullptr);
  FUZZ_REQUIRE(static_cast<uint32_t>(width) == decoded.report.image->width);
  FUZZ_REQUIRE(static_cast<uint32_t>(height) == decoded.report.image->height);
  FUZZ_REQUIRE(View(rgba.get(), decoded.rgba.size()) == View(decoded.rgba));
}

test::Picture PictureOf(const Decoded& decoded) {
  test::Picture picture = {.width = decoded.report.image->width,
                           .height = decoded.report.image->height};
  const Bytes& rgba = decoded.rgba;
  picture.pixels.resize(rgba.size() / 4);
  std::memcpy(static_cast<void*>(picture.pixels.data()), rgba.data(),
              rgba.size());
  return picture;
}

void RequireWriterAgrees(View output, const Decoded& decoded,
                         const Options& options) {
  const ImageInfo& image = *decoded.report.image;
  const bool is_embedded = image.compression == Compression::kJpeg ||
                           image.compression == Compression::kPng;
  const bool stays_indexed = image.bits_per_pixel <= 8 && !is_embedded &&
                             !options.direct &&
                             (options.keep_indexed || !options.defuse);
  test::Picture picture = PictureOf(decoded);
  picture.index_bits = stays_indexed ? image.bits_per_pixel : 0;
  picture.x_resolution = Int32At(output, 38);
  picture.y_resolution = Int32At(output, 42);
  picture.has_fourth_byte = output[14] == 40 && output[28] == 32;
  const Bytes expected =
      options.defuse ? DefusedFile(picture) : CanonicalFile(picture);
  FUZZ_REQUIRE(View(expected) == output);
}

// The icon must be what the plain writer makes of its members, each decoded
// alone.
void RequireIconOfItsMembers(const Source& source, Options options,
                             const Sanitized& icon) {
  options = AllowingPayloads(options);
  options.strict = false;
  options.deny = {};
  // As a BMP, a member has a longer header.
  options.limits.max_output_size = Limits().max_output_size;
  std::vector<test::Picture> pictures;
  for (const uint32_t member : icon.report.output->members) {
    options.member = member;
    const Decoded decoded = FUZZ_VALUE(Decode(source, options));
    FUZZ_REQUIRE(decoded.report.accepted());
    pictures.push_back(PictureOf(decoded));
  }
  FUZZ_REQUIRE(test::CanonicalIco(pictures) == icon.output);
}

// stb_image must read from the output the pixels that bmpsan does, and the
// tests' plain writer must make the very same file from the input's pixels,
// their depth and the resolution alone.
void RequireOtherProgramsAgree(View input, Options options) {
  // The plain writer keeps no palette, and defuses no icon.
  options.keep_palette = false;
  options.defuse &= !options.ico;
  const MemorySource source(input);
  const Sanitized sanitized = SanitizeWhole(source, options);
  if (!sanitized.report.accepted()) return;
  if (sanitized.report.output->is_icon()) {
    return RequireIconOfItsMembers(source, options, sanitized);
  }
  RequireStbAgrees(sanitized.output,
                   FUZZ_VALUE(Decode(MemorySource(sanitized.output))));
  options.limits.max_output_size = Limits().max_output_size;
  RequireWriterAgrees(sanitized.output, FUZZ_VALUE(Decode(source, options)),
                      options);
}

void FuzzAnyBytes(View input) {
  Rng rng(input);
  const Options options = ChooseOptions(rng, input);
  RequireEveryPromise(input, options, rng);
  RequireOtherProgramsAgree(input, options);
}

}  // namespace
}  // namespace bmpsan::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  bmpsan::fuzz::FuzzAnyBytes({data, size});
  return 0;
}
