#ifndef BMPSAN_PARSE_PROFILE_H_
#define BMPSAN_PARSE_PROFILE_H_

#include <optional>

#include "parse/context.h"
#include "parse/header.h"

namespace bmpsan {

// The place of an embedded ICC profile, if one lies in the file. A linked or
// misplaced profile is reported here.
std::optional<ByteRange> LocateProfile(Context& context, const Header& header);

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_PROFILE_H_
