// Reads and edits the headers that c-icap holds for a request.

#ifndef BMPSAN_TOOLS_ICAP_HTTP_HEADERS_H_
#define BMPSAN_TOOLS_ICAP_HTTP_HEADERS_H_

#include <cstddef>

#include "icap/c_icap.h"
#include "icap/decision.h"

namespace bmpsan::icap {

BodyHeaders ReadBodyHeaders(ci_request_t* request);

// Makes the headers fit the decision and a body of `size` bytes. False if there
// is no memory for them.
bool WriteHeaders(const Decision& decision, size_t size, ci_request_t* request);

}  // namespace bmpsan::icap

#endif  // BMPSAN_TOOLS_ICAP_HTTP_HEADERS_H_
