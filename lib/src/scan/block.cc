#include "scan/block.h"

#include <algorithm>

namespace bmpsan {

Block::Block(Reader bytes) : offset_(bytes.offset()) {
  const MutableBytes room = Span(bytes_).first(Plane::kBytes);
  size_ = bytes.CopyTo(room);
  std::ranges::fill(room.subspan(size_), 0);
  // Near misses come in crowds, so the next block is fetched meanwhile.
  for (Reader next = bytes.Slice(size_, kDecided); !next.empty();) {
    __builtin_prefetch(next.Take(64).bytes().data());
  }
  kernels_.slice_planes(room, planes_);
}

uint32_t Block::GroupsOf(const Prefilter& filter) const {
  static_assert(kDecided + Prefilter::kSlack <= Plane::kBytes);
  return kernels_.groups_in(filter,
                            Bytes(bytes_).first(kDecided + Prefilter::kSlack));
}

Places Block::Find(const Search& search) const {
  Plane marks;
  return kernels_.find_words(planes_, search, marks) ? Places(marks) : Places();
}

const Block::Text& Block::text() {
  if (text_) return *text_;
  static constexpr absl::string_view kSpaces[] = {" ",  "\t", "\n",
                                                  "\v", "\f", "\r"};
  Plane printable;
  for (size_t i = 0; i < Plane::kLanes; ++i) {
    const auto high = [&](size_t n) { return planes_.high[n].lanes[i]; };
    printable.lanes[i] = high(2) | high(3) | high(4) | high(5) | high(6) |
                         (high(7) & ~planes_.low[15].lanes[i]);
  }
  const Places spaces = Find({kSpaces, Search::kExact, Search::kFirstByte});
  const Places tag_starts = Find("<");
  return text_.emplace(
      Text{spaces, tag_starts, (Places(printable) | spaces) - tag_starts});
}

}  // namespace bmpsan
