// Tells a BMP from other content by its first bytes, for a service that takes
// files of many kinds and must choose which to give to bmpsan.

#ifndef BMPSAN_SNIFF_H_
#define BMPSAN_SNIFF_H_

#include <cstddef>
#include <cstdint>

#include "absl/strings/string_view.h"
#include "bmpsan/options.h"

#pragma GCC visibility push(default)
namespace bmpsan {

// So many bytes always settle it.
inline constexpr size_t kSniffBytes = 256;

enum class Sniffed : uint8_t { kBmp, kOther, kNeedsMore };

// Two letters are too little, since text may begin with "BM" or "IC". A header
// that bmpsan would accept is too much, since laxer decoders read broken ones.
// So this asks for a signature and the outline of an info header.
// Under `Options::ico`, a Windows icon counts as one too.
Sniffed Sniff(absl::string_view start, const Options& options = {});

// The same, for the whole content or at least its first kSniffBytes.
bool IsBmp(absl::string_view content, const Options& options = {});

}  // namespace bmpsan
#pragma GCC visibility pop

#endif  // BMPSAN_SNIFF_H_
