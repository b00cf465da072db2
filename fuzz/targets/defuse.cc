// In a defused file no banned byte or magic number follows the header, no value
// moves by more than 1, and a second pass changes nothing. If the sizes in the
// header open a tag or a string, the pixels cannot close it.

#include "write/defuse.h"

#include <algorithm>
#include <string>
#include <utility>

#include "absl/strings/match.h"
#include "bytes/span.h"
#include "harness/options.h"
#include "harness/promises.h"
#include "harness/require.h"
#include "support/builder.h"

namespace bmpsan::fuzz {
namespace {

bool Holds(View bytes, absl::string_view text) {
  return absl::StrContains(AsText(bytes), text);
}

bool HoldsAnyOf(View bytes, absl::string_view values) {
  return std::ranges::any_of(bytes, [&](uint8_t byte) {
    return values.find(static_cast<char>(byte)) != values.npos;
  });
}

// Mutation almost never finds sizes that spell something, so this chooses two
// bytes of a side or of bfSize, and repeats the input as the pixels.
Bytes PictureWithSpelledSize(View input, Rng& rng) {
  const uint32_t spelled =
      rng.Pick<uint32_t>({'<', '{', '$', '"', '*', '\n'}) |
      rng.Pick<uint32_t>({'?', '%', '{', 'a', '"', '\'', '`', '/', '-'}) << 8;
  const bool is_file_size = spelled % 4 == 2;
  uint32_t width = 1;
  uint32_t height = is_file_size ? (spelled - 54) / 4 : spelled;
  if (!is_file_size && rng.OneIn(2)) std::swap(width, height);

  const size_t rows = test::Stride(width, 24) * height;
  Bytes file = test::Build(test::MakeBitmap({}, 1, 1))
                   .Set("biWidth", width)
                   .Set("biHeight", height)
                   .Set("bfSize", static_cast<int64_t>(54 + rows))
                   .Set("biSizeImage", 0)
                   .Truncate(54)
                   .bytes;
  while (file.size() < 54 + rows) {
    file.insert(file.end(), input.begin(), input.end());
    file.push_back(rng.Byte());
  }
  file.resize(54 + rows);
  return file;
}

// The rules of docs/defuse.md, checked on the bytes that were written.
void RequireNothingCanBeClosed(View output) {
  const View sizes = output.first(34);
  const View file_size = output.subspan(2, 4);
  const View pixels = BytesThatTheSenderChose(output);
  for (const char* opener : {"<?", "<%", "<a", "{{", "{%", "${", "#{"}) {
    FUZZ_REQUIRE(!Holds(sizes, opener) || !HoldsAnyOf(pixels, ">;}"));
  }
  if (HoldsAnyOf(file_size, "\"'`/") || Holds(file_size, "--")) {
    FUZZ_REQUIRE(!HoldsAnyOf(pixels, "\n\r\"'`/\xE2"));
  }
}

// Pictures with three or four spelled bytes are too large to fuzz, so this
// makes their headers alone. A script may open only in what cannot be cleared,
// and the rows must then be unable to end it.
void RequireHeaderOpensNothing(Rng& rng) {
  constexpr absl::string_view kLetters("<<??%{{$#aPPKK\1\3/'7z\0\0", 22);
  const auto word = [&] {
    uint32_t value = 0;
    for (int i = 0; i < 4; ++i) {
      value = value << 8 | static_cast<uint8_t>(rng.Pick(kLetters));
    }
    return value;
  };
  // One pixel wide, a row takes four bytes.
  const uint32_t rows = (word() - rng.Pick({0U, 54U})) / (rng.OneIn(2) ? 4 : 1);
  if (rows == 0 || rows > (UINT32_MAX - 54) / 4) return;
  CanonicalHeader form = {{1, 24}, rows, {word() >> 16, 1}};
  const Defusal defusal = DefuseHeader(form);
  const HeaderBytes preamble(form);
  const std::string header(preamble.bytes().begin(), preamble.bytes().end());
  for (const char* opener : {"<?", "<%", "<a", "{{", "{%", "${", "#{"}) {
    FUZZ_REQUIRE(header.find(opener, 34) == std::string::npos);
    FUZZ_REQUIRE(
        header.find(opener) == std::string::npos ||
        (defusal.banned.contains('>') && defusal.banned.contains(';')));
  }
  FUZZ_REQUIRE(header.find("<?") == std::string::npos ||
               defusal.header_cannot_be_defused);
  FUZZ_REQUIRE(header.find_first_of("/'") >= 6 ||
               defusal.banned.contains('\n'));
  FUZZ_REQUIRE(header.find("PK\3\1") == std::string::npos ||
               defusal.header_cannot_be_defused);
}

// Mutation seldom spells a magic number where it matters, so this puts one in.
Bytes WithMagicNumber(View input, Rng& rng) {
  constexpr absl::string_view kMagicNumbers(
      "PK\3\4Rar!R`r!\xBC\xAF\x27\x1CPDF-PILEPE\0\0\177ELF", 32);
  Bytes file(input.begin(), input.end());
  if (file.size() < 64) return file;
  std::ranges::copy(kMagicNumbers.substr(4 * rng.Below(size_t{8}), 4),
                    &file[54 + rng.Below(file.size() - 57)]);
  return file;
}

void RequireDefused(View input, Options options, Rng& rng) {
  options.scrub = rng.OneIn(8);
  options.defuse = !options.scrub || rng.OneIn(2);
  if (rng.OneIn(2)) options.band_size = ChooseTinyBand(rng);
  const auto [report, output] =
      SanitizeWhole(BandedSource(input), options, rng.OneIn(2));
  // The report does not depend on the bits that `scrub` draws.
  FUZZ_REQUIRE(FUZZ_VALUE(Check(MemorySource(input), options)) == report);
  if (!report.accepted()) return;

  FUZZ_REQUIRE(
      report.output->bits_per_pixel >=
      (options.keep_indexed && !options.direct && !options.scrub ? 1U : 24U));
  if (!report.output->is_icon()) {
    // It is written with "<?" only if the caller allows that, and is told so.
    FUZZ_REQUIRE(Holds(output, "<?") ==
                 (report.Find(Code::kPayloadInOutput) != nullptr));
    RequireNothingCanBeClosed(output);
  }
  RequireRowsAreDefused(report, output);
  RequireFixedPoint(report, output, options);

  options.limits.max_output_size = Limits().max_output_size;
  RequireOnlyLowestBitsDiffer(
      FUZZ_VALUE(Decode(MemorySource(input), options)).rgba, report, output,
      options);
}

void FuzzDefuse(View input) {
  Rng rng(input);
  RequireHeaderOpensNothing(rng);
  Options options = ChooseOptions(rng, input);
  options.keep_palette = false;
  if (rng.OneIn(2)) {
    return RequireDefused(WithMagicNumber(input, rng), options, rng);
  }
  if (!rng.OneIn(32)) return RequireDefused(input, options, rng);
  options.dib = false;
  options.limits = {};
  RequireDefused(PictureWithSpelledSize(input, rng), options, rng);
}

}  // namespace
}  // namespace bmpsan::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  bmpsan::fuzz::FuzzDefuse({data, size});
  return 0;
}
