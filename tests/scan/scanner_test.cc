// The scanner skips what its tables rule out. Here it is held to the naive
// search, on bytes that are dense with signatures and near misses.

#include "scan/scanner.h"

#include <string>
#include <vector>

#include "absl/strings/escaping.h"
#include "gtest/gtest.h"
#include "support/generate.h"
#include "support/naive_scan.h"

namespace bmpsan::test {
namespace {

using namespace std::string_literals;

Hits ScanInPieces(const Bytes& bytes, size_t piece) {
  StreamScanner scanner;
  for (Reader rest(bytes); !rest.empty();) {
    scanner.Feed(rest.Take(piece).bytes());
  }
  scanner.Finish();
  return scanner.hits();
}

// Returns how many signatures there are.
uint64_t ExpectNaiveResult(const std::string& text, size_t piece = SIZE_MAX) {
  const Bytes bytes = ToBytes(text);
  const Hits expected = naive::Search(bytes);
  const Hits found = ScanInPieces(bytes, piece);
  EXPECT_TRUE(naive::Same(found, expected))
      << found.count() << " from " << found.first().range.offset << ", not "
      << expected.count() << " from " << expected.first().range.offset << " in "
      << absl::CEscape(text);
  return expected.count();
}

std::vector<std::string> Fragments() {
  std::vector<std::string> all = {
      " ",       "\t",      "\n",     "\v",        "\f",
      "\r",      "<",       ">",      "?>",        "%>",
      ";",       "'",       "\"",     "`",         "$",
      "(",       ")",       "[",      "]",         "a",
      "abc",     "A",       "1",      ".",         "\x7F",
      "\x80",    "\1",      "\2",     "\0"s,       "\0\0\0"s,
      "<?PHP ",  "<html>",  "<body>", "1.",        "<?=$ab",
      "<%= 'a'", "<?=f(1)", "PK\1\2", "PK\7\10",   "PK\6\6",
      "L\1",     "\x0B\1",  "\1\1\1", "<% abcde;", "\0\0\0\0\1\0\1\0"s};
  for (const naive::Signature& signature : naive::kSignatures) {
    all.emplace_back(signature.start);
    all.push_back(all.back() + std::string(signature.next.substr(0, 1)));
  }
  for (const naive::Words words : std::initializer_list<naive::Words>{
           kPhpWords, kDirectives, kServerWords, kJspActions, kMarkupWords}) {
    for (const absl::string_view word : words) all.emplace_back(word);
  }
  return all;
}

TEST(Scanner, AgreesWithTheNaiveSearchOnJumblesOfFragments) {
  const std::vector<std::string> fragments = Fragments();
  Random random(1);
  uint64_t signatures = 0;
  for (int round = 0; round < 400; ++round) {
    // From a few fragments, so that those that belong together meet.
    std::vector<std::string> few(2 + random.Below(30));
    for (std::string& fragment : few) {
      fragment =
          fragments[random.Below(random.OneIn(2) ? fragments.size() : 100)];
      if (random.OneIn(8)) absl::AsciiStrToUpper(&fragment);
    }
    std::string text;
    for (const size_t size = random.Below(3500); text.size() < size;) {
      text += few[random.Below(few.size())];
      if (random.OneIn(40)) {
        text.append(random.Below(140), " a\0"[random.Below(3)]);
      }
    }
    signatures += ExpectNaiveResult(text, 100 + random.Below(4000));
  }
  EXPECT_GT(signatures, 1000);
}

struct Stretchy {
  std::string head;
  char filler;
  std::string tail;
};

const std::vector<Stretchy>& StretchyStandIns() {
  static const std::vector<Stretchy> kStretchy = {
      {"<?=a", '1', "echo "},        {"<?PHP ", '1', "phpinfo"},
      {"<?=$", 'a', "?>"},           {"<%= ", ' ', "'a'%>"},
      {"<% a", '1', "createobject"}, {"<%@ ", '\v', "application"},
      {"<jsp:", ' ', "root"},        {"<svg <<", '1', "xmlns"},
      {"<body <", '1', "<body"}};
  return kStretchy;
}

TEST(Scanner, ReachesJustAsFarWhereverATagLies) {
  for (const Stretchy& parts : StretchyStandIns()) {
    for (const size_t length : {kSignatureReach, kSignatureReach + 1}) {
      const auto expect_at = [&](size_t at) {
        std::string text = "<?pp";  // A false candidate.
        text.resize(at);
        text += parts.head;
        text.resize(at + length - parts.tail.size(), parts.filler);
        text += parts.tail;
        text.append(200, 0);
        EXPECT_EQ(ScanInPieces(ToBytes(text), SIZE_MAX).count(),
                  length == kSignatureReach)
            << parts.head << " at " << at;
      };
      for (size_t at = 4; at < 200; ++at) expect_at(at);
    }
  }
}

TEST(Scanner, FindsEveryWordAtEveryAlignment) {
  static constexpr size_t kVector = 64;
  const auto expect_each = [](const std::string& tag, naive::Words words) {
    for (const absl::string_view word : words) {
      std::string text;
      for (size_t i = 0; i < kVector; ++i) {
        text += tag + std::string(word);
        text.resize((i + 1) * (kVector + 1));
      }
      EXPECT_GE(ExpectNaiveResult(text), kVector) << word;
    }
  };
  expect_each("<?= ", kPhpWords);
  expect_each("<%@ ", kDirectives);
  expect_each("<%= ", kServerWords);
  expect_each("<jsp:", kJspActions);
  expect_each("<img ", kMarkupWords);
}

TEST(Scanner, FollowsADosPointerAsFarAsItsReachAndTheFileGo) {
  for (size_t pointer = 64; pointer < 140; ++pointer) {
    std::string text = "MZ" + std::string(pointer - 2, 0) + "PE\0\0"s;
    text[60] = static_cast<char>(pointer);
    EXPECT_EQ(ExpectNaiveResult(text), pointer + 4 <= kSignatureReach);
    text.pop_back();
    EXPECT_EQ(ExpectNaiveResult(text), 0);
  }
}

}  // namespace
}  // namespace bmpsan::test
