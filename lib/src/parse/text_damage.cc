// A transfer as text is reported only where it explains why a file is not as
// long as it says. So damage is missed in a file that already had uncounted
// bytes at its end. A lost CR is missed unless it moves a pixel that is not
// zero into some row's padding, since the file then merely seems to lack its
// last padding, part of its mask, or the two zeros that many writers append.

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "parse/evidence.h"
#include "parse/open.h"
#include "parse/stated_end.h"
#include "report/wording.h"

namespace bmpsan {
namespace {

// The start of a file, which is restored first to see what its headers say.
constexpr uint64_t kStartSize = 4096;

// A file that lacks more than a row's padding is refused as cut short anyway.
constexpr uint64_t kMostBytesLost = 3;

struct NamedTransfer {
  TextTransfer transfer;
  absl::string_view name;
};

constexpr NamedTransfer kGrowingTransfers[] = {
    {{.crlf = true}, "every LF became CRLF"},
    {{.utf8 = true}, "it was recoded to UTF-8"},
    {{.crlf = true, .utf8 = true},
     "it was recoded to UTF-8, and every LF became CRLF"},
};

struct Damage {
  ByteRange range;
  std::optional<uint64_t> length;  // Before the transfer.
  std::string description;
  std::unique_ptr<RestoredText> restored = nullptr;  // If it can be undone.
};

bool IsCrOrLf(uint8_t byte) { return byte == '\r' || byte == '\n'; }

class TextDamageFinder {
 public:
  TextDamageFinder(Input& received, Window& window, const Options& options)
      : received_(received),
        size_(received.size()),
        options_(options),
        stated_(ReadStatedEnd(received, window, options)) {}

  std::optional<Damage> Find() {
    if (!stated_.lengths.empty() && stated_.lengths.at(0) == size_) {
      return std::nullopt;
    }
    std::optional<Damage> found;
    for (const NamedTransfer& each : kGrowingTransfers) {
      // Pixels that fit excuse a wrong length field. But an icon that has no
      // mask can grow by just the length of one, so there UTF-8 still counts.
      const bool is_icon = stated_.container == Container::kWindowsIcon;
      if (PixelsFit() && (!is_icon || each.transfer.crlf)) continue;
      std::optional<Damage> damage = FindGrowth(each);
      if (damage && damage->restored) return damage;
      if (!found) found = std::move(damage);
    }
    return found ? std::move(found) : FindLostCarriageReturns();
  }

 private:
  bool PixelsFit() const {
    return std::ranges::count(stated_.lengths, size_) > 0;
  }

  StatedEnd StatedEndOf(const RestoredText& text) {
    if (text.loss() == TextLoss::kImpossible) return {};
    Input input(text, received_);
    Window window(input);
    return ReadStatedEnd(input, window, options_);
  }

  // Saves reading a file through that is merely cut short.
  bool MayHaveGrown(TextTransfer transfer) {
    RestoredText start(received_, transfer);
    start.Measure(kStartSize);
    const StatedEnd stated = StatedEndOf(start);
    const auto is_shorter = [this](uint64_t length) { return length < size_; };
    return stated.container &&
           (start.loss() == TextLoss::kReplaced ||
            std::ranges::any_of(stated.lengths, is_shorter) ||
            std::ranges::any_of(stated_.lengths, is_shorter));
  }

  std::optional<Damage> FindGrowth(const NamedTransfer& named) {
    if (!MayHaveGrown(named.transfer)) return std::nullopt;
    auto text = std::make_unique<RestoredText>(received_, named.transfer);
    text->Measure(size_);
    const StatedEnd stated = StatedEndOf(*text);
    if (!stated.container || text->size() == size_) return std::nullopt;
    const auto damage = [&](std::optional<uint64_t> length,
                            absl::string_view loss) {
      return Damage{stated.range, length,
                    absl::StrCat("grew to ", Count(size_, "byte"), ": ",
                                 named.name, loss)};
    };

    // One U+FFFD may stand for several bytes, so no length can be expected.
    if (text->loss() == TextLoss::kReplaced) {
      return damage(std::nullopt,
                    "; the bytes that were replaced by U+FFFD are lost");
    }
    if (text->loss() == TextLoss::kUnknownCodePage) {
      if (!MayHaveStatedLength(*text, stated)) return std::nullopt;
      return damage(text->size(), "; its code page is not known");
    }
    const std::optional<uint64_t> length = ExplainedLength(*text, stated);
    if (length == text->size()) {
      Damage undone = damage(length, "");
      undone.restored = std::move(text);
      return undone;
    }
    // If the headers had a CRLF of their own, they are right only as received.
    const auto either = length ? length : ExplainedLength(*text, stated_);
    if (!either || text->line_ends() == 0) return std::nullopt;
    return damage(either, "; its own CRLF cannot be told from the new ones");
  }

