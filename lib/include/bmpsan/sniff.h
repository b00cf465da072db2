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

// The same, for content that has no more bytes.
bool IsBmp(absl::string_view content, const Options& options = {});

// For bmpsan's own programs, and not part of the interface.
namespace internal {

// Whether the search of a folder takes a file. `Sniff` asks what any decoder
// might read; this asks what was meant as a BMP, however broken. It wants the
// exact signature, and then a header size below 65,536 or an array's first
// member.
bool IsBmpInFolder(absl::string_view start, const Options& options);

}  // namespace internal
}  // namespace bmpsan
#pragma GCC visibility pop

#endif  // BMPSAN_SNIFF_H_
