// Where Linux and macOS differ. linux.cc and macos.cc define these, and
// FoldCase and KeepAccessTime. A function that fails sets errno.

#ifndef BMPSAN_TOOLS_CLI_OS_POSIX_H_
#define BMPSAN_TOOLS_CLI_OS_POSIX_H_

#include <sys/stat.h>

#include <array>
#include <ctime>
#include <map>
#include <string>

#include "cli/os/os.h"

namespace bmpsan::cli {

// The least access to a folder that lets files be named in it.
extern const int kFolderAccess;

// The times of access, modification and change.
std::array<timespec, 3> TimesOf(const struct stat& info);

// Makes a file's bytes survive a power cut.
bool SyncFile(int fd);

bool CopyUserAttributes(int from, int to);
// A resource fork is a second file within a file. It succeeds if there is none.
bool RemoveResourceFork(int fd);
// On Linux it also removes a list that `to` has inherited.
bool CopyAccessList(int from, int to);

// The extended attributes that are copied, by name, for noticing a change. On
// Linux the access list is among them.
using Attributes = std::map<std::string, std::string>;
std::optional<Attributes> AttributesOf(int fd);

// Whether the file is known to be open for writing. Only Linux can tell, and
// only to the file's owner and to root. `fd` must be open for reading alone.
bool HasWriter(int fd);

// Each is one atomic step. They fail with ENOTSUP where the file system has no
// such step, and the second with EEXIST if `to` is taken.
bool ExchangeNames(int folder, const char* one, const char* other);
bool RenameToFreeName(int from_folder, const char* from, int to_folder,
                      const char* to);

// These three fail where the system or the file system has no such files.
UniqueFd OpenInMemory();
UniqueFd OpenNameless(int folder, const char* path, mode_t mode);
bool LinkNameless(int fd, int folder, const char* name);

bool CanLinkNameless();

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_OS_POSIX_H_
