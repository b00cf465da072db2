// Files that are written under no name or a hidden one, and then put in place.
// The folder os has the code for each system.

#ifndef BMPSAN_TOOLS_CLI_SCRATCH_FILE_H_
#define BMPSAN_TOOLS_CLI_SCRATCH_FILE_H_

#include <sys/types.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "cli/files.h"

namespace bmpsan::cli {

class TemporaryName;

// A file that is to be replaced.
struct OldFile {
  int fd = -1;
  FileInfo seen;  // What it was like before the input was opened.
  // If so, what a writer adds after the replacement would be lost.
  bool is_input = false;
};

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

  enum class Role : uint8_t { kReplacement, kBackup };

  // Makes one that is protected as the file `original` is, and has its extended
  // attributes. Only a backup gets the resource fork. On Windows a backup is
  // private instead, because there a private folder does not protect it.
  static std::optional<ScratchFile> CreateFor(int folder, int original,
                                              Role role);

  ScratchFile(ScratchFile&&) noexcept;
  ScratchFile& operator=(ScratchFile&&) noexcept;
  ~ScratchFile();

  int fd() const { return file_.get(); }

  // Each of the following ends the use of `fd()`.

  // Gives it a name on the same file system. If the name is taken, this fails
  // with EEXIST and may be called again.
  bool Publish(int folder, const std::string& name);

  // The same in its own folder, and it syncs both the bytes and the name.
  bool PublishDurably(const std::string& name);

  // Takes `name` in its own folder from `old`, unless another program has
  // changed, replaced or removed that file since it was seen. The bytes are
  // synced first, so that a crash leaves the old file or the new one. An error
  // gives only the cause, without the name.
  absl::Status Replace(const std::string& name, const OldFile& old);

 private:
  ScratchFile();

  int folder_ = -1;
  UniqueFd file_;
  std::unique_ptr<TemporaryName> name_;
};

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_SCRATCH_FILE_H_
