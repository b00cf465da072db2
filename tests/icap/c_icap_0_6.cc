// Compiles the module as c-icap 0.6 would have it, where ci_service_data is a
// function. In 0.5 it is a macro, whose result can be assigned to.

#include "icap/c_icap.h"

#ifdef ci_service_data
#undef ci_service_data
inline void* ci_service_data(const ci_request_t* request) {
  return request->service_data;
}
#endif

#include "icap/module.cc"  // NOLINT(bugprone-suspicious-include)
