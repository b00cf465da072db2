// Puts files of every kind through each transfer as text, and counts those that
// are then accepted as another picture. docs/evidence.md has the figures.

#include <cstddef>
#include <cstdint>
#include <iostream>
#include <vector>

#include "gtest/gtest.h"
#include "support/expect.h"
#include "support/windows_icon.h"

namespace bmpsan::test {
namespace {

// As a build tool does that reads a file as UTF-8 and writes it again. What
// happens to be a character stays, and the start of a broken one is one U+FFFD.
Bytes ThroughUtf8Reader(const Bytes& file) {
  Bytes text;
  for (size_t at = 0; at < file.size();) {
    const uint8_t lead = file[at];
    const size_t length =
        lead < 0xE0 ? (lead < 0x80 ? 1 : 2) : (lead < 0xF0 ? 3 : 4);
    const bool can_lead = lead < 0x80 || (lead >= 0xC2 && lead <= 0xF4);
    int least = lead == 0xE0 ? 0xA0 : (lead == 0xF0 ? 0x90 : 0x80);
    int most = lead == 0xED ? 0x9F : (lead == 0xF4 ? 0x8F : 0xBF);
    Bytes character = {file[at++]};
    while (can_lead && character.size() < length && at < file.size() &&
           file[at] >= least && file[at] <= most) {
      character.push_back(file[at++]);
      least = 0x80;
      most = 0xBF;
    }
    if (!can_lead || character.size() < length) character = {0xEF, 0xBF, 0xBD};
    text.insert(text.end(), character.begin(), character.end());
  }
  return text;
}

struct Original {
  Bytes bytes;
  Options options;
  Bytes output;
};

std::vector<File> FilesOfEveryKind(Random& random) {
  const auto side = [&] { return 2 + random.Below(31); };
  std::vector<File> files;
  for (const Form& form : AllForms()) {
    const uint32_t width = side();
    const uint32_t height = side();
    const Bitmap bitmap = MakeBitmap(form, width, height, random.Next());
    files.push_back(Build(bitmap));
    files.push_back(BuildPackedDib(bitmap));
  }
  for (const uint32_t bits : {1U, 4U, 8U, 24U}) {
    const uint32_t size = side();
    const Icon icon =
        MakeIcon(Container::kColourIcon, {12, bits}, size, size, random.Next());
    files.push_back(Build(icon));
    files.push_back(Build({icon, MakeBitmap({64, bits}, 7, 5, random.Next())}));
  }
  for (const uint32_t bits : {1U, 4U, 8U, 16U, 24U, 32U}) {
    const uint32_t size = side();
    const IconMember member = MakeIconMember(bits, size, size, random.Next());
    const IconMember small = MakeIconMember(32, 16, 16, random.Next());
    files.push_back(BuildIco({member}));
    files.push_back(BuildIco({member, small}));
    files.push_back(BuildIco({member, {small.colour}}));
    files.push_back(BuildIco({member, MakePngMember(64, 64)}));
  }
  return files;
}

// Small files seldom have a CRLF of their own, so half of them are given one.
const std::vector<Original>& Originals() {
  static const std::vector<Original> kOriginals = [] {
    Random random(1);
    std::vector<Original> originals;
    for (int round = 0; round < 16; ++round) {
      for (File& file : FilesOfEveryKind(random)) {
        const size_t half = file.bytes.size() / 2;
        if (round % 2 == 1) {
          file = file.Put(half + random.Below(half - 1), {'\r', '\n'});
        }
        const Options options = {
            .allow = {kPayloadInOutput}, .dib = file.dib, .ico = true};
        const Sanitized clean(file.bytes, options);
        if (clean.report.accepted()) {
          originals.push_back({file.bytes, options, clean.output});
        }
      }
    }
    return originals;
  }();
  return kOriginals;
}

struct TransferCounts {
  size_t changed = 0;
  size_t accepted_wrongly = 0;
};

TransferCounts CountAfter(const char* name, Bytes (*transfer)(const Bytes&)) {
  TransferCounts counts;
  for (auto [bytes, options, output] : Originals()) {
    const Bytes moved = transfer(bytes);
    if (moved == bytes) continue;
    ++counts.changed;
    const Sanitized result(moved, options);
    if (result.report.accepted() && result.output != output) {
      ++counts.accepted_wrongly;
    }
    // Whatever is said to be undone must be the picture that it was.
    options.allow.insert(kTextModeDamage);
    const Sanitized undone(moved, options);
    if (undone.report.accepted() &&
        undone.report.Find(kTextModeDamage) != nullptr) {
      EXPECT_TRUE(SameBytes(undone.output, output)) << name;
    }
  }
  std::cout << name << ": " << counts.accepted_wrongly << " of "
            << counts.changed
            << " changed files are accepted as another picture\n";
  EXPECT_GT(counts.changed, 500U);
  return counts;
}

TEST(TextTransfers, ToUtf8NeverGivesAnotherPicture) {
  EXPECT_EQ(CountAfter("Latin-1 to UTF-8", InUtf8).accepted_wrongly, 0U);
  EXPECT_EQ(CountAfter("read as UTF-8", ThroughUtf8Reader).accepted_wrongly,
            0U);
}

TEST(TextTransfers, ToCrlfNeverGivesAnotherPicture) {
  EXPECT_EQ(CountAfter("eol=crlf", WithGitCrlf).accepted_wrongly, 0U);
}

// A CR that is lost after the last padding leaves no evidence. The files are
// the same in every run, so one more than the docs say is a regression.
TEST(TextTransfers, ToLfIsMostlyRefused) {
  EXPECT_LE(CountAfter("eol=lf", WithLf).accepted_wrongly, 84U);
}

}  // namespace
}  // namespace bmpsan::test