  // The first stated length that the transfer can have made this file of. git
  // leaves a CRLF alone, so any but one of those in `text` may be the file's
  // own.
  std::optional<uint64_t> ExplainedLength(const RestoredText& text,
                                          const StatedEnd& stated) {
    const uint64_t with_crs = text.size() + text.line_ends();
    for (const uint64_t length : stated.lengths) {
      if (length < text.size()) continue;
      if (length < with_crs) {
        if (HasLineEndsAppended(with_crs - length)) break;
        return length;
      }
      if (length == text.size()) return length;
    }
    return std::nullopt;
  }

  // Whether just the last `count` bytes are line ends, as when a script prints
  // one after the picture. A CR at the very end is no line end, but a pixel.
  bool HasLineEndsAppended(uint64_t count) {
    Window window(received_);
    if (window.View(size_ - 1, 1).U8() != '\n') return false;
    uint64_t at = size_;
    while (at > 0 && size_ - at <= count) {
      const size_t length = std::min(ClampToSize(at), received_.band_size());
      const Bytes band = window.View(at - length, length).bytes();
      for (size_t i = band.size(); i > 0; --i, --at) {
        if (!IsCrOrLf(band[i - 1])) return size_ - at == count;
      }
    }
    return false;
  }

  // Bytes of the length fields may be among those of an unknown code page. Each
  // lies between 0x80 and 0xFF, and so the length has a least and a most.
  bool MayHaveStatedLength(RestoredText& text, const StatedEnd& least) {
    text.ShowLostBytesAs(0xFF);
    const StatedEnd most = StatedEndOf(text);
    const size_t count = std::min(least.lengths.size(), most.lengths.size());
    for (size_t i = 0; i < count; ++i) {
      if (least.lengths.at(i) <= text.size() &&
          text.size() <= most.lengths.at(i)) {
        return true;
      }
    }
    return false;
  }

  // Each CR that is lost moves the rows after it, and so puts pixels where
  // their padding should be.
  std::optional<Damage> FindLostCarriageReturns() {
    const auto length = std::ranges::find_if(stated_.lengths, [&](uint64_t n) {
      return n > size_ && n - size_ <= kMostBytesLost;
    });
    if (length == stated_.lengths.end()) return std::nullopt;
    // Many writers count two zeros after the pixels, which then still fit.
    const bool is_file_size = stated_.container == Container::kBitmap &&
                              length == stated_.lengths.begin();
    if (PixelsFit() && !is_file_size) return std::nullopt;

    if (PaddingIsZeroBefore(size_)) return std::nullopt;
    const std::optional<uint64_t> first = FirstLineFeedIfAllAreBare();
    if (!first || !PaddingIsZeroBefore(*first + 1)) return std::nullopt;
    return Damage{stated_.range, *length,
                  absl::StrCat("shrank to ", Count(size_, "byte"),
                               ": every CRLF became LF; the CRs are lost")};
  }

  // Rows that members share are read once.
  bool PaddingIsZeroBefore(uint64_t end) {
    std::ranges::stable_sort(stated_.rows, {}, [](const DeclaredRows& rows) {
      return rows.range.offset;
    });
    uint64_t done = 0;
    for (const auto& [range, row_bytes, stride] : stated_.rows) {
      if (range.offset < done || row_bytes == stride) continue;
      done = std::min(range.end(), end);
      if (!PaddingIsZero(received_,
                         {range.offset, SaturatingSub(done, range.offset)},
                         row_bytes, stride)) {
        return false;
      }
    }
    return true;
  }

  // Absent if there is no LF, or there is a CRLF.
  std::optional<uint64_t> FirstLineFeedIfAllAreBare() {
    Window window(received_);
    const size_t band_size = received_.band_size();
    std::optional<uint64_t> first;
    for (uint64_t at = 0; at < size_ && received_.status().ok();
         at += band_size) {
      const absl::string_view band =
          AsText(window.View(at, band_size + 1).bytes());
      if (absl::StrContains(band, "\r\n")) return std::nullopt;
      const size_t found = band.find('\n');
      if (!first && found != absl::string_view::npos) first = at + found;
    }
    return first;
  }

  Input& received_;
  const uint64_t size_;
  const Options& options_;
  StatedEnd stated_;  // By the bytes as they were received.
};

}  // namespace

void UndoTextDamage(InputFile& file, const Options& options,
                    Findings& findings) {
  Input& received = file.received();
  if (received.size() > options.limits.max_input_size) return;
  std::optional<Damage> damage =
      TextDamageFinder(received, file.received_window(), options).Find();
  if (!damage) return;

  Finding finding = {.range = damage->range,
                     .beyond_salvage = damage->restored == nullptr};
  if (damage->length) {
    finding.found = ClampToSigned(*damage->length);
    finding.expected = ClampToSigned(received.size());
  }
  findings.Add(Code::kTextModeDamage, finding,
               "the file was moved as text, and " + damage->description);
  file.NoteTextDamage(std::move(damage->restored));
}

}  // namespace bmpsan
