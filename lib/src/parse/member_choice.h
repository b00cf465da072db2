// Decides which of a file's members are written.

#ifndef BMPSAN_PARSE_MEMBER_CHOICE_H_
#define BMPSAN_PARSE_MEMBER_CHOICE_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "bmpsan/report.h"
#include "parse/context.h"

namespace bmpsan {

// The one that the options ask for, or else the largest.
std::optional<uint32_t> ChooseMember(ParseContext& context,
                                     const std::vector<ImageInfo>& members);

// The deepest of `candidates` for each size, in the order of a canonical icon.
std::vector<uint32_t> ChooseIconMembers(ParseContext& context,
                                        const std::vector<ImageInfo>& members,
                                        std::vector<uint32_t> candidates);

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_MEMBER_CHOICE_H_
