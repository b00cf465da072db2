// Checks a file against the caller's limits, and against the budget of work.

#ifndef BMPSAN_PARSE_LIMITS_H_
#define BMPSAN_PARSE_LIMITS_H_

#include <cstdint>

#include "parse/container.h"
#include "parse/context.h"
#include "parse/layout.h"

namespace bmpsan {

class LimitChecker {
 public:
  explicit LimitChecker(ParseContext& context)
      : context_(context), limits_(context.options.limits) {}

  void CheckInputSize();

  // For each member that describes a picture, in turn.
  void CheckMember(const MemberHeaders& member, const ImageInfo& shown);

  // For each bitmap that has been located. `header` is its own.
  void CheckBitmap(const Header& header, const Bitmap& bitmap);

  // In place of those two, for each member of a Windows icon that is decoded.
  void CheckIconMember(ByteRange width, ByteRange height,
                       const ImageInfo& image);

 private:
  void CheckSide(ByteRange range, absl::string_view name, uint32_t side);
  void CheckDimensions(ByteRange width, ByteRange height,
                       const ImageInfo& shown);
  void CheckExpansion(ByteRange range, const ImageInfo& image);

  ParseContext& context_;
  const Limits& limits_;
  uint64_t pixels_ = 0;
  uint64_t expanded_ = 0;
  uint64_t icon_size_ = 0;
};

// Checks the smallest output that the file can give.
void CheckSmallestOutput(const Context& context, const Layout& layout);

// Checks the limits that depend on the output's depth, for a BMP of `size`
// bytes. False if it is over one.
[[nodiscard]] bool CheckPlannedOutput(const Context& context,
                                      const Picture& picture, RowFormat format,
                                      uint64_t size);

// Takes `steps` from the budget, for work on the bytes at `range`. Reports
// `limit-work` and returns false if they are not there.
bool Charge(const Context& context, ByteRange range, uint64_t steps);

// The same, for one plain look at each byte of `range`.
bool ChargeForReading(const Context& context, ByteRange range);

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_LIMITS_H_
