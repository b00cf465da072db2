// The first stage: gets at the bytes that are to be parsed.

#ifndef BMPSAN_PARSE_OPEN_H_
#define BMPSAN_PARSE_OPEN_H_

#include <memory>
#include <utility>
#include <vector>

#include "bmpsan/io.h"
#include "bmpsan/options.h"
#include "bytes/input.h"
#include "bytes/restored_text.h"
#include "parse/context.h"
#include "report/findings.h"

namespace bmpsan {

// A file that went through a transfer as text, such as LF to CRLF, has two
// versions: the bytes that were received, and the restored ones that are
// parsed. For any other file the two are the same.
class InputFile {
 public:
  InputFile(const Source& source, size_t band_size)
      : received_(source, band_size) {}

  // Only the signature scan and the report speak of these bytes.
  Input& received() { return received_; }
  Window& received_window() { return received_window_; }

  Input& input() { return restored_ ? restored_->input : received_; }
  Window& window() { return restored_ ? restored_->window : received_window_; }

  WorkBudget& budget() { return budget_; }

  // `text` is null if the damage cannot be undone.
  void NoteTextDamage(std::unique_ptr<RestoredText> text);
  bool is_restored() const { return restored_ != nullptr; }
  // Then no field is sure to be in its place.
  bool has_lost_bytes() const { return has_lost_bytes_; }

  // These turn offsets in input() into offsets in received(). That reads the
  // file again, and so can make it fail.
  ByteRange AsReceived(ByteRange range);
  std::vector<Diagnostic> AsReceived(std::vector<Diagnostic> diagnostics);

 private:
  // One read fetches the headers and the palette of nearly any file.
  static constexpr size_t kFirstRead = 2048;

  struct Restored {
    Restored(std::unique_ptr<RestoredText> restored, Input& received)
        : text(std::move(restored)), input(*text, received) {}

    std::unique_ptr<RestoredText> text;
    Input input;
    Window window{input, kFirstRead};
  };

  Input received_;
  Window received_window_{received_, kFirstRead};
  std::unique_ptr<Restored> restored_;
  bool has_lost_bytes_ = false;
  WorkBudget budget_{received_.size()};
};

// Reports any damage by a transfer as text, and undoes it where it can.
std::unique_ptr<InputFile> Open(const Source& source, const Options& options,
                                Findings& findings);

// Recognises a file that has been through a transfer as text, reports that, and
// tells `file`. It shifts the headers too, so this comes before they are read.
void UndoTextDamage(InputFile& file, const Options& options,
                    Findings& findings);

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_OPEN_H_
