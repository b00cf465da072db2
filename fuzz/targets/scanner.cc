// However the bytes are cut, the scanner finds what a naive search does.

#include "scan/scanner.h"

#include "harness/require.h"
#include "harness/rng.h"
#include "harness/view.h"
#include "support/naive_scan.h"

namespace bmpsan::fuzz {
namespace {

void FuzzScanner(View input) {
  const Hits expected = naive::Search(input);
  StreamScanner whole;
  whole.Feed(input);
  whole.Finish();
  FUZZ_REQUIRE(naive::Same(whole.hits(), expected));

  Rng rng(input);
  const size_t longest = rng.Pick<size_t>({20, 3 * kSignatureReach, 3000});
  StreamScanner stream;
  for (View rest = input; !rest.empty();) {
    const View piece = rest.subspan(0, rng.Below(longest + 1));
    stream.Feed(Bytes(piece.begin(), piece.end()));
    rest.remove_prefix(piece.size());
  }
  stream.Finish();
  FUZZ_REQUIRE(naive::Same(stream.hits(), expected));
}

}  // namespace
}  // namespace bmpsan::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  bmpsan::fuzz::FuzzScanner({data, size});
  return 0;
}
