#include "sandbox/handover.h"

#include <sys/socket.h>

#include <algorithm>
#include <array>
#include <cerrno>

#include "bytes/span.h"

namespace bmpsan::sandbox {
namespace {

using Descriptors = std::array<int, 2>;

struct Packet {
  MutableBytes descriptors() {
    return AsBytes(control).subspan(CMSG_LEN(0), sizeof(Descriptors));
  }

  pid_t pid = 0;
  iovec data = {&pid, sizeof pid};
  alignas(cmsghdr) char control[CMSG_SPACE(sizeof(Descriptors))] = {};
  msghdr header = {nullptr, 0, &data, 1, control, sizeof control, 0};
};

}  // namespace

ssize_t SendHandover(int socket, const Handover& handover) {
  Packet packet;
  packet.pid = handover.pid;
  const Descriptors fds = {handover.socket.get(), handover.shared_file.get()};
  cmsghdr* rights = CMSG_FIRSTHDR(&packet.header);
  rights->cmsg_level = SOL_SOCKET;
  rights->cmsg_type = SCM_RIGHTS;
  rights->cmsg_len = CMSG_LEN(sizeof fds);
  CopyBytes(AsBytes(fds), packet.descriptors());
  if (handover.pid < 0) packet.header.msg_controllen = 0;
  return sendmsg(socket, &packet.header, MSG_NOSIGNAL);
}

ssize_t ReceiveHandover(int socket, Handover& handover) {
  Packet packet;
  const ssize_t count =
      recvmsg(socket, &packet.header, MSG_DONTWAIT | MSG_CMSG_CLOEXEC);
  if (count <= 0) return count;
  Descriptors fds = {-1, -1};
  if (const cmsghdr* rights = CMSG_FIRSTHDR(&packet.header)) {
    CopyBytes(packet.descriptors().at_most(rights->cmsg_len - CMSG_LEN(0)),
              AsBytes(fds));
  }
  handover = {packet.pid, UniqueFd(fds[0]), UniqueFd(fds[1])};
  if ((packet.header.msg_flags & MSG_CTRUNC) != 0) {
    handover.pid = -EMFILE;
  } else if (count != sizeof packet.pid || packet.pid < -EHWPOISON ||
             (packet.pid >= 0 && !handover.shared_file.valid())) {
    handover.pid = -EPROTO;  // Some other program is in the zygote's place.
  }
  return count;
}

}  // namespace bmpsan::sandbox
