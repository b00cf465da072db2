#ifndef BMPSAN_TOOLS_CLI_TEMPORARY_NAME_H_
#define BMPSAN_TOOLS_CLI_TEMPORARY_NAME_H_

#include <memory>
#include <string>

#include "absl/functional/function_ref.h"

namespace bmpsan::cli {

// A hidden name in a folder, which is removed when this is destroyed or when a
// signal ends the process. Any thread may make one.
class TemporaryName {
 public:
  // Calls `create` with a random name, which it must make in `folder` without
  // replacing anything. If it fails, this returns null and keeps its errno.
  // `folder` must stay open for as long as the result lives.
  static std::unique_ptr<TemporaryName> Create(
      int folder, absl::FunctionRef<bool(const char*)> create);

  TemporaryName(const TemporaryName&) = delete;
  TemporaryName& operator=(const TemporaryName&) = delete;
  ~TemporaryName();

  const char* c_str() const { return name_.c_str(); }

 private:
  TemporaryName(int folder, std::string name);

  static void RemoveAllAndDie(int signal);

  const int folder_;
  const std::string name_;
  bool listed_ = false;
  TemporaryName* next_ = nullptr;
};

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_TEMPORARY_NAME_H_
