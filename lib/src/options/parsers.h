// Which third-party parsers a call gets. The core runs only those that its
// options point to, and these functions are how they come to do so.

#ifndef BMPSAN_OPTIONS_PARSERS_H_
#define BMPSAN_OPTIONS_PARSERS_H_

#include <optional>
#include <string>

#include "absl/strings/str_cat.h"
#include "bmpsan/options.h"
#include "bmpsan/report.h"

namespace bmpsan {

inline bool AsksForDecoder(const Options& options) {
  return options.decode_embedded.value_or(options.embedded_decoder != nullptr);
}

inline bool AsksForConverter(const Options& options) {
  return options.apply_profile.value_or(options.profile_converter != nullptr);
}

// For a call that nothing confines: only what the caller has asked for.
inline Options WithAskedParsers(Options options, const Parsers& parsers) {
  if (AsksForDecoder(options) && options.embedded_decoder == nullptr) {
    options.embedded_decoder = parsers.embedded_decoder;
  }
  if (AsksForConverter(options) && options.profile_converter == nullptr) {
    options.profile_converter = parsers.profile_converter;
  }
  return options;
}

// For a call in a worker or in WebAssembly. `parsers` replace any others.
inline Options WithConfinedParsers(Options options, const Parsers& parsers) {
  options.embedded_decoder =
      AsksForDecoder(options) ? parsers.embedded_decoder : nullptr;
  // Asked for or not, since by default an icon keeps its PNG members.
  options.icon_decoder = parsers.embedded_decoder;
  options.profile_converter = parsers.profile_converter;
  return options;
}

// These two are null if the parser is missing or turned off.

inline const EmbeddedDecoder* DecoderFor(const Options& options,
                                         Container container,
                                         Compression format) {
  if (options.decode_embedded == false) return nullptr;
  if (options.embedded_decoder != nullptr) return options.embedded_decoder;
  return container == Container::kWindowsIcon && format == Compression::kPng
             ? options.icon_decoder
             : nullptr;
}

inline const ProfileConverter* ConverterFor(const Options& options) {
  return options.apply_profile == false ? nullptr : options.profile_converter;
}

// Why a parser does not run and what would make it, given the value of its
// option and that option's name.
inline std::string WhyNoParser(std::optional<bool> value,
                               absl::string_view option) {
  if (value == false) {
    return absl::StrCat(option, "=false turns off the parser for that");
  }
  const absl::string_view build = "a build with the third-party parsers";
  if (value == true) return absl::StrCat("that needs ", build);
  return absl::StrCat("that needs ", build, ", and either the sandbox or ",
                      option, " with --no-sandbox");
}

}  // namespace bmpsan

#endif  // BMPSAN_OPTIONS_PARSERS_H_
