#include "harness/io.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>

#include "harness/require.h"

namespace bmpsan::fuzz {

absl::Status BandedSource::ReadAt(uint64_t offset,
                                  absl::Span<uint8_t> out) const {
  FUZZ_REQUIRE(offset <= bytes_.size() && out.size() <= bytes_.size() - offset);
  std::copy_n(bytes_.begin() + offset, out.size(), out.begin());
  return absl::OkStatus();
}

int DescriptorHolding(View bytes) {
  static const int fd = memfd_create("input", MFD_CLOEXEC);
  FUZZ_REQUIRE(ftruncate(fd, static_cast<off_t>(bytes.size())) == 0);
  FUZZ_REQUIRE(bytes.empty() || pwrite(fd, bytes.data(), bytes.size(), 0) ==
                                    static_cast<ssize_t>(bytes.size()));
  return fd;
}

FileSource FileHolding(View bytes) {
  return FUZZ_VALUE(FileSource::FromDescriptor(DescriptorHolding(bytes)));
}

}  // namespace bmpsan::fuzz
