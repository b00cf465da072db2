#ifndef BMPSAN_C_API_OPTIONS_H_
#define BMPSAN_C_API_OPTIONS_H_

#include <array>

#include "bmpsan/c_api.h"
#include "bmpsan/option_table.h"
#include "c_api/isolation.h"

struct bmpsan_options {
  bmpsan::OptionReader reader;
  // The first failure of a setter. Noting it takes no memory.
  bmpsan_status status = BMPSAN_OK;
  std::array<char, 128> error = {};
  bmpsan::c_api::Isolation isolation = {};
};

namespace bmpsan::c_api {

// What a setter gives before it does anything. Unless this is BMPSAN_OK, it
// must leave `options` alone.
inline bmpsan_status StatusOf(const bmpsan_options* options) {
  return options == nullptr ? BMPSAN_ERROR_ARGUMENT : options->status;
}

}  // namespace bmpsan::c_api

#endif  // BMPSAN_C_API_OPTIONS_H_
