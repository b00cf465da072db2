#include "harness/options.h"

#include <limits>
#include <memory>
#include <string>

#include "harness/require.h"

namespace bmpsan::fuzz {
namespace {

absl::Status RefuseIfMarked(View data) {
  if (!data.empty() && data[0] == '#') {
    return absl::UnimplementedError("it is marked");
  }
  if (!data.empty() && data[0] != '!') return absl::OkStatus();
  return absl::InvalidArgumentError(std::string(data.begin(), data.end()));
}

// The pixels are the stream's bytes, over and over.
class RepeatingDecoder final : public EmbeddedDecoder {
 public:
  // A stream that begins with '?' is flawed, and has as many trailing bytes as
  // its last one says.
  absl::StatusOr<EmbeddedPicture> DecodePicture(
      Compression format, View stream, uint32_t width,
      uint32_t height) const override {
    FUZZ_REQUIRE(format == Compression::kJpeg || format == Compression::kPng);
    if (absl::Status status = RefuseIfMarked(stream); !status.ok()) {
      return status;
    }
    EmbeddedPicture picture;
    picture.rgba.resize(size_t{4} * width * height);
    for (size_t i = 0; i < picture.rgba.size(); ++i) {
      picture.rgba[i] = stream[i % stream.size()];
    }
    if (stream[0] == '?') {
      picture.flaw.assign(stream.begin(), stream.end());
      picture.trailing_bytes = stream.back();
    }
    return picture;
  }
};

class Inverter final : public ColourTransform {
 public:
  void Apply(absl::Span<uint8_t> bgr) override {
    FUZZ_REQUIRE(bgr.size() % 3 == 0);
    for (uint8_t& value : bgr) value ^= 0xFF;
  }
};

class InvertingConverter final : public ProfileConverter {
 public:
  absl::StatusOr<std::unique_ptr<ColourTransform>> Open(
      View profile) const override {
    FUZZ_REQUIRE(profile.size() <= kMaxProfileSize);
    if (profile.back() == '$') return absl::ResourceExhaustedError("costly");
    absl::Status status = RefuseIfMarked(profile.last(1));
    if (!status.ok()) return status;
    return std::make_unique<Inverter>();
  }
};

CodeSet ChooseCodes(Rng& rng) {
  CodeSet codes;
  if (!rng.OneIn(8)) return codes;
  for (int i = 0; i < 12; ++i) codes.insert(rng.Pick(Catalogue()).code);
  return codes;
}

Limits ChooseLimits(Rng& rng) {
  Limits limits;
  // Small pictures are fast, and only larger ones cross a band or spell a
  // header.
  const uint32_t draw = rng.Below(256U);
  limits.max_pixels = draw < 16 ? 1 << 16 : draw < 192 ? 1 << 13 : 1 << 10;
  if (rng.OneIn(32)) {
    limits.max_input_size = rng.Below(4096U);
    limits.max_side = rng.Below(64U);
    limits.max_members = rng.Below(4U);
    limits.max_expansion = rng.Pick<uint64_t>({0, 1, NoLimits().max_expansion});
  }
  return limits;
}

}  // namespace

Options ChooseOptions(Rng& rng, View input) {
  Options options;
  options.strict = rng.OneIn(16);
  options.salvage = !rng.OneIn(3);
  options.deny = ChooseCodes(rng);
  options.allow = ChooseCodes(rng);
  if (rng.OneIn(4)) options = AllowingPayloads(options);
  options.direct = rng.OneIn(4);
  options.spare_alpha = rng.OneIn(4);
  // A header's size has a zero second byte, and only an icon a zero first one.
  options.ico = (!input.empty() && input[0] == 0) != rng.OneIn(64);
  options.dib =
      (input.size() > 1 && input[0] != 0 && input[1] == 0) != rng.OneIn(64);
  if (rng.OneIn(8)) options.member = rng.Below(3U);
  if (!rng.OneIn(4)) options.embedded_decoder = &StandInDecoder();
  if (!rng.OneIn(4)) options.profile_converter = &StandInConverter();
  options.limits = ChooseLimits(rng);
  options.defuse = !rng.OneIn(4);
  options.keep_indexed = !rng.OneIn(8);
  options.keep_palette = !options.direct && rng.OneIn(8);
  if (rng.OneIn(32)) options.limits.max_output_size = rng.Below(4096U);
  return options;
}

size_t ChooseTinyBand(Rng& rng) {
  return 1 + rng.Below(rng.Pick<size_t>({8, 64, 512}));
}

Limits NoLimits() {
  constexpr uint64_t kAny = std::numeric_limits<uint64_t>::max();
  return {kAny, kAny, kAny, kAny, kAny};
}

Options AllowingPayloads(Options options) {
  for (const Code code :
       {Code::kPayloadInInput, Code::kPayloadInOutput, Code::kPayloadDefused}) {
    options.deny.erase(code);
    options.allow.insert(code);
  }
  return options;
}

const EmbeddedDecoder& StandInDecoder() {
  static const auto* const decoder = new RepeatingDecoder;
  return *decoder;
}

const ProfileConverter& StandInConverter() {
  static const auto* const converter = new InvertingConverter;
  return *converter;
}

}  // namespace bmpsan::fuzz
