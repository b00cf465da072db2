#ifndef BMPSAN_TOOLS_SERVER_ARGUMENTS_H_
#define BMPSAN_TOOLS_SERVER_ARGUMENTS_H_

#include <variant>

#include "server/config.h"

namespace bmpsan::server {

// Gives an exit status instead after printing help, the version or a mistake.
std::variant<Config, int> ParseArguments(int argc, char** argv);

}  // namespace bmpsan::server

#endif  // BMPSAN_TOOLS_SERVER_ARGUMENTS_H_
