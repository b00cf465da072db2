#ifndef BMPSAN_CODECS_ICC_STAGES_H_
#define BMPSAN_CODECS_ICC_STAGES_H_

#include "absl/status/status.h"
#include "bytes/span.h"

namespace bmpsan::codecs {

// Little CMS runs some 36,000 colours through every stage of a profile. Only a
// tag of the type multiProcessElements can have more than five stages, or make
// one as slow as it likes. Fails if `profile` has such a tag that is too large.
absl::Status ValidateIccStages(Bytes profile);

}  // namespace bmpsan::codecs

#endif  // BMPSAN_CODECS_ICC_STAGES_H_
