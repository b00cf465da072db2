// The C interface gives what the C++ one does, and after any mistake in its
// options it accepts nothing. Python and JavaScript stand on it.

#include "bmpsan/c_api.h"

#include <sys/mman.h>
#include <unistd.h>

#include <memory>
#include <string>

#include "bmpsan/codecs.h"
#include "bmpsan/json.h"
#include "bmpsan/option_table.h"
#include "bmpsan/png.h"
#include "bmpsan/sniff.h"
#include "bmpsan/text.h"
#include "bmpsan/view.h"
#include "harness/options.h"
#include "harness/promises.h"
#include "harness/require.h"

namespace bmpsan::fuzz {
namespace {

using Result = std::unique_ptr<bmpsan_result, void (*)(bmpsan_result*)>;

Result Own(bmpsan_result* result) { return {result, bmpsan_result_free}; }

std::string TakeString(char* text) {
  std::string copy = text != nullptr ? text : "";
  bmpsan_string_free(text);
  return copy;
}

View BytesOf(const Result& result, decltype(bmpsan_result_output) getter) {
  size_t size = 0;
  const uint8_t* bytes = getter(result.get(), &size);
  return {bytes, size};
}

// Gives both interfaces the same choices, in each way that C has for it.
Options SetBoth(bmpsan_options* in_c, const Options& chosen, Rng& rng) {
  OptionReader reader;
  const auto set = [&](absl::string_view name, const std::string& value) {
    const std::string copy(name);
    const bmpsan_status status =
        name == "preset" ? bmpsan_options_preset(in_c, value.c_str())
        : name == "deny" ? bmpsan_options_deny(in_c, value.c_str())
        : name == "allow"
            ? bmpsan_options_allow(in_c, value.c_str())
            : bmpsan_options_set_text(in_c, copy.c_str(), value.c_str());
    FUZZ_REQUIRE(reader.Set(name, value).ok() && status == BMPSAN_OK);
  };
  Options rest = chosen;
  for (const CodeInfo& info : Catalogue()) {
    if (!IsLimit(info.code)) continue;
    rest.deny.erase(info.code);
    rest.allow.erase(info.code);
  }
  for (const OptionInfo& option : OptionTable()) {
    const std::string value = option.ValueIn(rest);
    if (value != option.ValueIn({})) set(option.name, value);
  }
  if (rng.OneIn(8) && !chosen.keep_palette) {
    set("preset", rng.Pick({"documents", "upload"}));
  }

  if (rng.OneIn(4)) set("format", rng.Pick({"bmp", "png"}));

  Options options = reader.options();
  if (options.format == OutputFormat::kPng) {
    FUZZ_REQUIRE(bmpsan_options_png(in_c) == BMPSAN_OK);
    options.compressor = &PngCompressor();
  }
  options.direct = rng.OneIn(4) && !chosen.keep_palette;
  bmpsan_options_set(in_c, BMPSAN_OPTION_DIRECT, options.direct ? 1 : 0);
  if (rng.OneIn(8) && bmpsan_options_decode_embedded(in_c) == BMPSAN_OK) {
    options.embedded_decoder = &JpegAndPngDecoder();
  }
  if (rng.OneIn(8) && bmpsan_options_apply_profile(in_c) == BMPSAN_OK) {
    options.profile_converter = &IccProfileConverter();
  }
  // Whether a worker is installed must not matter.
  bmpsan_options_no_sandbox(in_c);
  return options;
}

void RequireSameReport(const Result& result, const Report& report) {
  FUZZ_REQUIRE(bmpsan_result_status(result.get()) == BMPSAN_OK);
  FUZZ_REQUIRE(bmpsan_result_accepted(result.get()) == report.accepted());
  FUZZ_REQUIRE(bmpsan_result_canonical(result.get()) == report.canonical);
  FUZZ_REQUIRE(!bmpsan_result_sandboxed(result.get()));
  FUZZ_REQUIRE((bmpsan_result_verdict(result.get()) <=
                BMPSAN_VERDICT_SALVAGED) == report.accepted());
  const bmpsan_image* image = bmpsan_result_image(result.get());
  FUZZ_REQUIRE(report.image ? image->width == report.image->width
                            : image == nullptr);
  size_t index = 0;
  for (const Diagnostic& each : report.diagnostics) {
    FUZZ_REQUIRE(bmpsan_result_diagnostic(result.get(), index++)->message ==
                 each.message);
  }
  FUZZ_REQUIRE(bmpsan_result_diagnostic(result.get(), index) == nullptr);
}

void RequireSameFromMemory(View input, const bmpsan_options* in_c,
                           const Options& options, Rng& rng) {
  const MemorySource source(input);
  const auto call = [&](auto function) {
    return Own(function(input.data(), input.size(), in_c));
  };
  const auto json = [](const Result& result) {
    return TakeString(bmpsan_result_json(result.get(), nullptr));
  };
  const auto text = [](const Result& result) {
    return TakeString(bmpsan_result_text(result.get(), "a"));
  };
  const auto html = [&](const Result& result) {
    return TakeString(
        bmpsan_result_html(result.get(), input.data(), input.size(), "a"));
  };
  if (rng.OneIn(8)) {
    const Inspection inspection = FUZZ_VALUE(Inspect(source, options));
    const Result result = call(bmpsan_inspect);
    FUZZ_REQUIRE(json(result) == ToJson(inspection, "-"));
    FUZZ_REQUIRE(text(result).starts_with(MapText(inspection, "a", {})));
    FUZZ_REQUIRE(bmpsan_result_html(result.get(), input.data(),
                                    input.size() + 1, "") == nullptr);
    FUZZ_REQUIRE(input.empty() ||
                 bmpsan_result_html(result.get(), nullptr, input.size(), "") ==
                     nullptr);
    FUZZ_REQUIRE(html(result) == FUZZ_VALUE(ToHtml(inspection, source, "a")));
    const size_t index = rng.Below(inspection.ranges.size() + 1);
    const bmpsan_range* range = bmpsan_result_range(result.get(), index);
    FUZZ_REQUIRE(index < inspection.ranges.size()
                     ? range->offset == inspection.ranges[index].offset
                     : range == nullptr);
  } else if (rng.OneIn(4)) {
    const Result result = call(bmpsan_probe);
    FUZZ_REQUIRE(json(result) ==
                 ToJson(FUZZ_VALUE(Probe(source, options)), "-"));
    FUZZ_REQUIRE(!bmpsan_result_accepted(result.get()) && html(result).empty());
    FUZZ_REQUIRE(bmpsan_result_verdict(result.get()) == BMPSAN_VERDICT_NONE);
    FUZZ_REQUIRE(text(result).find('\x1b') == std::string::npos);
  } else if (rng.OneIn(3)) {
    const Decoded decoded = FUZZ_VALUE(Decode(source, options));
    const Result result = call(bmpsan_decode);
    RequireSameReport(result, decoded.report);
    FUZZ_REQUIRE(BytesOf(result, bmpsan_result_pixels) == decoded.rgba);
    FUZZ_REQUIRE(BytesOf(result, bmpsan_result_output).empty());
  } else {
    const auto [report, output] = SanitizeWhole(source, options);
    const Result result = call(bmpsan_sanitize);
    RequireSameReport(result, report);
    FUZZ_REQUIRE(BytesOf(result, bmpsan_result_output) == output);
    FUZZ_REQUIRE(BytesOf(result, bmpsan_result_pixels).empty());
    FUZZ_REQUIRE(text(result) == ToText(report, "a"));
    FUZZ_REQUIRE(json(call(bmpsan_check)) == ToJson(report, "-"));
  }
}

void RequireSameFromFiles(View input, const bmpsan_options* in_c,
                          const Options& options) {
  const auto [report, output] = SanitizeWhole(MemorySource(input), options);
  const int from = DescriptorHolding(input);
  const int to = memfd_create("output", MFD_CLOEXEC);
  RequireSameReport(Own(bmpsan_check_fd(from, in_c)), report);
  RequireSameReport(Own(bmpsan_sanitize_fd(from, to, in_c)), report);
  Bytes written(output.size() + 1);
  written.resize(
      static_cast<size_t>(pread(to, written.data(), written.size(), 0)));
  FUZZ_REQUIRE(written == output);
  close(to);
}

bmpsan_result* CallByMistake(View input, bmpsan_options* in_c, Rng& rng) {
  const View tail = input.last(std::min<size_t>(input.size(), 12));
  const std::string junk = '?' + std::string(tail.begin(), tail.end());
  const std::string name(rng.Pick(OptionTable()).name);
  const int file = DescriptorHolding(input);
  switch (rng.Below(14)) {
    case 0:
      return bmpsan_check(nullptr, 1, rng.OneIn(2) ? in_c : nullptr);
    case 1:
      return bmpsan_check_fd(-1, in_c);
    case 2:
      return bmpsan_sanitize_fd(file, file, in_c);
    case 3:
      return bmpsan_sanitize_fd(rng.OneIn(2) ? -1 : file, -1, in_c);
    case 4:
      bmpsan_options_set(
          in_c,
          rng.Pick<int>({0, BMPSAN_OPTION_STRICT, BMPSAN_OPTION_MEMBER, 99}),
          UINT64_MAX);
      break;
    case 5:
      bmpsan_options_set_text(in_c, rng.OneIn(2) ? junk.c_str() : "stric", "1");
      break;
    case 6:
      bmpsan_options_set_text(in_c, "decode-embedded", "maybe");
      break;
    case 7:
      bmpsan_options_deny(in_c, rng.OneIn(2) ? "limit-side" : nullptr);
      break;
    case 8:
      bmpsan_options_sandbox(in_c, "/nonexistent");
      Own(bmpsan_check(input.data(), input.size(), in_c));
      return bmpsan_decode(input.data(), input.size(), in_c);
    case 9:
      bmpsan_options_set_text(in_c, "keep-palette", "on");
      bmpsan_options_set_text(in_c, rng.Pick({"direct", "scrub"}), "on");
      return bmpsan_check(input.data(), input.size(), in_c);
    case 10:
      bmpsan_options_set_text(in_c, rng.Pick({"max-side", "member"}),
                              rng.Pick({"1Q", "99999999999G", "-1"}));
      break;
    default:
      bmpsan_options_set_text(in_c, name.c_str(), junk.c_str());
  }
  FUZZ_REQUIRE(bmpsan_options_sandbox(in_c, nullptr) != BMPSAN_OK);
  FUZZ_REQUIRE(bmpsan_options_set_text(in_c, "strict", "on") != BMPSAN_OK);
  FUZZ_REQUIRE(bmpsan_options_decode_embedded(in_c) != BMPSAN_OK);
  FUZZ_REQUIRE(bmpsan_options_apply_profile(in_c) != BMPSAN_OK);
  FUZZ_REQUIRE(bmpsan_options_png(in_c) != BMPSAN_OK);
  return bmpsan_sanitize(input.data(), input.size(), in_c);
}

// NULL is what a call gives when memory runs out.
void RequireNothingIn(const Result& result) {
  FUZZ_REQUIRE(!bmpsan_result_accepted(result.get()));
  // A refused file is never written, so a bad descriptor goes unnoticed.
  if (bmpsan_result_verdict(result.get()) >= BMPSAN_VERDICT_REJECTED) return;
  FUZZ_REQUIRE(bmpsan_result_status(result.get()) != BMPSAN_OK);
  FUZZ_REQUIRE(bmpsan_result_verdict(result.get()) == BMPSAN_VERDICT_NONE);
  FUZZ_REQUIRE(!bmpsan_result_canonical(result.get()));
  FUZZ_REQUIRE(!bmpsan_result_sandboxed(result.get()));
  FUZZ_REQUIRE(bmpsan_result_image(result.get()) == nullptr);
  FUZZ_REQUIRE(bmpsan_result_diagnostic(result.get(), 0) == nullptr);
  FUZZ_REQUIRE(bmpsan_result_range(result.get(), 0) == nullptr);
  FUZZ_REQUIRE(BytesOf(result, bmpsan_result_output).empty());
  FUZZ_REQUIRE(BytesOf(result, bmpsan_result_pixels).empty());
  FUZZ_REQUIRE(bmpsan_result_html(result.get(), nullptr, 0, "") == nullptr);
  FUZZ_REQUIRE(bmpsan_result_output(result.get(), nullptr) == nullptr);
  FUZZ_REQUIRE(bmpsan_options_apply_profile(nullptr) != BMPSAN_OK);
  const std::string error = bmpsan_result_error(result.get());
  FUZZ_REQUIRE(!error.empty() && IsPrintable(error));
  FUZZ_REQUIRE(IsPrintable(TakeString(bmpsan_result_json(result.get(), ""))));
  FUZZ_REQUIRE(!TakeString(bmpsan_result_text(result.get(), "")).empty());
}

void FuzzCInterface(View input) {
  Rng rng(input);
  FUZZ_REQUIRE(bmpsan_version() == Version());
  const std::unique_ptr<bmpsan_options, void (*)(bmpsan_options*)> in_c(
      bmpsan_options_new(), bmpsan_options_free);
  const Options options = SetBoth(in_c.get(), ChooseOptions(rng, input), rng);
  FUZZ_REQUIRE(bmpsan_is_bmp(input.data(), input.size(), options.ico) ==
               IsBmp(std::string(input.begin(), input.end()), options));
  FUZZ_REQUIRE(bmpsan_is_bmp(nullptr, 1, false));  // It fails closed.
  if (rng.OneIn(8)) {
    RequireNothingIn(
        Own(rng.OneIn(16) ? nullptr : CallByMistake(input, in_c.get(), rng)));
  } else if (rng.OneIn(8)) {
    RequireSameFromFiles(input, in_c.get(), options);
  } else {
    RequireSameFromMemory(input, in_c.get(), options, rng);
  }
}

}  // namespace
}  // namespace bmpsan::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  bmpsan::fuzz::FuzzCInterface({data, size});
  return 0;
}
