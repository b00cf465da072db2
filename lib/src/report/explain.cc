#include "report/explain.h"

#include <algorithm>
#include <tuple>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "bytes/saturating.h"
#include "picture/output_format.h"
#include "report/wording.h"

namespace bmpsan {
namespace {

// Of a file that is accepted.
size_t CountKept(const Report& report) {
  return std::max<size_t>(report.output.value().members.size(), 1);
}

bool IsAboutPayload(Code code) {
  return code == Code::kPayloadInInput || code == Code::kPayloadInOutput ||
         code == Code::kPayloadDefused;
}

// What refuses the file comes first, and then a payload, above all one in the
// pixels. Among equals it is the first in the file.
const Diagnostic* MostSerious(const Report& report) {
  const auto most = std::ranges::max_element(
      report.diagnostics, {}, [](const Diagnostic& each) {
        return std::tuple(each.refuses, each.code == Code::kNotBmp,
                          IsAboutPayload(each.code),
                          each.code != Code::kPayloadInInput, each.severity);
      });
  return most != report.diagnostics.end() ? &*most : nullptr;
}

// A field's name, such as bfSize, keeps its spelling.
std::string AsSentence(std::string text) {
  const std::string first_word = text.substr(0, text.find(' '));
  if (first_word == absl::AsciiStrToLower(first_word)) {
    text.replace(0, 1, absl::AsciiStrToUpper(text.substr(0, 1)));
  }
  return text + ".";
}

Part PartAt(const Inspection& inspection, uint64_t offset) {
  const auto range =
      std::ranges::find_if(inspection.ranges, [offset](const Range& each) {
        return offset < each.offset + each.length;
      });
  return range != inspection.ranges.end() ? range->part : Part::kUnread;
}

std::string PayloadHeadline(const Inspection& inspection,
                            const Diagnostic& diagnostic) {
  const Report& report = inspection.report;
  const auto payload =
      std::ranges::find_if(report.payloads, [&](const Payload& each) {
        return each.offset >= diagnostic.offset &&
               each.offset - diagnostic.offset < diagnostic.length;
      });
  // Sizes that defusing cannot make safe are refused with no hit in the output.
  const bool blames_sizes =
      diagnostic.code == Code::kPayloadInOutput && !diagnostic.found;
  if (blames_sizes || payload == report.payloads.end()) {
    return diagnostic.message;
  }
  absl::string_view outcome = "; the clean file leaves it out";
  if (diagnostic.code == Code::kPayloadDefused) {
    outcome = "; defusing has destroyed it";
  }
  if (diagnostic.code == Code::kPayloadInOutput) {
    outcome = "; the output keeps it, as --allow asks";
  }
  if (diagnostic.refuses) outcome = ", so the file is refused";
  return absl::StrCat(DescribePayload(payload->kind), " is hidden ",
                      DescribeLocation(inspection, payload->offset), outcome);
}

std::string WhyDropped(const Report& report, const ImageInfo& image) {
  if (image.width == 0) return "its header is broken";
  const OutputInfo& output = report.output.value();
  if (!output.is_icon()) {
    return absl::StrCat("a ", absl::AsciiStrToUpper(Name(output.format)),
                        " holds one picture; --member chooses another");
  }
  if (std::max(image.width, image.height) > kLargestIconSide) {
    return "it is over 256 pixels wide or high; --member writes it as a BMP";
  }
  if (image.compression == Compression::kPng &&
      report.Find(Code::kEmbeddedImage) != nullptr) {
    return "it was not decoded";
  }
  const auto twin = std::ranges::find_if(output.members, [&](uint32_t kept) {
    const ImageInfo& each = report.members[kept];
    return each.width == image.width && each.height == image.height;
  });
  if (twin == output.members.end()) return "it could not be read";
  return absl::StrCat("member ", *twin, " has the same size");
}

}  // namespace

std::string Headline(const Inspection& inspection) {
  const Report& report = inspection.report;
  const Diagnostic* diagnostic = MostSerious(report);
  if (diagnostic != nullptr && IsAboutPayload(diagnostic->code)) {
    return AsSentence(PayloadHeadline(inspection, *diagnostic));
  }
  if (diagnostic == nullptr || report.verdict == Verdict::kValid) {
    if (!report.output || report.members.size() <= CountKept(report)) {
      return "Nothing is wrong with this file.";
    }
    return absl::StrFormat(
        "Nothing is wrong with this file, but the clean file has only %d of "
        "its %d pictures.",
        CountKept(report), report.members.size());
  }
  absl::string_view outcome = "; the clean file is without this fault";
  if (diagnostic->code == Code::kIconMemberSkipped) {
    outcome = "; without that option it is dropped";
  }
  if (report.verdict == Verdict::kSalvaged) {
    outcome = "; the clean file is a best effort";
  }
  if (!report.accepted()) outcome = "";
  return AsSentence(absl::StrCat(diagnostic->message, outcome));
}

absl::string_view DescribeLocation(const Inspection& inspection,
                                   uint64_t offset) {
  switch (PartAt(inspection, offset)) {
    case Part::kTrailer:
      return "after the picture";
    case Part::kGap:
      return "in a gap between the file's parts";
    case Part::kPixels:
      return "in the pixels";
    case Part::kPalette:
      return "in the palette";
    case Part::kProfile:
      return "in the colour profile";
    case Part::kPadding:
    case Part::kUnread:
      return "in the file";
    default:
      return "in the headers";
  }
}

bool IsKept(const Report& report, uint32_t member) {
  if (!report.output) return false;
  return report.output->is_icon()
             ? std::ranges::count(report.output->members, member) > 0
             : report.member == member;
}

std::string DescribeMember(const Report& report, uint32_t member) {
  const ImageInfo& image = report.members[member];
  std::string text =
      image.width == 0
          ? "unknown size"
          : absl::StrFormat("%d x %d, %s", image.width, image.height,
                            image.compression == Compression::kPng
                                ? "PNG"
                                : absl::StrCat(image.bits_per_pixel, "-bit"));
  if (!report.output) return text + ": dropped, because the file is refused";
  return text + (IsKept(report, member)
                     ? ": kept"
                     : ": dropped, because " + WhyDropped(report, image));
}

std::string DescribeAction(const Report& report, const Diagnostic& diagnostic) {
  static constexpr std::pair<absl::string_view, absl::string_view>
      kSentences[] = {
          {"assumed", "A value is assumed for what is missing."},
          {"clipped", "What lies outside the picture is cut off."},
          {"converted", "The colours are converted to sRGB."},
          {"defused", "Defusing has destroyed it."},
          {"dropped", "This is dropped: the clean file leaves it out."},
          {"filled", "What is missing is filled in."},
          {"flipped", "The rows are read from the top down."},
          {"ignored", "This is ignored."},
          {"kept", "The output keeps it."},
          {"padded", "The clean file has padded rows."},
          {"realigned", "The data is read with the padding that it has."},
          {"recomputed", "The clean file has the right value."},
          {"reported",
           "This is only reported. Nothing outside the pixels reaches the "
           "clean file."},
          {"undone", "The damage is undone."},
          {"zeroed", "The clean file has zeros here."}};
  if (diagnostic.refuses) return "The file is refused for this.";
  for (const auto& [action, sentence] : kSentences) {
    if (report.accepted() && action == diagnostic.action) {
      return std::string(sentence);
    }
  }
  return "The file is not refused for this.";
}

std::string DescribeChange(const Report& report, Change change) {
  switch (change) {
    case Change::kColoursMoved:
      return "some colours moved by 1";
    case Change::kColoursConverted:
      return "colours converted to sRGB";
    case Change::kPicturesDropped:
      return absl::StrFormat(
          "%d of %d pictures dropped",
          SaturatingSub(report.members.size(), CountKept(report)),
          report.members.size());
    case Change::kDepthRaised:
      return absl::StrCat("depth raised to ",
                          report.output.value().bits_per_pixel, " bits");
    case Change::kPaletteRenumbered:
      return "palette renumbered";
    case Change::kResolutionDropped:
      return "resolution dropped";
  }
  return "";
}

std::string DescribeChanges(const Report& report) {
  if (!report.output) return "";
  std::vector<std::string> words;
  for (const Change change : report.output->changes) {
    words.push_back(DescribeChange(report, change));
  }
  if (report.output->size > report.size) {
    words.push_back(absl::StrCat("grew from ", report.size, " to ",
                                 report.output->size, " bytes"));
  }
  return absl::StrJoin(words, ", ");
}

std::string SalvageAdvice(const Report& report) {
  std::vector<absl::string_view> repairs;
  for (const Diagnostic& diagnostic : report.diagnostics) {
    if (!diagnostic.refuses) continue;
    const CodeInfo& info = Describe(diagnostic.code);
    if (!diagnostic.salvageable) return "";
    if (std::ranges::find(repairs, info.salvage) == repairs.end()) {
      repairs.push_back(info.salvage);
    }
  }
  if (repairs.empty()) return "";
  return absl::StrCat("--salvage ", absl::StrJoin(repairs, " and "));
}

}  // namespace bmpsan
