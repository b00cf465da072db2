// No query gets a looser policy than the server's, and no target a path that
// it does not spell.
//
// An input is lines of NAME=VALUE, already decoded. Each is tried as a target
// too.

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "harness/options.h"
#include "harness/require.h"
#include "server/request_target.h"

namespace bmpsan::fuzz {
namespace {

void RequireNoLooser(const Options& asked, const Options& policy) {
  FUZZ_REQUIRE(asked.strict >= policy.strict && asked.scrub >= policy.scrub &&
               asked.direct >= policy.direct && asked.defuse >= policy.defuse &&
               asked.salvage <= policy.salvage &&
               asked.keep_palette <= policy.keep_palette);
  FUZZ_REQUIRE(asked.allow == policy.allow && asked.dib == policy.dib &&
               asked.spare_alpha == policy.spare_alpha);
  FUZZ_REQUIRE(!policy.member || asked.member == policy.member);
  for (const auto parser :
       {&Options::decode_embedded, &Options::apply_profile}) {
    FUZZ_REQUIRE(asked.*parser == policy.*parser || asked.*parser == false);
  }
  for (const CodeInfo& info : Catalogue()) {
    FUZZ_REQUIRE(asked.deny.contains(info.code) >=
                 policy.deny.contains(info.code));
  }
  for (const auto limit : {&Limits::max_input_size, &Limits::max_side,
                           &Limits::max_pixels, &Limits::max_expansion,
                           &Limits::max_members, &Limits::max_output_size}) {
    FUZZ_REQUIRE(asked.limits.*limit <= policy.limits.*limit);
  }
}

void RequireHonestPath(absl::string_view target) {
  const absl::string_view bare = target.substr(0, target.find('?'));
  const absl::string_view path = server::PathOf(target);
  FUZZ_REQUIRE(path == "/" || absl::EndsWith(bare, path));
  if (!absl::StartsWith(target, "/")) return;
  FUZZ_REQUIRE(path == bare);
  FUZZ_REQUIRE(server::PathOf(absl::StrCat("http://host:1", target)) == bare);
}

void FuzzQuery(View input) {
  Rng rng(input);
  Options policy = ChooseOptions(rng, input);
  policy.decode_embedded = rng.Pick<std::optional<bool>>({{}, true, false});
  policy.apply_profile = rng.Pick<std::optional<bool>>({{}, true, false});
  policy.scrub = !policy.keep_palette && rng.OneIn(2);
  const absl::string_view text(reinterpret_cast<const char*>(input.data()),
                               input.size());
  server::Query query;
  for (const absl::string_view line :
       absl::StrSplit(text, '\n', absl::SkipEmpty())) {
    const server::Query::value_type parameter =
        absl::StrSplit(line, absl::MaxSplits('=', 1));
    query.push_back(parameter);
    RequireHonestPath(line);
  }
  const absl::StatusOr<Options> asked = server::ApplyQuery(policy, query);
  if (asked.ok()) return RequireNoLooser(*asked, policy);
  FUZZ_REQUIRE(absl::IsInvalidArgument(asked.status()) ||
               absl::IsPermissionDenied(asked.status()));
}

}  // namespace
}  // namespace bmpsan::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  bmpsan::fuzz::FuzzQuery({data, size});
  return 0;
}
