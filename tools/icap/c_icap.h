// c-icap's headers, which must come in this order and have no extern "C" of
// their own throughout.

#ifndef BMPSAN_TOOLS_ICAP_C_ICAP_H_
#define BMPSAN_TOOLS_ICAP_C_ICAP_H_

// clang-format off
extern "C" {
#include <c_icap/c-icap.h>
#include <c_icap/debug.h>
#include <c_icap/service.h>
#include <c_icap/simple_api.h>
// c-icap 0.6 has moved the functions on requests here.
#if __has_include(<c_icap/request_util.h>)
#include <c_icap/request_util.h>
#endif
}
// clang-format on

#endif  // BMPSAN_TOOLS_ICAP_C_ICAP_H_
