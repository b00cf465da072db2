#include "scan/confirm_text.h"

#include <cstddef>

#include "bytes/span.h"
#include "scan/reads_like_code.h"
#include "scan/words.h"

namespace bmpsan {
namespace {

using Words = Span<const absl::string_view>;

Places StartsOf(const Block& block, Words words) {
  return block.Find({words, Search::kAnyCase, Search::kFirstByte});
}

Places EndsOf(const Block& block, Words words) {
  return block.Find({words, Search::kAnyCase, Search::kLastByte});
}

// The places for which, from kSkip bytes on, `led` holds and the nearest of
// `ends` is within reach.
template <size_t kSkip>
Places InReach(const Places& led, const Places& ends) {
  return (led & ends.Within<kSignatureReach - kSkip>()).template At<kSkip>();
}

// The tags whose text holds one of the words. It ends at the next tag.
Places WithWord(Block& block, const Places& tags, Words words) {
  const Places ends = EndsOf(block, words);
  if (!ends) return {};
  return tags & InReach<1>(ends.Through(block.text().plain), ends);
}

// The tags of kLength bytes that have only white space before one of the words.
template <size_t kLength>
Places WithFirstWord(Block& block, const Places& tags, Words words) {
  const Places starts = StartsOf(block, words);
  if (!starts) return {};
  return tags & InReach<kLength>(starts.Through(block.text().spaces),
                                 EndsOf(block, words));
}

// The 3-byte tags that have an expression or statements before `closing`.
Places WithCode(Block& block, const Places& tags, absl::string_view closing) {
  const Places closings = block.Find(closing);
  if (!closings) return {};
  const Places closed =
      tags &
      InReach<3>(closings.Through(block.text().plain),
                 block.Find({{closing}, Search::kExact, Search::kLastByte}));
  // Code takes 3 bytes or more. What is left lies 8 apart, and does not
  // overlap.
  const Places too_short =
      closings.At<3>() | closings.At<4>() | closings.At<5>();
  return (closed - too_short).Where([&](size_t tag) {
    const size_t length = closings.FirstFrom(tag + 3) - (tag + 3);
    return IsCode(block.TextAt(tag + 3, length));
  });
}

Places WithWordOrCode(Block& block, const Places& tags, Words words,
                      absl::string_view closing) {
  const Places worded = WithWord(block, tags, words);
  return worded | WithCode(block, tags - worded, closing);
}

}  // namespace

Places PhpBlocks(Block& block, const Places& tags) {
  // Capitals lie close to "<?" in value, so only they come about by chance.
  const Places capitals = tags & block.Find("<?PHP");
  if (!capitals) return tags;
  const Places doubtful = capitals - WithWord(block, capitals, kPhpWords);
  return tags - doubtful.Where([&](size_t tag) {
    return tag + 13 > block.size() || !ReadsLikeCode(block.TextAt(tag + 5, 8));
  });
}

Places PhpEchoes(Block& block, const Places& tags) {
  return WithWordOrCode(block, tags, kPhpWords, "?>");
}

Places PageDirectives(Block& block, const Places& tags) {
  return WithFirstWord<3>(block, tags, kDirectives);
}

Places ServerCode(Block& block, const Places& tags) {
  return WithWordOrCode(block, tags, kServerWords, "%>");
}

Places JspActions(Block& block, const Places& tags) {
  return WithFirstWord<5>(block, tags, kJspActions);
}

Places Markup(Block& block, const Places& tags) {
  static constexpr absl::string_view kBare[] = {"<html>", "<body>"};
  const Places bare = block.Find({kBare, Search::kExact, Search::kFirstByte});
  const Places ends = EndsOf(block, kMarkupWords);
  if (!ends) return tags & bare;
  // The word may lie in the tag's own text or in that of the next two.
  const Block::Text& text = block.text();
  Places led = ends.Through(text.plain);
  for (int further = 0; further < 2; ++further) {
    led = (ends | (text.tag_starts & led.At<1>())).Through(text.plain);
  }
  // "<body" is a word too, and must not bear itself out.
  return tags & (bare | InReach<5>(led, ends));
}

}  // namespace bmpsan
