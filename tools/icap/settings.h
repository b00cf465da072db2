#ifndef BMPSAN_TOOLS_ICAP_SETTINGS_H_
#define BMPSAN_TOOLS_ICAP_SETTINGS_H_

#include <cstdint>
#include <memory>

#include "bmpsan/sandbox.h"

namespace bmpsan::icap {

struct Settings {
  Options options = {};
  // The most that is held of one body: as it came, expanded, and rewritten.
  uint64_t max_body_size = uint64_t{128} << 20;
  // Whether a body that may hide a BMP, and cannot be searched, passes.
  bool pass_unreadable = false;
  // For a client that keeps the original whatever comes back: only a valid BMP
  // passes, and none is rewritten.
  bool verdict_only = false;
  std::shared_ptr<sandbox::Engine> engine = std::make_shared<sandbox::Engine>();
};

}  // namespace bmpsan::icap

#endif  // BMPSAN_TOOLS_ICAP_SETTINGS_H_
