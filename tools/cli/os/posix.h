// Where Linux and macOS differ. linux.cc and macos.cc define these, and
// FoldCase. A function that fails sets errno.

#ifndef BMPSAN_TOOLS_CLI_OS_POSIX_H_
#define BMPSAN_TOOLS_CLI_OS_POSIX_H_

#include <sys/stat.h>

#include <array>
#include <ctime>

#include "cli/os/os.h"

namespace bmpsan::cli {

// The least access to a folder that lets files be named in it.
extern const int kFolderAccess;

// The times of access and modification.
std::array<timespec, 2> TimesOf(const struct stat& info);

// Makes a file's bytes survive a power cut.
bool SyncFile(int fd);

bool CopyUserAttributes(int from, int to);
// On Linux it also removes a list that `to` has inherited.
bool CopyAccessList(int from, int to);

// These three fail where the system or the file system has no such files.
UniqueFd OpenInMemory();
UniqueFd OpenNameless(int folder, const char* path, mode_t mode);
bool LinkNameless(int fd, int folder, const char* name);

bool CanLinkNameless();

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_OS_POSIX_H_
