#ifndef BMPSAN_TOOLS_CLI_SCRATCH_FILE_H_
#define BMPSAN_TOOLS_CLI_SCRATCH_FILE_H_

#include <sys/types.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "cli/posix.h"
#include "cli/temporary_name.h"

namespace bmpsan::cli {

// A file that appears whole under its name, or not at all. Failures set errno.
class ScratchFile {
 public:
  enum class Naming : uint8_t {
    // Nameless where the file system can do that, so that not even SIGKILL or
    // a power cut leaves anything behind. Elsewhere as kHidden.
    kNameless,
    kHidden,
  };

  // `folder` must stay open for as long as the result lives.
  static std::optional<ScratchFile> Create(int folder, mode_t mode,
                                           Naming naming = Naming::kNameless);

  int fd() const { return file_.get(); }

  // Gives it a name on the same file system. If that replaces a file, the bytes
  // are synced first, so that a crash leaves the old file or the new one.
  bool Publish(int folder, const std::string& name);

 private:
  ScratchFile() = default;

  bool Link(int folder, const char* name) const;

  int folder_ = -1;
  UniqueFd file_;
  std::unique_ptr<TemporaryName> name_;
};

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_SCRATCH_FILE_H_
