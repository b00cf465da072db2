// The sandbox's worker that the Python package carries on Linux.

#include <sysexits.h>

#include <cstdio>

#include "bmpsan/codecs.h"
#include "bmpsan/sandbox.h"

int main(int argc, char** argv) {
  bmpsan::sandbox::ServeIfWorker(argc, argv, bmpsan::BuiltInParsers());
  std::fputs("This program is only the worker of the Python package bmpsan.\n",
             stderr);
  return EX_USAGE;
}
