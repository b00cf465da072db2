// With any two header fields at their boundary values, every promise holds, and
// fields that are not the picture do not change it.

#include <algorithm>
#include <map>
#include <set>
#include <string_view>
#include <vector>

#include "bmpsan/bmpsan.h"
#include "exhaustive/sweep.h"
#include "harness/options.h"
#include "harness/promises.h"
#include "harness/require.h"
#include "support/builder.h"

namespace bmpsan::test {
namespace {

constexpr uint32_t kMostPixels = 256;

// Each way to store pixels that a header of this size can name.
std::vector<Form> FormsUnder(uint32_t size) {
  std::vector<Form> forms = {{size, 4}, {size, 24}};
  if (size > 16) forms.push_back({size, 4, Compression::kRle4});
  if (forms[0].windows()) {
    forms.push_back({size, 16, Compression::kBitfields, kMasks565});
  }
  return forms;
}

// The values at which this field of this file comes to mean something else.
std::vector<uint64_t> TurningPoints(const File& file, std::string_view field) {
  const uint64_t size = file.bytes.size();
  const Region info = file.Find(Part::kInfoHeader);
  const Region pixels = file.Find(Part::kPixels);
  const uint64_t in_info = size - info.offset;
  const std::map<std::string_view, std::vector<uint64_t>> points = {
      // "BA", "IC", "PT", "CI", "CP"
      {"bfType", {0x4142, 0x4349, 0x5450, 0x4943, 0x5043}},
      {"bfSize", {info.end()}},
      {"bfOffBits", {54, info.end() - 1, info.end(), size - 1, size, size + 1}},
      {"biSize", {12, 16, 40, 52, 56, 64, 108, 124, 240}},
      {"biWidth", {kMostPixels / 2, kMostPixels / 2 + 1}},
      {"biHeight", {0 - file.Get("biHeight"), 0x80000001}},
      {"biBitCount", {2, 4, 8, 16, 24, 32, 64}},
      {"biCompression", {2, 3, 4, 5, 6, 7, 11, 13}},
      {"biSizeImage", {pixels.length + 3, pixels.length + 4}},
      {"biXPelsPerMeter", {1'000'000, 1'000'001}},
      {"biYPelsPerMeter", {1'000'000, 1'000'001}},
      {"biClrUsed", {256, 257, 1 << 30}},
      {"biClrImportant", {16, 17}},
      {"bV5RedMask", {0xFFFF, 0x10000, 0xFF0000}},
      {"bV5GreenMask", {0xFFFF, 0x10000, 0xFF00}},
      {"bV5BlueMask", {0xFFFF, 0x10000, 0xFF}},
      {"bV5AlphaMask", {0xFFFF, 0x10000, 0xFF000000}},
      // "Win ", "LINK", "MBED"
      {"bV5CSType", {0x57696E20, 0x4C494E4B, 0x4D424544}},
      {"bV5ProfileData", {info.length, in_info - 1, in_info, in_info + 1}},
      {"bV5ProfileSize", {pixels.length, in_info}}};
  const auto found = points.find(field);
  return found == points.end() ? std::vector<uint64_t>() : found->second;
}

// A field, and its boundary values as the file would hold them.
struct Dial {
  size_t offset = 0;
  bool spare = false;
  std::vector<Bytes> values;

  void Turn(Bytes& file, Choices& choices) const {
    const Bytes& value = choices.From(values);
    std::copy(value.begin(), value.end(), &file[offset]);
  }
};

Dial DialFor(const File& file, const Region& field) {
  const uint64_t own = file.Get(field.field);
  const uint64_t sign = uint64_t{1} << (8 * field.length - 1);
  std::vector<uint64_t> numbers = TurningPoints(file, field.field);
  numbers.insert(numbers.end(),
                 {0, 1, own - 1, own, own + 1, sign - 1, sign, 2 * sign - 1});
  std::set<Bytes> values;
  for (const uint64_t number : numbers) {
    Bytes value;
    AppendInteger(value, number, field.length);
    values.insert(value);
  }
  return {field.offset,
          file.spare[field.offset] != 0,
          {values.begin(), values.end()}};
}

Verdict CheckHeaders(const Bytes& file, const Bytes* expected) {
  Options options = {.embedded_decoder = &fuzz::StandInDecoder(),
                     .limits = {.max_pixels = kMostPixels}};
  const Report plain = FUZZ_VALUE(Check(MemorySource(file), options));
  fuzz::RequireWellFormedReport(plain, options);

  options.salvage = true;
  fuzz::Rng rng(file);
  fuzz::RequireEveryPromise(file, options, rng);
  if (expected != nullptr) {
    FUZZ_REQUIRE(fuzz::SanitizeWhole(MemorySource(file), {}).output ==
                 *expected);
  }
  return plain.verdict;
}

void SweepFieldPairs(Sweep& sweep, const Form& form) {
  const Bitmap bitmap = MakeBitmap(form, 3, 2);
  const File file = Build(bitmap);
  const Bytes canonical = CanonicalFile(Shown(bitmap));
  std::vector<Dial> dials;
  for (const Region& field : file.fields) {
    const Dial second = DialFor(file, field);
    for (const Dial& first : dials) {
      const auto make = [&](Choices choices) {
        Bytes changed = file.bytes;
        first.Turn(changed, choices);
        second.Turn(changed, choices);
        return changed;
      };
      const Bytes* expected =
          first.spare && second.spare ? &canonical : nullptr;
      sweep.Run(
          first.values.size() * second.values.size(), make,
          [&](const Bytes& bytes) { return CheckHeaders(bytes, expected); });
    }
    dials.push_back(second);
  }
}

}  // namespace

void SweepHeaders(Sweep& sweep) {
  std::vector<uint32_t> sizes = {12, 108, 124, 240};
  for (uint32_t size = 16; size <= 64; ++size) sizes.push_back(size);
  for (const uint32_t size : sizes) {
    for (const Form& form : FormsUnder(size)) SweepFieldPairs(sweep, form);
  }
}

}  // namespace bmpsan::test
