#include "bench/near_misses.h"

#include "absl/strings/str_join.h"
#include "scan/words.h"
#include "support/builder.h"
#include "support/generate.h"

namespace bmpsan::bench {
namespace {

using namespace std::string_literals;

std::string EveryTagAndWord() {
  return "<?PHP <?=a<? a<%@ <%=a<%!a<% a<%\na<%\r\n<%ev<%re<%out.<jsp:<html "
         "<body <img <svg "
         "?>%>\1<script<iframePK\3\4PK\5\6PK\1\2PK\6\6PE\0\0MZ\0"
         "%PDF-1\177ELF\1"s +
         absl::StrJoin(kPhpWords, "") + absl::StrJoin(kServerWords, "") +
         absl::StrJoin(kDirectives, "") + absl::StrJoin(kJspActions, "") +
         absl::StrJoin(kMarkupWords, "");
}

}  // namespace

std::vector<Pattern> SlowPatterns() {
  return {
      {"noise", ""},
      {"decoys for the vector filter", "<bcd|?ph"},
      {"`<?=a`", "<?=a"},
      {"`<% a`", "<% a"},
      {"`<%= ` and 60 letters", "<%= " + std::string(60, 'e')},
      {"`<?PHP `", "<?PHP "},
      {"`<?=a(1?>`", "<?=a(1?>"},
      {"`<?='a'?>`, a hit", "<?='a'?>"},
      {"`<%@page`, a hit", "<%@page"},
      {"`<jsp:root`, a hit", "<jsp:root"},
      {"`<svg <svg src=`, a hit", "<svg <svg src="},
      {"`<svg `", "<svg "},
      {"`<svg onlo`", "<svg onlo"},
      {"`<script>`, a hit", "<script>"},
      {"`PK\\3\\4`", "PK\3\4"},
      {"`PK\\5\\6` and 4 zeros", "PK\5\6\0\0\0\0"s},
      {"`PK\\1\\2`", "PK\1\2"},
      {"RAR's magic, a hit", "Rar!\x1A\7\0"s},
      {"7z's magic, a hit", "7z\xBC\xAF\x27\x1C\0"s},
      {"`%PDF-1.1`, a hit", "%PDF-1.1"},
      {"`\\177ELF\\1`", "\177ELF\1"},
      {"`PE\\0\\0`", "PE\0\0"s},
      {"`MZ\\0`", "MZ\0"s},
      {"every tag and word", EveryTagAndWord()},
  };
}

test::Bytes FileOf(const Pattern& pattern, uint32_t size) {
  constexpr uint32_t kWidth = 1000;
  const uint32_t height = size / (3 * kWidth);
  const uint32_t pixel_bytes = 3 * kWidth * height;
  const test::File row = test::Build(test::MakeBitmap({}, kWidth, 1));
  const size_t start = row.Find(Part::kPixels).offset;
  test::Bytes file =
      row.Set("biHeight", height)
          .Set("biSizeImage", pixel_bytes)
          .Set("bfSize", static_cast<int64_t>(start) + pixel_bytes)
          .Truncate(start)
          .bytes;
  const test::Bytes period = pattern.period.empty()
                                 ? test::Random(1).Noise(pixel_bytes)
                                 : test::ToBytes(pattern.period);
  file.reserve(start + pixel_bytes + period.size());
  while (file.size() < start + pixel_bytes) {
    file.insert(file.end(), period.begin(), period.end());
  }
  file.resize(start + pixel_bytes);
  return file;
}

}  // namespace bmpsan::bench
