#include "parse/ignored_fields.h"

#include "absl/strings/str_cat.h"

namespace bmpsan {
namespace {

// What nearly every writer gives, and the canonical file too.
constexpr int64_t kPerceptualIntent = 4;

void ReportWindowsFields(Findings& findings, const Header& header) {
  const int64_t space = header.info[field::kColourSpace].value;
  const bool has_profile =
      header.info.Has(field::kProfileOffset) &&
      (space == kLinkedProfile || space == kEmbeddedProfile);
  if (!has_profile) {
    if (space != kSrgbSpace && space != kWindowsSpace) {
      ReportIgnored(findings, header, field::kColourSpace);
    }
    ReportIgnored(findings, header, field::kProfileOffset);
    ReportIgnored(findings, header, field::kProfileSize);
  }
  if (header.info[field::kIntent].value != kPerceptualIntent) {
    ReportIgnored(findings, header, field::kIntent);
  }
  for (const FieldSpec& spec :
       {field::kEndpoints, field::kGammaRed, field::kGammaGreen,
        field::kGammaBlue, field::kV5Reserved}) {
    ReportIgnored(findings, header, spec);
  }
}

}  // namespace

void ReportIgnored(Findings& findings, const Header& header,
                   const FieldSpec& spec) {
  if (header.info.View(spec).AllZero()) return;
  const Field ignored = header.info[spec];
  findings.Add(Code::kHeaderFieldIgnored,
               spec.size <= 4 ? ignored.Unexpected() : Finding{ignored.range},
               absl::StrCat(spec.name, " is set, but has no effect here"));
}

void ReportIgnoredFields(Findings& findings, const Header& header) {
  if (header.kind == HeaderKind::kOs2) {
    for (const FieldSpec& spec : field::kOs2Extras) {
      ReportIgnored(findings, header, spec);
    }
  } else if (header.info.Has(field::kColourSpace)) {
    ReportWindowsFields(findings, header);
  }
}

}  // namespace bmpsan
