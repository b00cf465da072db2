#include "bmpsan/codecs.h"
#include "bmpsan/sandbox.h"
#include "gmock/gmock.h"
#include "sandbox/rogue.h"

int main(int argc, char** argv) {
  bmpsan::Parsers parsers = bmpsan::BuiltInParsers();
  parsers.embedded_decoder = &bmpsan::test::RogueDecoder();
  bmpsan::sandbox::ServeIfWorker(argc, argv, parsers);
  testing::InitGoogleMock(&argc, argv);
  return RUN_ALL_TESTS();
}
