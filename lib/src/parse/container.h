// Walks the headers of a file: a plain bitmap, an icon, or an array of either.

#ifndef BMPSAN_PARSE_CONTAINER_H_
#define BMPSAN_PARSE_CONTAINER_H_

#include <optional>

#include "absl/container/inlined_vector.h"
#include "bmpsan/report.h"
#include "parse/context.h"
#include "parse/header.h"

namespace bmpsan {

// The headers of one picture, as far as they could be read.
struct Member {
  Container container = Container::kBitmap;
  std::optional<Header> colour = std::nullopt;
  std::optional<Header> mask = std::nullopt;
  // As it is shown. Absent unless the headers describe a picture together.
  std::optional<ImageInfo> image = std::nullopt;

  const Header& primary() const { return colour ? *colour : mask.value(); }
};

struct Contents {
  bool is_array = false;
  absl::InlinedVector<Member, 1> members;
};

Contents ReadContents(Context& context);

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_CONTAINER_H_
