// Holds what a worker says to the rules of the library's headers, which the
// code that prints a report relies on. It cannot tell whether a verdict is
// true.

#ifndef BMPSAN_SANDBOX_AUDIT_H_
#define BMPSAN_SANDBOX_AUDIT_H_

#include "absl/status/status.h"
#include "bmpsan/inspect.h"
#include "sandbox/messages.h"

namespace bmpsan::sandbox {

absl::Status AuditResult(const Inspection& result, const Job& job);

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_AUDIT_H_
