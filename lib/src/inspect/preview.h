#ifndef BMPSAN_INSPECT_PREVIEW_H_
#define BMPSAN_INSPECT_PREVIEW_H_

#include <optional>

#include "absl/status/statusor.h"
#include "bmpsan/inspect.h"

namespace bmpsan {

// The picture that the most lenient policy would accept, if any, scaled down.
absl::StatusOr<std::optional<Preview>> MakePreview(const Source& source,
                                                   Options options);

}  // namespace bmpsan

#endif  // BMPSAN_INSPECT_PREVIEW_H_
