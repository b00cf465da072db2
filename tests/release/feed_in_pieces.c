// feed_in_pieces COMMAND: runs a Windows command, and passes it this program's
// small input through a pipe, with an empty write after the first 100 bytes.

#include <windows.h>

int main(int argc, char** argv) {
  static char input[1 << 16];
  const char* name = "\\\\.\\pipe\\bmpsan-feed";
  DWORD size = 0;
  if (argc != 2 ||
      !ReadFile(GetStdHandle(STD_INPUT_HANDLE), input, sizeof input, &size,
                NULL) ||
      size < 100) {
    return 100;
  }

  // Wine delivers an empty write only as a message.
  SECURITY_ATTRIBUTES inherited = {sizeof inherited, NULL, TRUE};
  STARTUPINFOA start = {.cb = sizeof start, .dwFlags = STARTF_USESTDHANDLES};
  start.hStdInput = CreateNamedPipeA(
      name, PIPE_ACCESS_INBOUND, PIPE_TYPE_MESSAGE | PIPE_READMODE_MESSAGE, 1,
      sizeof input, sizeof input, 0, &inherited);
  HANDLE writer =
      CreateFileA(name, GENERIC_WRITE, 0, NULL, OPEN_EXISTING, 0, NULL);
  DWORD count = 0;
  PROCESS_INFORMATION child;
  if (!WriteFile(writer, input, 100, &count, NULL) ||
      !WriteFile(writer, input, 0, &count, NULL) ||
      !WriteFile(writer, input + 100, size - 100, &count, NULL) ||
      !CloseHandle(writer) ||
      !CreateProcessA(NULL, argv[1], NULL, NULL, TRUE, 0, NULL, NULL, &start,
                      &child)) {
    return 101;
  }
  DWORD status = 102;
  WaitForSingleObject(child.hProcess, INFINITE);
  GetExitCodeProcess(child.hProcess, &status);
  return (int)status;
}
