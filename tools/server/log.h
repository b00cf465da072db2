#ifndef BMPSAN_TOOLS_SERVER_LOG_H_
#define BMPSAN_TOOLS_SERVER_LOG_H_

#include "absl/strings/string_view.h"
#include "server/record.h"

namespace bmpsan::server {

// One line of JSON, in ASCII, on standard output.
void Log(const Record& record);

// One line for people, on standard error.
void Tell(absl::string_view message);

}  // namespace bmpsan::server

#endif  // BMPSAN_TOOLS_SERVER_LOG_H_
