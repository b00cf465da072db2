#ifndef BMPSAN_DECODE_ICON_MEMBER_H_
#define BMPSAN_DECODE_ICON_MEMBER_H_

#include <memory>

#include "decode/decoder.h"

namespace bmpsan {

// Gives the rows of a member of a Windows icon: its colours as they are, or
// with the alpha that its AND mask stands for.
std::unique_ptr<Decoder> OpenIconMember(const Picture& member,
                                        const Supply& supply);

}  // namespace bmpsan

#endif  // BMPSAN_DECODE_ICON_MEMBER_H_
