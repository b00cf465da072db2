// Walks the headers of a file: a plain bitmap, an OS/2 icon, or an array of
// either.

#ifndef BMPSAN_PARSE_CONTAINER_H_
#define BMPSAN_PARSE_CONTAINER_H_

#include <optional>

#include "absl/container/inlined_vector.h"
#include "bmpsan/report.h"
#include "parse/context.h"
#include "parse/header.h"

namespace bmpsan {

// The headers of one picture, as far as they could be read.
struct MemberHeaders {
  Container container = Container::kBitmap;
  std::optional<Header> colour = std::nullopt;
  std::optional<Header> mask = std::nullopt;
  // As it is shown. Absent unless the headers describe a picture together.
  std::optional<ImageInfo> image = std::nullopt;

  const Header& primary() const { return colour ? *colour : mask.value(); }
};

struct ContainerHeaders {
  bool is_array = false;
  absl::InlinedVector<MemberHeaders, 1> members;
};

ContainerHeaders ReadContainer(ParseContext& context);

// The container whose signature `bytes` begin with.
std::optional<Container> ContainerOf(Reader bytes);

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_CONTAINER_H_
