// However the bytes are cut, the scanner finds what a naive search does.

#include "scan/scanner.h"

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "harness/dice.h"
#include "harness/require.h"
#include "scan/signatures.h"

namespace bmpsan::fuzz {
namespace {

bool StartsHere(const Signature& signature, View rest) {
  absl::string_view text = AsText(rest);
  const bool starts = signature.any_case
                          ? absl::StartsWithIgnoreCase(text, signature.start)
                          : absl::StartsWith(text, signature.start);
  if (!starts || text.size() == signature.start.size()) return false;
  char next = text[signature.start.size()];
  if (signature.any_case) {
    next = absl::ascii_tolower(static_cast<uint8_t>(next));
  }
  return (signature.next.empty() || absl::StrContains(signature.next, next)) &&
         signature.confirm(Reader(rest.subspan(0, kSignatureReach)));
}

// Every signature at every place, with no filter.
Hits SearchNaively(View input) {
  Hits hits;
  for (size_t at = 0; at < input.size(); ++at) {
    for (const Signature& signature : Signatures()) {
      if (!StartsHere(signature, input.subspan(at))) continue;
      hits.Note({{at}, signature.kind});
      break;
    }
  }
  return hits;
}

void RequireSame(const Hits& hits, const Hits& naive) {
  FUZZ_REQUIRE(hits.count() == naive.count());
  FUZZ_REQUIRE(hits.first().place.offset == naive.first().place.offset);
  FUZZ_REQUIRE(hits.first().kind == naive.first().kind);
}

void FuzzScanner(View input) {
  const Hits naive = SearchNaively(input);
  Hits whole;
  Scan(Reader(input), input.size(), whole);
  RequireSame(whole, naive);

  Dice dice(input);
  const size_t longest = dice.Pick<size_t>({2, 20, 3 * kSignatureReach});
  StreamScanner stream;
  for (View rest = input; !rest.empty();) {
    const View piece = rest.subspan(0, dice.Below(longest + 1));
    stream.Feed(Bytes(piece.begin(), piece.end()), /*known_clean=*/false);
    rest.remove_prefix(piece.size());
  }
  stream.Finish();
  RequireSame(stream.hits(), naive);
}

}  // namespace
}  // namespace bmpsan::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  bmpsan::fuzz::FuzzScanner({data, size});
  return 0;
}
