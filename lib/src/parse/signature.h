#ifndef BMPSAN_PARSE_SIGNATURE_H_
#define BMPSAN_PARSE_SIGNATURE_H_

#include <optional>

#include "bmpsan/report.h"
#include "bytes/reader.h"
#include "parse/context.h"

namespace bmpsan {

// The container whose signature `bytes` begin with.
std::optional<Container> ContainerOf(Reader bytes);

// The same for the whole file. If it has none, says what it looks like instead.
std::optional<Container> IdentifyFile(Context& context);

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_SIGNATURE_H_
