// Files that are written under no name or a hidden one, and then put in place.
// The folder os has the code for each system.

#ifndef BMPSAN_TOOLS_CLI_SCRATCH_FILE_H_
#define BMPSAN_TOOLS_CLI_SCRATCH_FILE_H_

#include <sys/types.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "cli/files.h"

namespace bmpsan::cli {

class TemporaryName;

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

  ScratchFile(ScratchFile&&) noexcept;
  ScratchFile& operator=(ScratchFile&&) noexcept;
  ~ScratchFile();

  int fd() const { return file_.get(); }

  // Gives it a name on the same file system. If that replaces a file, the bytes
  // are synced first, so that a crash leaves the old file or the new one.
  bool Publish(int folder, const std::string& name);

  // Gives it a name in its own folder, and syncs both the bytes and the name.
  // If the name is taken, this fails with EEXIST and may be called again.
  bool PublishNew(const std::string& name);

 private:
  ScratchFile();

  int folder_ = -1;
  UniqueFd file_;
  std::unique_ptr<TemporaryName> name_;
};

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_SCRATCH_FILE_H_
