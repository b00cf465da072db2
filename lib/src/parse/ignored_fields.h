#ifndef BMPSAN_PARSE_IGNORED_FIELDS_H_
#define BMPSAN_PARSE_IGNORED_FIELDS_H_

#include "parse/header.h"
#include "report/findings.h"

namespace bmpsan {

// Notes the fields past the first 40 bytes that are set to no effect, the masks
// aside.
void ReportIgnoredFields(Findings& findings, const Header& header);

// Notes one field, if it is set.
void ReportIgnored(Findings& findings, const Header& header,
                   const FieldSpec& spec);

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_IGNORED_FIELDS_H_
